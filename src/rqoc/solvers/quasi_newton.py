"""Projected L-BFGS, compiled, so that it runs beside the kernel and without the GIL.

A variable that the gradient presses against its bound is held, and the two-loop recursion acts on the others.
Each start is a small state machine that takes one value and gradient a turn, so one that is backtracking does
not hold up the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numba
import numpy as np
from numba import types

from rqoc.compiling import array_of, entry, inner
from rqoc.model.arrays import Integers, Reals
from rqoc.solvers.solver import Function, Solution, Status

# Progress is judged over this many steps, as single steps vary too much.
WINDOW = 40
# Where no step helps, the point counts as a minimum if a unit move of any variable gains less than this
# share.
FLAT = 1e-4
# Armijo's share of the predicted gain that a step must deliver.
_SUFFICIENT = 1e-4
# A step after which the slope is still this steep was too short, and the next is stretched.
_STILL_STEEP, _STRETCH = 0.9, 3.0
# No variable moves further in a step than this, or than a tenth of it before any curvature is known.
_LONGEST_MOVE = 2.0
_MOST_BACKTRACKS = 12

_RUNNING, _CONVERGED, _STALLED = range(3)
_STATUSES: tuple[Status, ...] = ("iteration limit", "converged", "stalled")
# The vectors of a start.
_POINT, _GRADIENT, _DIRECTION, _TRIAL, _FREE = range(5)
_STATE = np.dtype(
    [(name, float) for name in ("value", "length", "stretch")]
    + [(name, np.int64) for name in ("steps", "pairs", "backtracks", "status")]
    + [("history", float, WINDOW)]
)


@dataclass(frozen=True)
class QuasiNewton:
    """Converged: `WINDOW` steps gained less than `tolerance` of the value, or the value is `enough`."""

    iterations: int
    tolerance: float
    enough: float = -np.inf
    memory: int = 20

    def minimize(
        self, function: Function, starts: Reals, low: Reals, high: Reals, stopped: Callable[[], bool]
    ) -> Solution:
        count, size = starts.shape
        vectors, pairs = np.zeros((count, 5, size)), np.empty((count, self.memory, 2, size))
        vectors[:, _POINT] = vectors[:, _TRIAL] = starts
        states, rows, box = np.zeros(count, _STATE), np.arange(count), np.array([low, high])
        for _ in range(self.iterations):
            if not len(rows) or stopped():
                break
            values, gradients = function(vectors[rows, _TRIAL], rows)
            rows = rows[
                : _turn(states, vectors, pairs, box, rows, values, gradients, self.tolerance, self.enough)
            ]
        return Solution(vectors[:, _POINT].copy(), [_STATUSES[status] for status in states["status"]])


# Reordering the sums lets them use SIMD. The order is still the same in every call.
@numba.njit(fastmath={"reassoc", "contract"}, nogil=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)
def _dot(a: Reals, b: Reals, weights: Reals) -> float:
    total = 0.0
    for j in range(len(a)):
        total += a[j] * b[j] * weights[j]
    return total


@inner
def _add(factor: float, vector: Reals, weights: Reals, total: Reals) -> None:
    for j in range(len(total)):
        total[j] += factor * vector[j] * weights[j]


@inner
def _choose_direction(state: Any, own: Reals, pairs: Reals, box: Reals) -> float:
    """The quasi-Newton direction of the free variables. Returns the largest entry of their gradient."""
    point, gradient, direction, free = own[_POINT], own[_GRADIENT], own[_DIRECTION], own[_FREE]
    steepest = 0.0
    for j in range(len(point)):
        is_held = (point[j] <= box[0, j] and gradient[j] >= 0) or (point[j] >= box[1, j] and gradient[j] <= 0)
        free[j] = 0.0 if is_held else 1.0
        direction[j] = -gradient[j] * free[j]
        steepest = max(steepest, abs(direction[j]))
    known, scale = min(state.pairs, len(pairs)), 0.0
    shares = np.empty((known, 2))
    for age in range(known):
        pair = pairs[(state.pairs - 1 - age) % len(pairs)]
        curvature = _dot(pair[0], pair[1], free)
        shares[age, 0] = 1 / curvature if curvature > 1e-300 else 0.0
        shares[age, 1] = shares[age, 0] * _dot(pair[0], direction, free)
        _add(-shares[age, 1], pair[1], free, direction)
        if not scale and shares[age, 0]:
            scale = curvature / _dot(pair[1], pair[1], free)
    for j in range(len(point)):
        direction[j] *= scale if scale else 0.1 * _LONGEST_MOVE / max(steepest, 1e-300)
    for age in range(known - 1, -1, -1):
        pair = pairs[(state.pairs - 1 - age) % len(pairs)]
        _add(shares[age, 1] - shares[age, 0] * _dot(pair[1], direction, free), pair[0], free, direction)
    longest = 1e-300
    for j in range(len(point)):
        longest = max(longest, abs(direction[j]))
    state.length, state.backtracks = min(state.stretch, _LONGEST_MOVE / longest), 0
    return steepest


@inner
def _propose(state: Any, own: Reals, box: Reals) -> bool:
    """Place the trial point, nearer until the projection leaves the step downhill. False if none is."""
    while state.backtracks <= _MOST_BACKTRACKS:
        slope = 0.0
        for j in range(own.shape[1]):
            own[_TRIAL, j] = min(
                max(own[_POINT, j] + state.length * own[_DIRECTION, j], box[0, j]), box[1, j]
            )
            slope += own[_GRADIENT, j] * (own[_TRIAL, j] - own[_POINT, j])
        if slope < 0:
            return True
        state.length, state.backtracks = state.length / 4, state.backtracks + 1
    return False


@inner
def _judge(state: Any, own: Reals, pairs: Reals, value: float, gradient: Reals) -> bool:
    """Move to the trial point and learn from it, if it is low enough. Otherwise shorten the step."""
    slope = new_slope = 0.0
    for j in range(len(gradient)):
        slope += own[_GRADIENT, j] * (own[_TRIAL, j] - own[_POINT, j])
        new_slope += gradient[j] * (own[_TRIAL, j] - own[_POINT, j])
    if state.steps and not value < state.value + _SUFFICIENT * slope:
        parabola = -slope / (2 * (value - state.value - slope))
        state.length *= min(parabola, 0.5) if parabola > 0.1 else 0.1
        state.backtracks += 1
        return False
    if new_slope > slope:
        pair = pairs[state.pairs % len(pairs)]
        for j in range(len(gradient)):
            pair[0, j], pair[1, j] = own[_TRIAL, j] - own[_POINT, j], gradient[j] - own[_GRADIENT, j]
        state.pairs += 1
    was_short = state.steps > 0 and new_slope < _STILL_STEEP * slope and not state.backtracks
    state.stretch = state.stretch * _STRETCH if was_short else 1.0
    for j in range(len(gradient)):
        own[_POINT, j], own[_GRADIENT, j] = own[_TRIAL, j], gradient[j]
    state.value = value
    return True


_ROW, _TABLE = array_of(types.float64, 1), array_of(types.float64, 2)


@entry(
    array_of(numba.from_dtype(_STATE), 1, writable=True),
    *(array_of(types.float64, 3, writable=True), array_of(types.float64, 4, writable=True), _TABLE),
    *(array_of(types.int64, 1, writable=True), _ROW, _TABLE, types.float64, types.float64),
)
def _turn(
    states: Any,
    vectors: Reals,
    pairs: Reals,
    box: Reals,
    rows: Integers,
    values: Reals,
    gradients: Reals,
    tolerance: float,
    enough: float,
) -> int:
    """Place the next trial points. Move those that go on to the front of `rows`, and count them."""
    running = 0
    for place in range(len(rows)):
        row = rows[place]
        state, own = states[row], vectors[row]
        if _judge(state, own, pairs[row], values[place], gradients[place]):
            gain = state.history[state.steps % WINDOW] - state.value
            if state.value <= enough or (state.steps >= WINDOW and gain < tolerance * abs(state.value)):
                state.status = _CONVERGED
            state.history[state.steps % WINDOW] = state.value
            state.steps += 1
            _choose_direction(state, own, pairs[row], box)
        while state.status == _RUNNING and not _propose(state, own, box):
            # The remembered curvature may be to blame, so steepest descent gets a last try.
            was_steepest, state.pairs, state.stretch = not state.pairs, 0, 1.0
            steepest = _choose_direction(state, own, pairs[row], box)
            if was_steepest:
                state.status = _CONVERGED if steepest <= FLAT * abs(state.value) else _STALLED
        if state.status == _RUNNING:
            rows[running] = row
            running += 1
    return running
