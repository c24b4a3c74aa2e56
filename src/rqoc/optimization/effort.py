"""How much searching a problem gets. It depends on sizes alone, never on the clock, so results repeat."""

from rqoc.model.problem import Problem


def gradient_seconds(problem: Problem) -> float:
    """Roughly what one pulse's gradient takes on a recent processor."""
    return (problem.steps + 8) * (0.2 + 0.0012 * problem.dimension**3) * 1e-6


def affordable(problem: Problem, seconds: float, branches: int, least: int, most: int) -> int:
    """The gradients of an ensemble that fit in about this time, within limits."""
    return min(max(int(seconds / (branches * gradient_seconds(problem))), least), most)


def descents_share_cores(problem: Problem, branches: int) -> bool:
    """L-BFGS-B holds the GIL, so threads only slow it down unless most of the time is the kernel's."""
    return gradient_seconds(problem) > 100e-6 or branches * gradient_seconds(problem) > 1e-3
