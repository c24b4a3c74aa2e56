"""What this project claims beyond the paper."""

import numpy as np
import pandas as pd

from rqoc_paper.claims.claim import Finding, Undecided, Verdict, claim, finding
from rqoc_paper.claims.evidence import Evidence, span

_SOURCE = "Beyond the paper"


def _floor_rows(evidence: Evidence, method: str, longest: float) -> pd.DataFrame:
    evidence.require_model()
    evidence.require_budget("best.starts", "best.branches")
    rows = evidence.table("floor").query("method == @method and 0.5 <= duration <= @longest")
    if rows.empty:
        raise Undecided(f"needs a duration between 0.5 and {longest}")
    return rows.assign(ratio=rows.diamond_distance / rows.floor)


def _robust_coefficients(evidence: Evidence, protocol: str, table: str = "noise") -> pd.Series:
    evidence.require_model()
    evidence.require_budget("robust.duration", "robust.branches", "robust.starts")
    medians = evidence.median_noise(protocol, 1e-3, 0.1, table)
    return medians / medians.index**2


@claim(
    "extension",
    _SOURCE,
    "With four branches, ε is 1 to 1.05 times the floor up to T = 0.86, and at most 1.15 times at 0.87; "
    "with two, at most 1.15 times up to 0.86.",
)
def ensembles_reach_the_floor(evidence: Evidence) -> Finding:
    """For the CNOT, rqoc.optimize comes close to the infidelity of the best pulse found."""
    four, two = _floor_rows(evidence, "best", 0.87), _floor_rows(evidence, "best_of_two", 0.86)
    return finding(
        f"ε/floor is {span(four.ratio, '.3f')} with four branches and {span(two.ratio, '.3f')} with two",
        holds=four.ratio.between(1, np.where(four.duration <= 0.86, 1.05, 1.15)).all()
        and two.ratio.between(1, 1.15).all(),
    )


@claim(
    "extension",
    _SOURCE,
    "The best pulse has ε ≥ sin(π/4 − JT), and the floor is at least the square of that.",
)
def analytic_limit(evidence: Evidence) -> Finding:
    """Nothing found beats the limit that holds even for unbounded local controls."""
    rows = evidence.table("floor")
    limit = np.sin((np.pi / 4 - evidence.config["model"]["coupling"] * rows.duration).clip(lower=0))
    if not (limit > 0).any():
        raise Undecided("needs a duration below π/4J")
    return finding(
        f"the floor is at least {(rows.floor / limit**2)[limit > 0].min():.2f} times its limit",
        holds=((rows.single >= limit) & (rows.floor >= limit**2)).all(),
    )


@claim(
    "extension",
    _SOURCE,
    "ε is at most 1.1 times the floor for each. Caveat: it is not, but is under half of the best pulse's.",
    Verdict.CAVEAT,
)
def other_gates_reach_the_floor(evidence: Evidence) -> Finding:
    """The same search reaches the floor for other gates and another drift."""
    evidence.require_model()
    evidence.require_budget("gates.starts", "best.branches")
    rows = evidence.table("gates").query("not single < 1e-6")
    if rows.empty:
        raise Undecided("needs a gate that one pulse cannot make exactly")
    ratio, gain = rows.diamond_distance / rows.floor, rows.single / rows.diamond_distance
    each = (f"{r:.2f} ({row.target}, {row.drift})" for r, row in zip(ratio, rows.itertuples(), strict=True))
    return finding(
        f"ε/floor is {', '.join(each)}; ε is {span(gain, '.1f')} times below the best pulse's",
        holds=(ratio <= 1.1).all(),
        weakened=(gain > 2).all(),
    )


@claim(
    "extension",
    _SOURCE,
    "For η from 1e-3 to 0.1, the median ε over fresh draws of noise is at most 3η², for CNOT and for "
    "controlled-S.",
)
def robust_without_boundary_pulses(evidence: Evidence) -> Finding:
    """In the paper's own model, an optimised ensemble is second order in noise, Clifford gate or not."""
    cnot, other = (
        _robust_coefficients(evidence, "robust", table) for table in ("noise", "noise_non_clifford")
    )
    boundary = evidence.config["noise"]["reference_duration"] + 8 * evidence.config["noise"]["pulse_width"]
    return finding(
        f"ε/η² is {span(cnot)} for CNOT and {span(other)} for controlled-S, in T = "
        f"{evidence.config['robust']['duration']:g}; the boundary protocol takes {boundary:.2f}",
        holds=(cnot <= 3).all() and (other <= 3).all(),
    )


@claim(
    "extension",
    _SOURCE,
    "With the same objective and duration, the ensemble has the lower median ε for all η from 1e-3 to 0.1. "
    "Caveat: only for weak noise.",
    Verdict.CAVEAT,
)
def robust_ensemble_beats_robust_pulse(evidence: Evidence) -> Finding:
    """The robustness comes from randomizing, and not just from optimising for it."""
    gain = _robust_coefficients(evidence, "robust_single") / _robust_coefficients(evidence, "robust")
    return finding(
        f"the pulse's ε is {gain.iloc[0]:.3g} times the ensemble's at η = {gain.index[0]:g}, "
        f"and {gain.iloc[-1]:.2g} times at η = {gain.index[-1]:g}",
        holds=(gain > 1).all(),
        weakened=gain.iloc[0] > 1,
    )


@claim(
    "extension",
    _SOURCE,
    "For the single qubit, both times match the closed form to 1e-5. "
    "For the CNOT, the ensemble's is the shorter at each tolerance.",
)
def minimum_time_is_found(evidence: Evidence) -> Finding:
    """The search for the shortest duration finds the known optimum, and a saving for the CNOT."""
    evidence.require_budget("min_time.starts")
    rows = evidence.table("min_time")
    qubit, cnot = rows.query("system == 'single_qubit'"), rows.query("system == 'cnot'")
    if qubit.empty or cnot.empty:
        raise Undecided("needs both systems in min_time.systems")
    worst = np.abs(
        [qubit[f"{k}_time"] / qubit[f"{k}_closed_form"] - 1 for k in ("deterministic", "randomized")]
    ).max()
    saved = 1 - cnot.randomized_time / cnot.deterministic_time
    return finding(
        f"they match to {worst:.0e}; the CNOT saves {span(100 * saved, '.1f')}% for ε from "
        f"{span(cnot.tolerance)}",
        holds=worst <= 1e-5 and (saved > 0).all(),
    )
