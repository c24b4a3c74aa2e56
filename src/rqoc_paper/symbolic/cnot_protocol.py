"""Main text: the four-branch protocol for CNOT."""

from functools import cache

from sympy import I, ImmutableMatrix

from rqoc_paper.claims.claim import Finding, finding, remark
from rqoc_paper.symbolic.comparison import compare, equal, symbolic, tally, vanishes
from rqoc_paper.symbolic.models import CNOT, CONTROLS, four_branches, two_qubit_hamiltonian
from rqoc_paper.symbolic.operators import component, evolve, mean, pauli, pauli_names, small, support
from rqoc_paper.symbolic.printed import Printed

ERRORS = pauli_names(2)[1:]


@cache
def _mean_error(name: str, branches: int = 4) -> ImmutableMatrix:
    """The generator of the average of the first `branches` branches, if the pulse's is the Pauli `name`."""
    average = mean(four_branches(CNOT * evolve(pauli(name), small))[:branches])
    return I * CNOT * average.diff(small).subs(small, 0)


@symbolic(
    "Eqs. (28) to (31)",
    "Z1 H Z1 and −X2 H X2 are the Hamiltonians of the printed controls, and both Paulis preserve CNOT.",
)
def cnot_sign_patterns(printed: Printed) -> Finding:
    """Sign changes of the controls alone give the Z1 conjugate and the X2 time reverse of a pulse."""
    hamiltonian, z1, x2 = two_qubit_hamiltonian(CONTROLS), pauli("ZI"), pauli("IX")
    return compare(
        (z1 * hamiltonian * z1, two_qubit_hamiltonian(printed.twirled_controls)),
        (-x2 * hamiltonian * x2, two_qubit_hamiltonian(printed.reversed_controls)),
        (z1 * CNOT * z1, CNOT),
        (x2 * CNOT * x2, CNOT),
    )


@symbolic(
    "Eq. (32) and the text around it",
    "For all 15 Paulis, the first-order error of two and of four branches is zero just where the paper says.",
)
def four_branch_cancellation(printed: Printed) -> Finding:
    """The twirl removes every error with X1 or Y1, and the pairing then removes X2, Z1 and Z1X2."""
    cancelled = printed.cancelled_by_twirl + printed.cancelled_by_pairing
    return tally(
        [vanishes(_mean_error(name, 2)) == (name in printed.cancelled_by_twirl) for name in ERRORS]
        + [vanishes(_mean_error(name)) == (name in cancelled) for name in ERRORS]
    )


@symbolic(
    "Text after Eq. (32)",
    "For each Pauli that is not cancelled, what the four branches leave of it lies in the printed span.",
)
def four_branch_survivors(printed: Printed) -> Finding:
    """Only errors in the span of Y2, Z2, Z1Y2 and Z1Z2 can survive the four branches."""
    remainders = [support(_mean_error(name)) for name in ERRORS]
    return tally(set(names) <= set(printed.surviving_span) for names in remainders if names)


@cache
def _error_map() -> ImmutableMatrix:
    return ImmutableMatrix([[component(row, _mean_error(column)) for column in ERRORS] for row in ERRORS])


def _combination(vector: ImmutableMatrix) -> str:
    """A vector of Pauli coefficients as text, scaled so that the first is 1."""
    terms = [(name, weight) for name, weight in zip(ERRORS, vector, strict=True) if weight != 0]
    leading = terms[0][1]
    return " + ".join(name if weight == leading else f"({weight / leading}) {name}" for name, weight in terms)


@remark(
    "Text after Eq. (32)",
    "The first-order map on error generators is a projector, of a rank below the printed span's dimension.",
)
def fewer_errors_survive(printed: Printed) -> Finding:
    """The four branches cancel more than the paper says: only a part of the printed span survives."""
    error_map = _error_map()
    image = error_map.columnspace()
    is_projector = equal(error_map * error_map, error_map)
    is_smaller = len(image) < len(printed.surviving_span)
    return finding(
        f"{'projector' if is_projector else 'map'} of rank {len(image)}, onto "
        f"{' and '.join(map(_combination, image))}; the printed span has dimension "
        f"{len(printed.surviving_span)}",
        holds=is_projector and is_smaller,
        comparisons=(is_projector, is_smaller),
    )
