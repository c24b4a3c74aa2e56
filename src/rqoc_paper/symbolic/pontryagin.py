"""Supplemental Material: the maximum principle and the switching functions."""

from functools import cache

import sympy as sp
from sympy import I, ImmutableMatrix

from rqoc_paper.claims.claim import Finding
from rqoc_paper.symbolic.comparison import Pair, compare, symbolic
from rqoc_paper.symbolic.models import COORDINATES, coordinates, qubit_hamiltonian, su2, velocity
from rqoc_paper.symbolic.operators import SIGNS, X, commutator, pauli
from rqoc_paper.symbolic.printed import Printed
from rqoc_paper.symbolic.symbols import T, U, chi, eta, f, f_max, phi, s, t

COSTATE = ImmutableMatrix(sp.symbols("p0:4", real=True))
# Left multiplication by −iX, −iY and −iZ, acting on (a, x, y, z).
A_X, A_Y, A_Z = (coordinates(-I * pauli(name) * su2(COORDINATES)).jacobian(COORDINATES) for name in "XYZ")
SWITCHING = {
    phi: COSTATE.dot(A_X * COORDINATES),
    eta: COSTATE.dot(A_Y * COORDINATES),
    chi: COSTATE.dot(A_Z * COORDINATES),
}
PONTRYAGIN_HAMILTONIAN = COSTATE.dot(velocity())


def _gradient(quantity: sp.Expr, variables: ImmutableMatrix) -> ImmutableMatrix:
    return ImmutableMatrix([quantity.diff(variable) for variable in variables])


def _costate_velocity() -> ImmutableMatrix:
    return -_gradient(PONTRYAGIN_HAMILTONIAN, COORDINATES)


@cache
def rate(quantity: sp.Expr) -> sp.Expr:
    """The time derivative along an extremal, while the control has the value f."""
    through_state = _gradient(quantity, COORDINATES).dot(velocity())
    return (through_state + _gradient(quantity, COSTATE).dot(_costate_velocity())).expand()


@symbolic(
    "SM Eqs. (S28) to (S32), (S39) and (S47)",
    "Left multiplication by −iX, −iY and −iZ has the printed matrices and commutators and gives an "
    "orthogonal frame; state and costate obey the printed equation.",
)
def real_generators(printed: Printed) -> Finding:
    """In the coordinates (a, x, y, z), state and costate both rotate under A_Z + f A_X."""
    generator = printed.a_z + f * printed.a_x
    frame = ImmutableMatrix.hstack(*(matrix * COORDINATES for matrix in (A_X, A_Y, A_Z))).T
    basis = frame.col_join(COORDINATES.T)
    factors = printed.commutator_factors
    return compare(
        (A_X, printed.a_x),
        (A_Y, printed.a_y),
        (A_Z, printed.a_z),
        (frame, printed.frame),
        (basis * basis.T, COORDINATES.dot(COORDINATES) * sp.eye(4)),
        (velocity(), generator * COORDINATES),
        (_costate_velocity(), generator * COSTATE),
        (commutator(A_X, A_Z), factors[0] * A_Y),
        (commutator(A_Y, A_Z), factors[1] * A_X),
        (commutator(A_Y, A_X), factors[2] * A_Z),
    )


@symbolic(
    "SM Proposition S2, Eqs. (S35) and (S37)",
    "The Pontryagin Hamiltonian and the three rates, for any state and costate, equal the printed forms.",
)
def switching_equations(printed: Printed) -> Finding:
    """The switching functions φ, η and χ obey a closed linear system."""
    return compare(
        (PONTRYAGIN_HAMILTONIAN, printed.pontryagin_hamiltonian.subs(SWITCHING)),
        (rate(SWITCHING[phi]), printed.phi_rate.subs(SWITCHING)),
        (rate(SWITCHING[eta]), printed.eta_rate.subs(SWITCHING)),
        (rate(SWITCHING[chi]), printed.chi_rate.subs(SWITCHING)),
    )


@symbolic(
    "SM Proposition S3, Eqs. (S50) to (S57)",
    "For any H(t), V(t) solves the reversed Schrödinger equation, starts at I and ends as printed.",
)
def time_reversal_identity(printed: Printed) -> Finding:
    """The Hamiltonian −v†H(T − t)v generates v†U(T)†v."""
    # U(T) is a constant, and a symbol in its place keeps it out of the product rule.
    propagator = printed.reversed_propagator.subs(U(T), sp.Symbol("U_T", commutative=False))
    return compare(
        (propagator.diff(t), -I * printed.reversed_hamiltonian * propagator),
        (printed.reversed_propagator.subs(t, 0), 1),
        (printed.reversed_propagator.subs(t, T), printed.reversed_endpoint),
    )


@symbolic(
    "SM Lemma S6, Eqs. (S58) to (S63)",
    "On bangs of both signs the printed H_max is the Pontryagin Hamiltonian and has rate zero, as χ has "
    "on a pause; the mirrored endpoint and the final φ and χ equal the printed forms.",
)
def maximised_hamiltonian(printed: Printed) -> Finding:
    """The maximised Hamiltonian is constant, and mirroring the control keeps y and can make it ≥ 0."""
    pairs: list[Pair] = [(rate(SWITCHING[chi]).subs(f, 0), 0)]
    for sign in SIGNS:
        maximum = printed.maximised_hamiltonian.subs(s, sign).subs(SWITCHING)
        bang = {f: sign * f_max}
        pairs += [(PONTRYAGIN_HAMILTONIAN.subs(bang), maximum), (rate(maximum).subs(bang), 0)]
    final_costate = dict(zip(COSTATE, (0, 0, 1, 0), strict=True))
    return compare(
        *pairs,
        (-X * qubit_hamiltonian(f) * X, qubit_hamiltonian(-f)),
        (coordinates(X * su2(COORDINATES).H * X), printed.mirrored_coordinates),
        (SWITCHING[phi].subs(final_costate), printed.final_phi),
        (SWITCHING[chi].subs(final_costate), printed.final_chi),
    )
