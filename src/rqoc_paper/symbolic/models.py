"""The paper's two Hamiltonians and the evolutions they generate. No printed result is used here."""

from functools import cache

import sympy as sp
from sympy import I, ImmutableMatrix

from rqoc_paper.symbolic.operators import ONE, X, Y, Z, component, evolve, pauli, total
from rqoc_paper.symbolic.symbols import J, T, a, f, f_max, fx1, fx2, fy1, fy2, omega, x, y, z

COORDINATES = ImmutableMatrix([a, x, y, z])
QUBIT_TARGET = evolve(Y, sp.pi / 2)

CONTROLS = ImmutableMatrix([fx1, fy1, fx2, fy2])
CONTROL_PAULIS = ("XI", "YI", "IX", "IY")
CNOT = ImmutableMatrix(sp.diag(ONE, X))


def qubit_hamiltonian(control: sp.Expr) -> ImmutableMatrix:
    return Z + control * X


def su2(point: ImmutableMatrix) -> ImmutableMatrix:
    """The matrix a − i(xX + yY + zZ) at the point (a, x, y, z)."""
    return point[0] * ONE - I * (point[1] * X + point[2] * Y + point[3] * Z)


@cache
def coordinates(matrix: ImmutableMatrix) -> ImmutableMatrix:
    """The inverse of `su2`."""
    return ImmutableMatrix([component("I", matrix), *(component(name, I * matrix) for name in "XYZ")])


def velocity() -> ImmutableMatrix:
    """The rate of change of (a, x, y, z) under the Schrödinger equation with the control f."""
    return coordinates(-I * qubit_hamiltonian(f) * su2(COORDINATES))


@cache
def hold(sign: int, time: sp.Expr) -> ImmutableMatrix:
    """The propagator of the constant control sign·f_max: a bang, or a pause if `sign` is 0."""
    return evolve(qubit_hamiltonian(sign * f_max), time).subs(sp.sqrt(1 + f_max**2), omega)


@cache
def two_bangs(sign: int) -> ImmutableMatrix:
    """The propagator of sign·f_max for the first half of T, and its opposite for the second."""
    return (hold(-sign, T / 2) * hold(sign, T / 2)).expand()


def y_component(unitary: ImmutableMatrix) -> sp.Expr:
    return coordinates(unitary)[2]


def two_qubit_hamiltonian(controls: ImmutableMatrix) -> ImmutableMatrix:
    drives = (amplitude * pauli(name) for amplitude, name in zip(controls, CONTROL_PAULIS, strict=True))
    return J * pauli("ZZ") + total(drives)


def four_branches(unitary: ImmutableMatrix) -> list[ImmutableMatrix]:
    """A two-qubit evolution, its conjugate by Z1, and the time reverses of both under X2."""
    twirled = [unitary, pauli("ZI") * unitary * pauli("ZI")]
    return twirled + [pauli("IX") * branch.H * pauli("IX") for branch in twirled]
