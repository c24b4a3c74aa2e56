"""Slew limits and joint bounds as an augmented Lagrangian, for an optimiser that knows only intervals."""

import numpy as np

from rqoc.model.arrays import Reals
from rqoc.model.problem import Problem
from rqoc.optimization.projection import limits_of

# Aiming this far inside each limit lets the last round end within it, so that nothing need be clipped.
_MARGIN = 1e-4
_FIRST_STIFFNESS, _GROWTH = 30.0, 3.0


class Penalty:
    """Each limit is a ratio that must stay at most 1: |jump|/slew, or √(I² + Q²)/radius."""

    def __init__(self, problem: Problem, branches: int) -> None:
        _, _, self.jumps, self.pairs, self.radii = limits_of(problem)
        self.applies = bool(np.isfinite(self.jumps).any() or len(self.pairs))
        self.stiffness = _FIRST_STIFFNESS / (branches * problem.steps)
        self.level = np.inf
        # The multipliers, divided by the weight of the penalty.
        self.shifts = [
            np.zeros((branches, problem.steps - 1, len(self.jumps))),
            np.zeros((branches, problem.steps, len(self.radii))),
        ]

    def rescale(self, level: float) -> None:
        """Weigh the penalty against a cost of about this size. It never loosens by more than ten times."""
        level = max(level, self.level / 10) if np.isfinite(self.level) else level
        if np.isfinite(self.level):
            self.shifts = [shift * min(self.level / level, 1.0) for shift in self.shifts]
        self.level = level

    def add_gradient(self, pulses: Reals, gradient: Reals) -> float:
        """Add the penalty's gradient to `gradient`, and return its value."""
        changes, magnitudes = self._ratios(pulses)
        steep, large = self._excess(changes, magnitudes)
        weight = self.stiffness * self.level
        push = weight * steep * np.sign(changes) / self.jumps
        gradient[:, 1:] += push
        gradient[:, :-1] -= push
        outward = weight * large / (magnitudes.clip(min=1e-9) * self.radii**2)
        gradient[:, :, self.pairs] += outward[..., np.newaxis] * pulses[:, :, self.pairs]
        return float(weight / 2 * (np.vdot(steep, steep) + np.vdot(large, large)))

    def update(self, pulses: Reals) -> bool:
        """Move the multipliers on after a round. True if the pulses are within the limits."""
        changes, magnitudes = self._ratios(pulses)
        self.shifts = [excess / _GROWTH for excess in self._excess(changes, magnitudes)]
        self.stiffness *= _GROWTH
        return bool(max(np.abs(changes).max(initial=0), magnitudes.max(initial=0)) <= 1)

    def _ratios(self, pulses: Reals) -> tuple[Reals, Reals]:
        magnitudes = np.hypot(pulses[:, :, self.pairs[:, 0]], pulses[:, :, self.pairs[:, 1]])
        return (pulses[:, 1:] - pulses[:, :-1]) / self.jumps, magnitudes / self.radii

    def _excess(self, changes: Reals, magnitudes: Reals) -> list[Reals]:
        ratios = zip((np.abs(changes), magnitudes), self.shifts, strict=True)
        return [np.maximum(ratio + (shift + _MARGIN - 1), 0) for ratio, shift in ratios]
