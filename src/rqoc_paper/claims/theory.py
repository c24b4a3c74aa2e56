"""The paper's inequalities and optimality statements, tested on numbers. None of this is a proof."""

import numpy as np

from rqoc_paper.claims.claim import Finding, Undecided, claim, finding
from rqoc_paper.claims.evidence import ROUNDING, Evidence, span

_REACHED = 1e-4


def _inequality(evidence: Evidence, *names: str) -> tuple[float, int]:
    rows = evidence.table("inequalities").set_index("inequality").loc[list(names)]
    if rows.cases.min() < 20:
        raise Undecided("needs at least 20 cases; raise inequalities.samples")
    return float(rows.largest_ratio.max(skipna=False)), int(rows.cases.sum())


def _bounded(evidence: Evidence, what: str, *names: str) -> Finding:
    largest, cases = _inequality(evidence, *names)
    return finding(f"{what} is at most {largest:.6f} in {cases} cases", holds=largest <= 1 + ROUNDING)


def _reaches(evidence: Evidence, searches: dict[str, str], pulses: str, closed: str) -> Finding:
    """No search beats the closed form, and the last one reaches it."""
    rows = evidence.single_qubit("bound <= 1 and angle < 1")
    excess = rows[list(searches)].sub(rows[closed], axis=0)
    reached, matches = (excess <= _REACHED).sum(), (rows[pulses] - rows[closed]).abs() <= ROUNDING
    counts = ", ".join(f"{name} reaches it at {reached[column]}" for column, name in searches.items())
    return finding(
        f"of {len(rows)} points, {counts}, and it is beaten at {(excess < -ROUNDING).any(axis=1).sum()}",
        holds=(excess >= -ROUNDING).all(axis=None) and reached.iloc[-1] == len(rows) and matches.all(),
    )


@claim(
    "numerical", "Eq. (6); SM Eq. (S121)", "ε/(2‖Ū − U_targ‖) ≤ 1 on random ensembles in dimensions 2 to 4."
)
def mixing_lemma(evidence: Evidence) -> Finding:
    """The diamond distance of an ensemble is at most twice the error of its phase-aligned mean unitary."""
    return _bounded(evidence, "the ratio", "mixing lemma")


@claim("numerical", "SM Lemma S8", "Infidelity/ε ≤ 1 on random ensembles in dimensions 2 to 4.")
def choi_bound(evidence: Evidence) -> Finding:
    """The diamond distance of an ensemble is at least the mean process infidelity of its branches."""
    return _bounded(evidence, "the ratio", "Choi bound")


@claim(
    "numerical",
    "SM Eq. (S124)",
    "Bias/ε ≤ 2 for the worst observable of norm 1, on random ensembles and states.",
)
def observable_bound(evidence: Evidence) -> Finding:
    """The bias of an observable of norm 1 is at most the diamond norm of the error, which is 2ε."""
    largest, cases = _inequality(evidence, "observable bias")
    return finding(f"bias/ε reaches {2 * largest:.4f} in {cases} cases", holds=largest <= 1 + ROUNDING)


@claim(
    "numerical",
    "SM Eqs. (S79) to (S88)",
    "|y|/y* ≤ 1 on random three-segment pulses, long pauses (cos τ < 0) included.",
)
def candidate_bounds(evidence: Evidence) -> Finding:
    """No bang-bang or bang-off-bang candidate comes closer to the target than the two-bang pulse."""
    return _bounded(evidence, "|y|/y*", "pure bang", "bang-off-bang, cos τ ≥ 0", "bang-off-bang, cos τ < 0")


@claim(
    "numerical",
    "SM Theorem S1 and Lemma S3",
    "Over a grid of f_max and T, the pulse has the closed-form error, and free GRAPE comes within 1e-4 of it "
    "but never below.",
)
def deterministic_optimum(evidence: Evidence) -> Finding:
    """For f_max ≤ 1 and ΩT < π, the two-bang pulse is the best single pulse, and is not exact."""
    return _reaches(evidence, {"grape": "GRAPE"}, "two_bang", "closed_deterministic")


@claim(
    "numerical",
    "SM Theorem S2",
    "Over the same grid, the pair has the closed-form error, and R-GRAPE with four free branches, once "
    "polished, comes within 1e-4 of it but never below.",
)
def randomized_optimum(evidence: Evidence) -> Finding:
    """There, the two-bang pulse and its negative make the best ensemble, with the square of that error."""
    searches = {"rgrape": "R-GRAPE", "rgrape_polished": "polished by L-BFGS-B it"}
    return _reaches(evidence, searches, "two_branch", "closed_randomized")


@claim(
    "numerical",
    "Theorem 1",
    "At each tolerance the randomized time is the shorter, and the propagated pulses have that error to "
    "1e-6.",
)
def strict_speedup(evidence: Evidence) -> Finding:
    """An ensemble reaches a given error in less time than any single pulse."""
    rows = evidence.table("speedup").dropna(subset="deterministic_time")
    if rows.empty:
        raise Undecided("needs a tolerance that one pulse reaches while ΩT ≤ π")
    errors = rows[["deterministic_error", "randomized_error"]].div(rows.tolerance, axis=0)
    saved = 1 - rows.randomized_time / rows.deterministic_time
    return finding(
        f"{span(100 * saved)}% of the time is saved for ε from {span(rows.tolerance)}",
        holds=(saved > 0).all() and np.allclose(errors, 1, rtol=1e-6),
    )
