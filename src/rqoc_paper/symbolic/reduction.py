"""Supplemental Material: from the diamond distance to the component y."""

import sympy as sp
from sympy import I, ImmutableMatrix, conjugate

from rqoc_paper.claims.claim import Finding
from rqoc_paper.symbolic.comparison import compare, symbolic
from rqoc_paper.symbolic.models import (
    COORDINATES,
    QUBIT_TARGET,
    coordinates,
    qubit_hamiltonian,
    su2,
    two_bangs,
    velocity,
)
from rqoc_paper.symbolic.operators import ONE, X, Y, Z
from rqoc_paper.symbolic.printed import Printed
from rqoc_paper.symbolic.symbols import A, B, a, f, trace, x, y, z

UNITARY = su2(COORDINATES)


def _squared_overlap(unitary: ImmutableMatrix, bloch: ImmutableMatrix) -> sp.Expr:
    """The squared modulus of the mean of `unitary` in the state with Bloch vector `bloch`."""
    state = (ONE + bloch[0] * X + bloch[1] * Y + bloch[2] * Z) / 2
    overlap = (state * unitary).trace()
    return (overlap * conjugate(overlap)).expand()


def _least_squared_overlap(unitary: ImmutableMatrix) -> sp.Expr:
    """The overlap for a general Bloch vector normal to the axis of rotation, where it is least."""
    rotation_axis = ImmutableMatrix(coordinates(unitary)[1:])
    return _squared_overlap(unitary, rotation_axis.cross(ImmutableMatrix(sp.symbols("n1:4", real=True))))


@symbolic(
    "SM Proposition S1, Eq. (S8)",
    "A state's squared overlap exceeds its value normal to the rotation axis by a square, and with that "
    "least value Eq. (S9) gives the printed distance.",
)
def su2_distance(printed: Printed) -> Finding:
    """The distance between two SU(2) channels depends only on the trace of their relative unitary."""
    bloch = ImmutableMatrix(sp.symbols("r1:4", real=True))
    least = _least_squared_overlap(UNITARY)
    return compare(
        (_squared_overlap(UNITARY, bloch) - least, bloch.dot([x, y, z]) ** 2),
        (sp.sqrt(1 - least), printed.su2_distance.subs(trace, UNITARY.trace())),
    )


@symbolic(
    "SM Lemma S1, Eqs. (S11), (S12) and (S107)",
    "The target, its overlap with a general SU(2) matrix and their distance equal the printed forms.",
)
def reduction_to_y(printed: Printed) -> Finding:
    """The distance of a single-qubit evolution from the target is √(1 − y²)."""
    relative = QUBIT_TARGET.H * UNITARY
    return compare(
        (QUBIT_TARGET, printed.single_qubit_target),
        (relative.trace() / 2, printed.target_overlap),
        (sp.sqrt(1 - _least_squared_overlap(relative)), printed.distance_to_target),
    )


@symbolic(
    "SM Lemma S2; Eq. (15) and the text after it",
    "Z H Z is the Hamiltonian of −f, Z U Z has the printed coordinates, and the propagators of the two-bang "
    "pulse and its negative obey the printed relations.",
)
def sign_symmetry(printed: Printed) -> Finding:
    """Negating the control negates x and y, and for the two-bang pulse it negates the error generator."""
    error = QUBIT_TARGET.H * two_bangs(1)
    return compare(
        (Z * qubit_hamiltonian(f) * Z, qubit_hamiltonian(-f)),
        (coordinates(Z * UNITARY * Z), printed.sign_flipped_coordinates),
        (two_bangs(-1), Z * two_bangs(1) * Z),
        (Z * QUBIT_TARGET * Z, printed.target_sign_under_z * QUBIT_TARGET),
        (Z * error * Z, error.H),
        (printed.flipped_branch_phase * two_bangs(-1), QUBIT_TARGET * error.H),
    )


@symbolic(
    "SM Lemma S3, Eqs. (S14) to (S17) and (S22)",
    "The rates of A, B and W and the squared speed of B, from the Schrödinger equation, equal the "
    "printed forms.",
)
def amplitude_equations(printed: Printed) -> Finding:
    """A = a + iy and B = x + iz obey a closed linear system, and W = A*B changes at the rate (i + f)D."""
    amplitudes = {A: a + I * y, B: x + I * z}

    def rate(quantity: sp.Expr) -> sp.Expr:
        return ImmutableMatrix([quantity.subs(amplitudes)]).jacobian(COORDINATES).dot(velocity())

    return compare(
        (rate(A), printed.a_rate.subs(amplitudes)),
        (rate(B), printed.b_rate.subs(amplitudes)),
        (rate(conjugate(A) * B), printed.w_rate.subs(amplitudes)),
        (rate(B) * conjugate(rate(B)), printed.b_speed_squared.subs(amplitudes)),
    )
