"""The shortest duration in which a given error can be reached."""

from collections.abc import Callable
from dataclasses import replace

import scipy.optimize

from rqoc.model.arrays import as_positive
from rqoc.model.ensemble import Ensemble
from rqoc.model.errors import ArgumentError, SolverError
from rqoc.model.problem import Problem
from rqoc.optimization.optimize import optimize
from rqoc.optimization.result import Result
from rqoc.optimization.search import Progress

_LONGEST_STRIDE = 0.25
_SHORTEST_SHARE = 1e-6


def minimum_time(
    problem: Problem,
    tolerance: float,
    branches: int = 4,
    *,
    seed: int = 0,
    starts: int = 12,
    longest: float | None = None,
    precision: float = 1e-5,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """The result at the shortest `duration` found whose certified ε is at most `tolerance`.

    Durations are scanned upwards from a quarter of the problem's own by at most 25% at a time, with its
    number of steps, and the first crossing is refined. The true minimum can only be shorter.

    Args:
        branches: 1 for a single pulse.
        starts: random starts at each duration.
        longest: where to give up; by default at four times the problem's duration.
        precision: of the duration, relative.

    Raises:
        SolverError: if no duration up to `longest` reaches the tolerance.
    """
    if not 1e-12 <= as_positive(tolerance, "tolerance") < 1:
        raise ArgumentError("tolerance", f"expected an ε from 1e-12 to below 1, got {tolerance!r}")
    if len(problem.noise):
        raise ArgumentError("noise", "the shortest time is for ε without noise; remove the noise operators")
    longest = 4 * problem.duration if longest is None else as_positive(longest, "longest")
    precision = max(as_positive(precision, "precision"), 1e-12)
    goal = tolerance / 100
    results: dict[float, Result] = {}
    # Near the speed limit ε falls linearly for one pulse and quadratically for several.
    power = 1 if branches == 1 else 0.5

    def attempt(duration: float, count: int, start: Ensemble | None) -> Result:
        def report(state: Progress) -> None:
            if progress:
                progress(replace(state, stage=f"T = {duration:.6g}: {state.stage}"))

        timed = problem.replace(duration=duration)
        result = optimize(timed, count, seed=seed, start=start, starts=starts, goal=goal, progress=report)
        if result.stop_reason == "interrupted":
            raise KeyboardInterrupt
        return result

    def worth_mixing(result: Result) -> bool:
        return branches != 1 and result.floor < 4 * tolerance

    def excess(duration: float) -> float:
        if duration not in results:
            nearest = min(results, key=lambda known: abs(known - duration), default=None)
            start = None if nearest is None else results[nearest].single
            # One pulse is enough to rule a duration out, and is tried first unless its neighbour came close.
            count = branches if nearest is not None and worth_mixing(results[nearest]) else 1
            result = attempt(duration, count, start)
            if count == 1 and worth_mixing(result) and result.distance.upper > goal:
                result = attempt(duration, branches, result.single)
            results[duration] = result
        result = results[duration]
        error = result.distance.upper if branches == 1 or worth_mixing(result) else result.floor
        return float(error**power - tolerance**power)

    def reached() -> list[float]:
        return [duration for duration, result in results.items() if result.distance.upper <= tolerance]

    try:
        short = long = min(problem.duration, longest) / 4
        while excess(short) <= 0 and short > _SHORTEST_SHARE * problem.duration:
            short, long = short / 4, short
        while excess(long) > 0 and long < longest:
            # Aiming a little below the tolerance ends the approach.
            gaps = [excess(duration) + tolerance**power / 4 for duration in (short, long)]
            stride = max(_stride(short, gaps[0], long, gaps[1]), precision * long)
            short, long = long, min(long + stride, longest)
        if excess(long) <= 0 < excess(short):
            scipy.optimize.brentq(excess, short, long, xtol=precision * short, disp=False, maxiter=40)
    except KeyboardInterrupt:
        if not reached():
            raise
        return replace(results[min(reached())], stop_reason="interrupted")
    if not reached():
        lowest = min(result.distance.value for result in results.values())
        raise SolverError(
            f"no duration up to {longest:g} reached ε ≤ {tolerance:g} (the lowest was {lowest:.3g}); "
            "allow a longer one, more steps or a larger tolerance"
        )
    return results[min(reached())]


def _stride(earlier: float, earlier_gap: float, last: float, last_gap: float) -> float:
    """Most of the way to where the trend closes the gap: ε may dip and rise, and a leap would miss that."""
    if earlier_gap <= last_gap:
        return _LONGEST_STRIDE * last
    remaining = last_gap * (last - earlier) / (earlier_gap - last_gap)
    return min((0.6 if remaining > 0.03 * last else 0.95) * remaining, _LONGEST_STRIDE * last)
