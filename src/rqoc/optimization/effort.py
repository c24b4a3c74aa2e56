"""How much searching a problem gets: set by the problem alone, never by the clock, so results repeat."""

import math

from rqoc.dynamics.kernel.series import MAX_NORM
from rqoc.dynamics.mixture import system_of
from rqoc.model.problem import Problem
from rqoc.optimization.projection import control_scales


def gradient_seconds(problem: Problem) -> float:
    """Roughly what one pulse's gradient takes on a recent processor."""
    norms = system_of(problem).norms
    halvings = math.ceil(math.log2(max((norms[0] + control_scales(problem) @ norms[1:]) / MAX_NORM, 1)))
    return (1 + halvings) * (problem.steps + 8) * (0.2 + 0.0012 * problem.dimension**3) * 1e-6


def affordable(problem: Problem, seconds: float, branches: int, least: int, most: int) -> int:
    """The gradients of an ensemble that fit in about this time, within limits."""
    return min(max(int(seconds / (branches * gradient_seconds(problem))), least), most)


def descents_share_cores(problem: Problem, branches: int) -> bool:
    """L-BFGS-B holds the GIL, so threads only slow it down unless most of the time is the kernel's."""
    return gradient_seconds(problem) > 100e-6 or branches * gradient_seconds(problem) > 1e-3
