"""Exact matrices, and operators of any dimension written as non-commuting symbols."""

from collections.abc import Iterable, Mapping
from functools import cache, reduce
from itertools import product
from math import prod
from operator import add

import sympy as sp
from sympy import I, ImmutableMatrix

from rqoc_paper.symbolic.comparison import equal, vanishes

ONE = ImmutableMatrix.eye(2)
X = ImmutableMatrix([[0, 1], [1, 0]])
Y = ImmutableMatrix([[0, -I], [I, 0]])
Z = ImmutableMatrix([[1, 0], [0, -1]])
SIGNS = (1, -1)

# The size of an error, in which first-order terms are counted.
small = sp.Symbol("lambda", real=True)


@cache
def pauli(name: str) -> ImmutableMatrix:
    factors = {"I": ONE, "X": X, "Y": Y, "Z": Z}
    return ImmutableMatrix(sp.kronecker_product(*(factors[letter] for letter in name)))


def pauli_names(qubits: int) -> list[str]:
    """All Pauli strings, the identity first."""
    return ["".join(letters) for letters in product("IXYZ", repeat=qubits)]


def component(name: str, matrix: ImmutableMatrix) -> sp.Expr:
    return ((pauli(name) * matrix).trace() / matrix.rows).expand()


@cache
def support(matrix: ImmutableMatrix) -> tuple[str, ...]:
    """The Pauli strings that occur in `matrix`."""
    qubits = matrix.rows.bit_length() - 1
    return tuple(name for name in pauli_names(qubits) if not vanishes(component(name, matrix)))


def general_traceless(qubits: int) -> ImmutableMatrix:
    """A traceless Hermitian matrix with a free symbol for each Pauli string."""
    return total(sp.Symbol(f"c_{name}", real=True) * pauli(name) for name in pauli_names(qubits)[1:])


def total(matrices: Iterable[ImmutableMatrix]) -> ImmutableMatrix:
    return reduce(add, matrices)


def mean(matrices: Iterable[ImmutableMatrix]) -> ImmutableMatrix:
    terms = list(matrices)
    return (total(terms) / len(terms)).expand()


def commutator(left: ImmutableMatrix, right: ImmutableMatrix) -> ImmutableMatrix:
    return left * right - right * left


def commute(left: ImmutableMatrix, right: ImmutableMatrix) -> bool:
    return equal(left * right, right * left)


@cache
def evolve(hamiltonian: ImmutableMatrix, time: sp.Expr) -> ImmutableMatrix:
    """exp(−i·hamiltonian·time), summed over the spectral projectors of a Hermitian matrix."""
    energies = list(hamiltonian.eigenvals())
    identity = ImmutableMatrix.eye(hamiltonian.rows)

    def projector(energy: sp.Expr) -> ImmutableMatrix:
        others = (other for other in energies if other != energy)
        return prod(((hamiltonian - other * identity) / (energy - other) for other in others), start=identity)

    return total(sp.exp(-I * energy * time) * projector(energy) for energy in energies).expand()


def taylor(expression: sp.Expr, order: int = 3) -> sp.Expr:
    """Replace each exponential of an operator by its series up to `order`."""
    return expression.replace(
        lambda part: isinstance(part, sp.exp) and not part.is_commutative,
        lambda part: sum((part.exp**power).expand() / sp.factorial(power) for power in range(order + 1)),
    ).expand()


def first_order(expression: sp.Expr) -> sp.Expr:
    """Keep the terms of order 0 and 1 in `small`, which is then set to 1."""
    series = taylor(expression, order=2)
    return series.coeff(small, 0) + series.coeff(small, 1)


def with_matrices(expression: sp.Expr, matrices: Mapping[sp.Symbol, ImmutableMatrix]) -> ImmutableMatrix:
    """Evaluate a formula in operator symbols at the given matrices."""
    identity = ImmutableMatrix.eye(next(iter(matrices.values())).rows)
    if expression.is_commutative:
        return expression * identity
    if expression.is_Symbol:
        return matrices[expression]
    if expression.is_Pow:
        return with_matrices(expression.base, matrices) ** expression.exp
    parts = (with_matrices(part, matrices) for part in expression.args)
    return total(parts) if expression.is_Add else prod(parts, start=identity)
