"""What the paper says of its CNOT benchmark: Fig. 2, Fig. S1 and Fig. S2."""

import numpy as np
import pandas as pd

from rqoc_paper.claims.claim import Finding, claim, finding
from rqoc_paper.claims.evidence import Evidence, span

_RANDOMIZED = ["symmetry", "rgrape"]
# Our readings of "closely follows" and "nearly indistinguishable", on an axis that spans decades.
_CLOSELY, _ALIKE = 2, 1.25


def _observable(evidence: Evidence, name: str, values: str = "bias") -> pd.DataFrame:
    return evidence.cnot("observables", values, ["observable", "method"])[name]


def quadratic_durations(errors: pd.DataFrame) -> pd.Index:
    """The durations, from the shortest on, at which the four branches closely follow GRAPE's square.

    The paper does not state the durations of Fig. 2(c), so what it says of that figure is judged on these.
    """
    ratio = errors.symmetry / errors.grape**2
    return errors.index[ratio.between(1 / _CLOSELY, _CLOSELY).cummin()]


@claim("numerical", "SM Eqs. (S119) to (S121)", "ε ≤ 2√G for GRAPE and for R-GRAPE at every T.")
def printed_cost_bounds_error(evidence: Evidence) -> Finding:
    """The Frobenius costs bound the diamond distance from above."""
    evidence.require_same("optimizer.cost")
    costs, errors = (
        evidence.cnot("cnot_paper", column)[["grape", "rgrape"]] for column in ("cost", "diamond_distance")
    )
    ratio = errors / (2 * np.sqrt(costs))
    return finding(f"ε/(2√G) is {span(ratio, '.2g')}", holds=(ratio <= 1).all(axis=None))


@claim(
    "figure",
    "Fig. 2(c)",
    "From the shortest T on, ε_sym/ε_det² stays within a factor 2 of 1 while ε_det falls by half or more. "
    "The paper does not state its durations.",
)
def four_branches_are_quadratic(evidence: Evidence) -> Finding:
    """The error of the four symmetry branches closely follows the square of GRAPE's."""
    errors = evidence.cnot("cnot_paper", "diamond_distance")
    close = errors.loc[quadratic_durations(errors)]
    if close.empty:
        return finding(f"the ratio is not within a factor 2 at T = {errors.index[0]:g}", holds=False)
    squares = close.grape**2
    return finding(
        f"it does up to T = {close.index[-1]:g}: the ratio is {span(close.symmetry / squares, '.2f')} while "
        f"ε_det² falls from {squares.iloc[0]:.2g} to {squares.iloc[-1]:.2g}",
        holds=squares.iloc[0] >= 4 * squares.iloc[-1],
    )


@claim(
    "figure",
    "Fig. 2(c)",
    "ε_R-GRAPE/ε_sym is within a factor 1.25 of 1 at each T at which the four branches follow the square, "
    "as the paper's caption says they do. Every T at which it is not is named.",
)
def rgrape_matches_symmetry(evidence: Evidence) -> Finding:
    """Over the plotted range, R-GRAPE and the symmetry protocol perform essentially alike."""
    errors = evidence.cnot("cnot_paper", "diamond_distance")
    ratio, plotted = errors.rgrape / errors.symmetry, quadratic_durations(errors)
    is_alike = ratio.between(1 / _ALIKE, _ALIKE)
    parts = [f"{value:.2f} at T = {duration:g}" for duration, value in ratio[~is_alike].items()]
    if is_alike.any():
        parts.insert(0, f"{span(ratio[is_alike], '.2f')} at {is_alike.sum()} of {len(ratio)} durations")
    return finding(f"the ratio is {'; '.join(parts)}", holds=not plotted.empty and is_alike[plotted].all())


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
    "Both ensembles divide GRAPE's bias, averaged over T, by more than 1 for X1, and by more still for Y1.",
)
def x1_improves_less(evidence: Evidence) -> Finding:
    """Randomization improves X1 too, but less than Y1."""
    biases = (_observable(evidence, name).mean(skipna=False) for name in ("X1", "Y1"))
    x_gain, y_gain = (bias.grape / bias[_RANDOMIZED] for bias in biases)
    return finding(
        f"the bias falls {span(x_gain)} times for X1, and {span(y_gain)} times for Y1",
        holds=((x_gain > 1) & (x_gain < y_gain)).all(),
    )


@claim("figure", "Fig. S2, Z1", "At every T, GRAPE biases Z1 by less than a fifth of what it biases Y1.")
def z1_is_insensitive(evidence: Evidence) -> Finding:
    """Z1 hardly feels the dominant error."""
    ratio = _observable(evidence, "Z1").grape / _observable(evidence, "Y1").grape
    return finding(f"its bias is {span(ratio, '.2g')} times that of Y1", holds=(ratio < 0.2).all())
