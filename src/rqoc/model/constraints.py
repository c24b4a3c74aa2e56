"""The set of pulses that a device can play."""

import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rqoc.model.arrays import Integers, Reals, as_positive, frozen
from rqoc.model.errors import ArgumentError, suggestion

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Constraints:
    """Limits on the (N, m) amplitudes of each branch. What is not limited is infinite.

    Attributes:
        low, high: (m,) the interval of each control.
        pairs, radii: (k, 2) indices of I/Q pairs, and (k,) bounds on √(I² + Q²).
        slew: (m,) the largest change of amplitude per unit time, between neighbouring steps.
        zero_ends: whether the first and last step of every control are zero.
    """

    low: Reals
    high: Reals
    pairs: Integers
    radii: Reals
    slew: Reals
    zero_ends: bool

    @classmethod
    def parse(
        cls, names: tuple[str, ...], bounds: Any, pair_bounds: Any, slew: Any, zero_ends: Any
    ) -> "Constraints":
        """From the arguments of `Problem`, which documents them."""
        low, high = np.array(_intervals(bounds, len(names))).T
        pairs, radii = _pairs(pair_bounds, names)
        if not isinstance(zero_ends, bool | np.bool_):
            raise ArgumentError("zero_ends", f"expected true or false, got {zero_ends!r}")
        for index, name in enumerate(names):
            if (zero_ends or index in pairs) and not low[index] <= 0 <= high[index]:
                raise ArgumentError(
                    f"bounds[{index}]",
                    f"control {name!r} must be able to reach 0 to have zero ends or a joint bound, "
                    f"but lies in [{low[index]:g}, {high[index]:g}]; widen its bound",
                )
        rates = [
            math.inf if rate is None or rate == math.inf else as_positive(rate, f"slew[{index}]")
            for index, rate in enumerate(_for_each_control(slew, len(names), "slew"))
        ]
        return cls(frozen(low), frozen(high), pairs, radii, frozen(np.array(rates)), bool(zero_ends))

    def arguments(self) -> dict[str, Any]:
        """The inverse of `parse`, in plain values; `None` stands for no limit."""

        def plain(value: float) -> float | None:
            return float(value) if math.isfinite(value) else None

        return {
            "bounds": [[plain(low), plain(high)] for low, high in zip(self.low, self.high, strict=True)],
            "pair_bounds": {
                (i, q): float(r) for (i, q), r in zip(self.pairs.tolist(), self.radii, strict=True)
            },
            "slew": [plain(rate) for rate in self.slew],
            "zero_ends": self.zero_ends,
        }

    def extent(self) -> tuple[Reals, Reals]:
        """The interval of each control, narrowed by the joint bound that it is part of."""
        reach = np.full(len(self.low), np.inf)
        reach[self.pairs] = self.radii[:, np.newaxis]
        return np.maximum(self.low, -reach), np.minimum(self.high, reach)

    def box(self, steps: int, step_duration: float) -> tuple[Reals, Reals]:
        """(N, m) limits of each amplitude: `extent`, narrowed by the ramps up from and down to zero."""
        low, high = (np.tile(edge, (steps, 1)) for edge in self.extent())
        if self.zero_ends:
            from_end = np.minimum(np.arange(steps), np.arange(steps)[::-1])
            ramp = np.zeros_like(low)
            ramp[1:-1] = np.outer(from_end[1:-1], self.slew * step_duration)
            low, high = np.maximum(low, -ramp) + 0.0, np.minimum(high, ramp)
        return low, high

    def violation(self, amplitudes: Reals, step_duration: float, names: tuple[str, ...]) -> str | None:
        """The first limit that (M, N, m) amplitudes break by more than rounding, in words."""
        slack = _ROUNDING * np.abs(amplitudes).max(axis=(0, 1))
        ends = np.zeros_like(amplitudes)
        ends[:, [0, -1]] = amplitudes[:, [0, -1]] * self.zero_ends
        jumps = np.abs(np.diff(amplitudes, axis=1, prepend=amplitudes[:, :1]))
        magnitudes, radii = np.zeros_like(amplitudes), np.full(len(names), np.inf)
        magnitudes[..., self.pairs[:, 0]] = np.linalg.norm(amplitudes[..., self.pairs], axis=-1)
        radii[self.pairs[:, 0]] = self.radii
        rates = jumps / step_duration
        for broken, values, limits, words in [
            (amplitudes < self.low - slack, amplitudes, self.low, "is {:.9g}, below its bound {:g}"),
            (amplitudes > self.high + slack, amplitudes, self.high, "is {:.9g}, above its bound {:g}"),
            (magnitudes > radii * (1 + _ROUNDING), magnitudes, radii, "has |I + iQ| = {:.9g}, above {:g}"),
            (jumps > self.slew * step_duration + slack, rates, self.slew, "slews at {:.9g}, above {:g}"),
            (np.abs(ends) > slack, ends, 0 * slack, "is {:.9g} at an end, not {:g}"),
        ]:
            if broken.any():
                branch, step, control = np.argwhere(broken)[0]
                what = words.format(values[branch, step, control], limits[control])
                return f"control {names[control]!r} {what} (branch {branch}, step {step})"
        return None


def _is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _for_each_control(value: Any, controls: int, argument: str) -> list[Any]:
    if not _is_sequence(value):
        return [value] * controls
    if len(value) != controls:
        raise ArgumentError(argument, f"expected one value, or one for each of {controls}, got {len(value)}")
    return list(value)


def _intervals(bounds: Any, controls: int) -> list[tuple[float, float]]:
    # Two numbers are one interval wherever they cannot be the sizes of two controls.
    is_pair = _is_sequence(bounds) and len(bounds) == 2 and all(isinstance(b, numbers.Real) for b in bounds)
    if is_pair and (controls == 1 or bounds[0] <= 0):
        bounds = [bounds] * controls
    each = _for_each_control(bounds, controls, "bounds")
    return [_interval(bound, f"bounds[{index}]") for index, bound in enumerate(each)]


def _interval(bound: Any, argument: str) -> tuple[float, float]:
    if not _is_sequence(bound):
        size = math.inf if bound is None or bound == math.inf else as_positive(bound, argument)
        return -size, size
    if len(bound) == 2:
        low = -math.inf if bound[0] is None else bound[0]
        high = math.inf if bound[1] is None else bound[1]
        if isinstance(low, numbers.Real) and isinstance(high, numbers.Real) and low < high:
            return float(low), float(high)
    raise ArgumentError(argument, f"expected a number, or [low, high] with low below high, got {bound!r}")


def _pairs(pair_bounds: Any, names: tuple[str, ...]) -> tuple[Integers, Reals]:
    pair_bounds = {} if pair_bounds is None else pair_bounds
    if not isinstance(pair_bounds, Mapping) or any(not _is_sequence(p) or len(p) != 2 for p in pair_bounds):
        raise ArgumentError("pair_bounds", f"expected {{(i, q): bound}}, got {pair_bounds!r}")
    indices = [_control_index(control, names) for pair in pair_bounds for control in pair]
    for index in indices:
        if indices.count(index) > 1:
            raise ArgumentError("pair_bounds", f"control {names[index]!r} is named twice; name it once")
    radii = [as_positive(radius, "pair_bounds") for radius in pair_bounds.values()]
    return frozen(np.array(indices, dtype=np.int64).reshape(-1, 2)), frozen(np.array(radii, dtype=float))


def _control_index(control: Any, names: tuple[str, ...]) -> int:
    if control in names:
        return names.index(control)
    if isinstance(control, numbers.Integral) and 0 <= int(control) < len(names):
        return int(control)
    raise ArgumentError("pair_bounds", f"there is no control {control!r}; {suggestion(str(control), names)}")
