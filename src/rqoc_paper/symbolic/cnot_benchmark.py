"""Supplemental Material: the costs and the observables of the CNOT benchmark."""

from functools import cache

import sympy as sp
from sympy import I, ImmutableMatrix, exp, pi

from rqoc_paper.claims.claim import Finding, finding, remark
from rqoc_paper.symbolic.comparison import compare, equal, symbolic, tally, vanishes
from rqoc_paper.symbolic.models import CNOT, CONTROLS, four_branches, two_qubit_hamiltonian
from rqoc_paper.symbolic.operators import (
    commutator,
    evolve,
    first_order,
    mean,
    pauli,
    pauli_names,
    small,
    support,
    with_matrices,
)
from rqoc_paper.symbolic.printed import Printed
from rqoc_paper.symbolic.symbols import E, mean_unitary, observable, target

DIMENSION = 4
OBSERVABLES = ("XI", "YI", "ZI")
PLUS_ZERO = ImmutableMatrix([1, 0, 1, 0]) / sp.sqrt(2)


@cache
def _greatest_real_trace(determinant_phase: sp.Expr) -> sp.Expr:
    """The maximum of Re Tr W over two-qubit unitaries whose eigenphases sum to `determinant_phase`."""
    # At a stationary point the eigenphases share one sine, so each is θ or π − θ. Naming them so that θ is
    # the more common leaves none or one of the second kind; two of each give a trace of zero real part.
    values = [sp.S.Zero]
    for mirrored in (0, 1):
        excess = DIMENSION - 2 * mirrored
        angles = ((determinant_phase - mirrored * pi + 2 * pi * turn) / excess for turn in range(excess))
        values += [excess * sp.cos(angle) for angle in angles]
    return sp.Max(*values)


def _cost(printed: Printed, branches: list[ImmutableMatrix]) -> sp.Expr:
    residual = with_matrices(printed.cost_residual, {mean_unitary: mean(branches), target: CNOT})
    return (residual.H * residual).trace().expand(complex=True)


def _text(value: sp.Expr) -> str:
    return str(value).replace("*sqrt(2)", "√2").replace("*", "").replace("pi", "π").replace("-", "−")


def _determinant_phase() -> sp.Expr:
    """Of CNOT†·U. By Jacobi's formula, a traceless Hamiltonian keeps det U at 1."""
    is_traceless = vanishes(two_qubit_hamiltonian(CONTROLS).trace())
    return sp.arg(1 / CNOT.det()) if is_traceless else sp.S.Zero


def _exact_branches() -> list[ImmutableMatrix]:
    """The four branches of a pulse that makes the CNOT channel."""
    return four_branches(exp(I * _determinant_phase() / DIMENSION) * CNOT)


@symbolic(
    "SM Eqs. (S119) and (S120)",
    "A pulse that makes the CNOT channel, and its four branches, attain the least values that G_det and "
    "G_rand can take in this model.",
)
def frobenius_costs(printed: Printed) -> Finding:
    """The Frobenius costs are suitable objectives: each is least when the channel is CNOT."""
    branches = _exact_branches()
    # No mixture has a greater real trace than its best branch, and ‖M‖² ≥ (Re Tr M)²/d.
    deficit = DIMENSION - _greatest_real_trace(_determinant_phase())
    return compare(
        (_cost(printed, branches[:1]), 2 * deficit), (_cost(printed, branches), deficit**2 / DIMENSION)
    )


@remark("SM Eqs. (S119) and (S120)", "Neither cost is zero when the channel is CNOT.")
def costs_stop_above_zero(printed: Printed) -> Finding:
    """A global phase that no pulse can change keeps both costs above zero."""
    branches = _exact_branches()
    costs = _cost(printed, branches[:1]), _cost(printed, branches)
    are_positive = [not vanishes(cost) for cost in costs]
    phases = ", ".join(_text(sp.arg((CNOT * branch)[0, 0])) for branch in branches)
    return finding(
        f"det U / det CNOT = {_text(exp(I * _determinant_phase()))}; at the CNOT channel G_det = "
        f"{_text(costs[0])} and G_rand = {_text(costs[1])}, with branch phases {phases}",
        holds=all(are_positive),
        comparisons=are_positive,
    )


def _expectation(name: str, state: ImmutableMatrix) -> sp.Expr:
    return (state.H * pauli(name) * state)[0]


@symbolic(
    "SM Eqs. (S130) to (S134)",
    "The series of U†OU, the Paulis seen by the input, each A_O, its commutator with Z1X2 and the "
    "observables with a non-zero exact slope are the printed ones.",
)
def observable_linear_response(printed: Printed) -> Finding:
    """In Bell-state preparation, the error Z1X2 biases Y1 at first order, but neither X1 nor Z1."""
    series = first_order(exp(I * small * E) * target**-1 * observable * target * exp(-I * small * E))
    visible = {name for name in pauli_names(2) if not vanishes(_expectation(name, PLUS_ZERO))}
    evolved = [CNOT.H * pauli(name) * CNOT for name in OBSERVABLES]
    commutators = [support(commutator(pauli("ZX"), each)) for each in evolved]
    output = CNOT * evolve(pauli("ZX"), small) * PLUS_ZERO
    slopes = {name: _expectation(name, output).diff(small).subs(small, 0) for name in OBSERVABLES}
    return tally(
        [equal(series, printed.linear_response), visible == set(printed.visible_paulis)]
        + [equal(one, pauli(name)) for one, name in zip(evolved, printed.evolved_observables, strict=True)]
        + [one == other for one, other in zip(commutators, printed.response_commutators, strict=True)]
        + [vanishes(slope) != (name in printed.sensitive_observables) for name, slope in slopes.items()]
    )
