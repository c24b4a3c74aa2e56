"""Slew limits and joint bounds as an augmented Lagrangian, for a solver that knows only intervals."""

import numpy as np

from rqoc.model.arrays import Integers, Reals
from rqoc.pulses.maps import PulseMap

# Aiming this far inside each limit lets the last round end within it, so that nothing need be clipped.
_MARGIN = 1e-4
# Soft at first, as a stiff penalty slows the descent; the multipliers then do most of the work.
_FIRST_STIFFNESS, _GROWTH = 30.0, 3.0
# A cost that falls to zero must not take the penalty with it.
_MOST_LOOSENING = 10.0


class Penalty:
    """Each limit is a ratio that must stay at most 1: |jump|/slew, or √(I² + Q²)/radius.

    Pulses have the shape (S, M, N, m). Each of the S starts has its own multipliers, and is weighed against
    its own cost, its `level`.
    """

    def __init__(self, pulse_map: PulseMap, shape: tuple[int, ...], levels: Reals) -> None:
        self._jumps, self._pairs, self._radii = pulse_map.jumps, pulse_map.pairs, pulse_map.radii
        starts, branches, steps, controls = shape
        self._stiffness, self._levels = _FIRST_STIFFNESS / (branches * steps), levels
        # The multipliers, divided by the weight of the penalty.
        self._shifts = [
            np.zeros((starts, branches, steps - 1, controls)),
            np.zeros((starts, branches, steps, len(self._radii))),
        ]

    def __call__(self, pulses: Reals, rows: Integers) -> tuple[Reals, Reals]:
        """The value and the gradient, for the starts of these rows."""
        changes, magnitudes = self._ratios(pulses)
        steep, large = self._excess(changes, magnitudes, rows)
        gradient, push = np.zeros(pulses.shape), np.copysign(steep, changes) / self._jumps
        gradient[:, :, 1:] = push
        gradient[:, :, :-1] -= push
        outward = large / (np.maximum(magnitudes, 1e-9) * self._radii**2)
        gradient[..., self._pairs] += outward[..., np.newaxis] * pulses[..., self._pairs]
        weights = self._stiffness * self._levels[rows]
        value = (steep * steep).sum(axis=(1, 2, 3)) + (large * large).sum(axis=(1, 2, 3))
        return weights * value / 2, weights.reshape(-1, 1, 1, 1) * gradient

    def update(self, pulses: Reals, levels: Reals) -> np.ndarray:
        """Move the multipliers on after a round, and tell for each start whether it is within the limits."""
        changes, magnitudes = self._ratios(pulses)
        levels = np.maximum(levels, self._levels / _MOST_LOOSENING)
        kept = np.minimum(self._levels / levels, 1.0).reshape(-1, 1, 1, 1) / _GROWTH
        self._shifts = [excess * kept for excess in self._excess(changes, magnitudes, slice(None))]
        self._stiffness, self._levels = self._stiffness * _GROWTH, levels
        return np.asarray((np.abs(changes) <= 1).all(axis=(1, 2, 3)) & (magnitudes <= 1).all(axis=(1, 2, 3)))

    def _ratios(self, pulses: Reals) -> tuple[Reals, Reals]:
        magnitudes = np.hypot(pulses[..., self._pairs[:, 0]], pulses[..., self._pairs[:, 1]])
        return (pulses[:, :, 1:] - pulses[:, :, :-1]) / self._jumps, magnitudes / self._radii

    def _excess(self, changes: Reals, magnitudes: Reals, rows: Integers | slice) -> list[Reals]:
        ratios = zip((np.abs(changes), magnitudes), self._shifts, strict=True)
        return [np.maximum(ratio + shift[rows] + (_MARGIN - 1), 0) for ratio, shift in ratios]
