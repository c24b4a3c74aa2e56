"""What we noticed beside the paper's numerical results. Its authors claim none of this, nor the opposite."""

import numpy as np

from rqoc_paper.claims.benchmark import quadratic_durations
from rqoc_paper.claims.claim import Finding, Undecided, finding, remark
from rqoc_paper.claims.evidence import SLOPE_TOLERANCE, Evidence, slope, span


@remark("SM Eqs. (S119) to (S121)", "2√G is above 1, which no ε exceeds, for both methods at every T.")
def printed_bound_is_loose(evidence: Evidence) -> Finding:
    """For the CNOT, the bound that the printed costs give is true but says nothing about ε."""
    evidence.require_same("optimizer.cost")
    bounds = 2 * np.sqrt(evidence.cnot("cnot_paper", "cost")[["grape", "rgrape"]])
    least = evidence.cnot("cnot_paper", "diamond_distance").rgrape.min()
    return finding(f"2√G is {span(bounds)} while ε falls to {least:.1e}", holds=(bounds > 1).all(axis=None))


@remark("SM Eq. (S120)", "Aimed at e^{iπ/4}·CNOT, R-GRAPE does not halve GRAPE's ε.")
def fixed_phase_loses_the_gain(evidence: Evidence) -> Finding:
    """The printed target should not be given a phase that one pulse can reach: R-GRAPE needs both signs."""
    errors, fixed = evidence.cnot("cnot_paper", "diamond_distance"), evidence.table("fixed_phase").iloc[0]
    if fixed.duration not in errors.index:
        raise Undecided(f"needs the duration {fixed.duration:g}")
    printed = errors.loc[fixed.duration]
    return finding(
        f"at T = {fixed.duration:g}, ε is {fixed.diamond_distance:.3f} with that phase, {printed.rgrape:.3f} "
        f"with the printed target, and {printed.grape:.3f} for GRAPE",
        holds=fixed.diamond_distance > printed.grape / 2,
    )


@remark(
    "Fig. 2(c)",
    "Past the durations at which it follows the square, ε_sym lies between 2ε_det² and ε_det at every T.",
)
def four_branches_leave_the_square(evidence: Evidence) -> Finding:
    """Close to the speed limit the four branches still beat one pulse, but no longer quadratically."""
    errors = evidence.cnot("cnot_paper", "diamond_distance")
    late = errors.drop(quadratic_durations(errors))
    if late.empty:
        return finding("they follow the square at every T", holds=False)
    ratio, gain = late.symmetry / late.grape**2, late.grape / late.symmetry
    return finding(
        f"for T from {span(late.index)}, ε_sym is {span(ratio, '.1f')} times ε_det², and "
        f"{span(gain, '.1f')} times below ε_det",
        holds=((ratio > 2) & (gain > 1)).all(),
    )


@remark("Fig. 2(c); SM Algorithm 1", "At the longest T, R-GRAPE's ε is over twice that of rqoc.optimize.")
def rgrape_is_above_the_best(evidence: Evidence) -> Finding:
    """Close to the speed limit, randomization can gain more than R-GRAPE finds from random starts."""
    errors = evidence.cnot("cnot", "diamond_distance")
    evidence.require_budget("best.starts", "best.branches")
    ratio = errors.rgrape / errors.best
    is_short = evidence.cnot("cnot_paper", "branches_played").rgrape < evidence.config["rgrape"]["branches"]
    return finding(
        f"its ε is {span(ratio)} times that of the best ensemble; "
        f"it leaves a branch unplayed at {is_short.sum()} of {len(is_short)} durations",
        holds=ratio.iloc[-1] > 2,
    )


@remark(
    "Fig. 3; SM Fig. S3",
    "Without noise and with the drift on, the slope of log ε against log τ_p is 1 ± 0.05 between the two "
    "shortest pulses.",
)
def drift_spoils_boundary_pulses(evidence: Evidence) -> Finding:
    """The paper lets each boundary pulse act alone. A ZZ drift that stays on adds an error of order Jτ_p."""
    evidence.require_model()
    errors = evidence.table("boundary_drift").groupby("pulse_width").diamond_distance.first(skipna=False)
    if len(errors) < 2:
        raise Undecided("needs two values of τ_p")
    factors = errors / (evidence.config["model"]["coupling"] * errors.index)
    shown = dict.fromkeys([errors.index[0], evidence.config["noise"]["pulse_width"]])
    nearest = factors.reindex(list(shown), method="nearest")
    return finding(
        "ε is "
        + " and ".join(f"{factor:.2f}·Jτ_p at τ_p = {width:.3g}" for width, factor in nearest.items()),
        holds=abs(slope(errors.iloc[:2]) - 1) <= SLOPE_TOLERANCE,
    )
