"""What the paper says of its CNOT benchmark: Fig. 2, Fig. S1 and Fig. S2."""

import numpy as np
import pandas as pd

from rqoc_paper.claims.claim import Finding, Undecided, Verdict, claim, finding
from rqoc_paper.claims.evidence import Evidence, span

_RANDOMIZED = ["symmetry", "rgrape"]


def _observable(evidence: Evidence, name: str, values: str = "bias") -> pd.DataFrame:
    return evidence.cnot("observables", values, ["observable", "method"])[name]


@claim(
    "numerical",
    "SM, Simulation parameters",
    "The standard SDP agrees with the reduced method to 1e-5 on every ensemble of Fig. 2.",
)
def standard_sdp_agrees(evidence: Evidence) -> Finding:
    """The distances of Fig. 2 are those of the standard semidefinite program."""
    rows = evidence.table("cnot_paper").query("not diamond_distance < 1e-8")
    if rows.empty:
        raise Undecided("needs an ensemble with ε above 1e-8, which the standard program can resolve")
    worst = (rows.standard_sdp / rows.diamond_distance - 1).abs().max(skipna=False)
    return finding(f"{len(rows)} ensembles agree to {worst:.0e}", holds=worst <= 1e-5)


@claim(
    "numerical",
    "SM Eqs. (S119) to (S121)",
    "The printed cost gives a bound 2√G below 1, and R-GRAPE aimed at e^{iπ/4}·CNOT is three times better "
    "than GRAPE. Caveat: neither, but the printed cost still leads to the right channel.",
    Verdict.CAVEAT,
)
def printed_cost_bounds_error(evidence: Evidence) -> Finding:
    """The Frobenius costs are useful as bounds on the error."""
    evidence.require_same("optimizer.cost", "cnot.fixed_phase_duration")
    bounds = 2 * np.sqrt(evidence.cnot("cnot_paper", "cost")[["grape", "rgrape"]])
    errors, fixed = evidence.cnot("cnot_paper", "diamond_distance"), evidence.table("fixed_phase").iloc[0]
    if fixed.duration not in errors.index:
        raise Undecided(f"needs the duration {fixed.duration:g}")
    grape = errors.grape[fixed.duration]
    return finding(
        f"2√G is {span(bounds)} while ε falls to {errors.rgrape.min():.1e}; "
        "aimed at one fixed phase, R-GRAPE has "
        f"ε = {fixed.diamond_distance:.3f} against GRAPE's {grape:.3f} at T = {fixed.duration:g}",
        holds=(bounds.iloc[-1] < 1).all() and fixed.diamond_distance < grape / 3,
        weakened=(errors.rgrape < errors.grape).all() and errors.grape.iloc[-1] < 0.1,
    )


@claim(
    "numerical",
    "SM, Simulation parameters",
    "Both methods are allowed as many propagations. Caveat: as many iterations.",
    Verdict.CAVEAT,
)
def matched_budget(evidence: Evidence) -> Finding:
    """GRAPE and R-GRAPE are compared at the same budget."""
    evidence.require_same("grape.iterations", "rgrape.branches", "rgrape.rounds", "rgrape.iterations")
    single, budget = evidence.config["grape"]["iterations"], evidence.config["rgrape"]
    iterations = budget["rounds"] * budget["iterations"]
    return finding(
        f"{iterations} iterations of {budget['branches']} branches against {single} of one pulse",
        holds=iterations * budget["branches"] == single,
        weakened=iterations == single,
    )


@claim(
    "figure",
    "Fig. 2(c)",
    "ε_sym/ε_det² is within a factor 2 of 1 at every T. Caveat: "
    "only at the shorter T, while the four branches always beat one pulse.",
    Verdict.CAVEAT,
)
def four_branches_are_quadratic(evidence: Evidence) -> Finding:
    """The error of the four symmetry branches closely follows the square of GRAPE's."""
    errors = evidence.cnot("cnot_paper", "diamond_distance")
    ratio = errors.symmetry / errors.grape**2
    close = ratio.between(0.5, 2).cummin()
    reach = (
        f"within a factor 2 up to T = {ratio.index[close].max():g}"
        if close.any()
        else "never within a factor 2"
    )
    return finding(
        f"the ratio goes from {ratio.iloc[0]:.2f} at T = {ratio.index[0]:g} to {ratio.iloc[-1]:.1f} at T = "
        f"{ratio.index[-1]:g}; {reach}",
        holds=close.all(),
        weakened=close.any() and (errors.symmetry < errors.grape).all(),
    )


@claim("figure", "Fig. 2(c)", "The median over T of ε_R-GRAPE/ε_sym is within a factor 1.25 of 1.")
def rgrape_matches_symmetry(evidence: Evidence) -> Finding:
    """R-GRAPE and the symmetry protocol perform about alike."""
    errors = evidence.cnot("cnot_paper", "diamond_distance")
    ratio = errors.rgrape / errors.symmetry
    median = ratio.median(skipna=False)
    return finding(f"the ratio is {span(ratio)}, with median {median:.2f}", holds=0.8 <= median <= 1.25)


@claim(
    "figure",
    "Text after Fig. 2; SM Algorithm 1",
    "R-GRAPE is within a factor 2 of rqoc.optimize at every T. Caveat: "
    "it is not, but always beats one pulse.",
    Verdict.CAVEAT,
)
def rgrape_finds_the_advantage(evidence: Evidence) -> Finding:
    """R-GRAPE from random starts shows how much randomization can gain."""
    errors, played = (
        evidence.cnot("cnot", "diamond_distance"),
        evidence.cnot("cnot_paper", "branches_played").rgrape,
    )
    evidence.require_budget("best.starts", "best.branches")
    ratio = errors.rgrape / errors.best
    return finding(
        f"its ε is {span(ratio)} times that of the best ensemble; "
        f"it leaves a branch unplayed at {(played < 4).sum()} of {len(played)} durations",
        holds=(ratio <= 2).all(),
        weakened=(errors.rgrape < errors.grape).all(),
    )


@claim("figure", "Fig. S1", "At every T, Z1X2 is the largest component and holds over half of Σc_P².")
def zx_dominates(evidence: Evidence) -> Finding:
    """The error of the GRAPE pulse is mostly Z1X2."""
    largest, share = (
        evidence.cnot("cnot_paper", column).grape for column in ("largest_error", "largest_share")
    )
    is_zx = largest == "Z1 X2"
    return finding(
        f"largest at {is_zx.sum()} of {len(is_zx)} durations, with {span(100 * share)}% of Σc_P²",
        holds=is_zx.all() and (share > 0.5).all(),
    )


@claim(
    "figure",
    "Fig. S2, Y1",
    "At every T both ensembles cut the bias threefold, and their mean error is within twice the shot noise. "
    "Caveat: the second only at some T.",
)
def y1_bias_is_suppressed(evidence: Evidence) -> Finding:
    """GRAPE biases Y1 strongly, and both randomized protocols bring that down to the shot noise."""
    evidence.require_same("observables.shots")
    bias, noise = _observable(evidence, "Y1"), _observable(evidence, "Y1", "shot_noise")
    level = (_observable(evidence, "Y1", "mean_error") / noise)[_RANDOMIZED].max(axis=1)
    is_cut = bias[_RANDOMIZED].lt(bias.grape / 3, axis=0).all(axis=None)
    return finding(
        f"GRAPE's bias is {span(bias.grape, '.2g')}; "
        f"the ensembles' mean error is {span(level)} times the shot noise",
        holds=is_cut and (level <= 2).all(),
        weakened=is_cut and (level <= 2).any(),
    )


@claim(
    "figure",
    "Fig. S2, X1",
    "Summed over T, GRAPE biases X1 less than Y1, and both ensembles lower that bias.",
)
def x1_improves_less(evidence: Evidence) -> Finding:
    """X1 is biased less than Y1, and gains less from randomization."""
    x, y = (_observable(evidence, name).mean(skipna=False) for name in ("X1", "Y1"))
    return finding(
        f"mean bias {x.grape:.2g} for GRAPE (Y1: "
        f"{y.grape:.2g}), {x.symmetry:.2g} by symmetry, {x.rgrape:.2g} for R-GRAPE",
        holds=x.grape < y.grape and (x[_RANDOMIZED] < x.grape).all(),
    )


@claim("figure", "Fig. S2, Z1", "At every T, GRAPE biases Z1 by less than a fifth of what it biases Y1.")
def z1_is_insensitive(evidence: Evidence) -> Finding:
    """Z1 hardly feels the dominant error."""
    ratio = _observable(evidence, "Z1").grape / _observable(evidence, "Y1").grape
    return finding(f"its bias is {span(ratio, '.2g')} times that of Y1", holds=(ratio < 0.2).all())
