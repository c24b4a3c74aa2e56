"""L-BFGS within bounds, compiled, so that it runs beside the kernel and without the GIL.

Each start is a small state machine that takes one value and gradient a turn, so one that is backtracking does
not hold up the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numba
import numpy as np
from numba import types

from rqoc.compiling import array_of, entry, inner
from rqoc.model.arrays import Integers, Reals
from rqoc.solvers.curvature import DIRECTION, GRADIENT, POINT, TRIAL, minimise_model, remember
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
_STATE = np.dtype(
    [(name, float) for name in ("value", "length", "stretch", "theta")]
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

    def limited_to(self, iterations: int) -> "QuasiNewton":
        return replace(self, iterations=iterations)

    def minimize(
        self, function: Function, starts: Reals, low: Reals, high: Reals, stopped: Callable[[], bool]
    ) -> Solution:
        count, size = starts.shape
        vectors, pairs = np.zeros((count, 5, size)), np.empty((count, 2 * self.memory, size))
        squares = np.zeros((count, 3, 2 * self.memory + 2, 2 * self.memory + 2))
        vectors[:, POINT] = vectors[:, TRIAL] = starts
        states, rows, box = np.zeros(count, _STATE), np.arange(count), np.array([low, high])
        for _ in range(self.iterations):
            if not len(rows) or stopped():
                break
            values, gradients = function(vectors[rows, TRIAL], rows)
            rows = rows[
                : _turn(
                    states, vectors, pairs, squares, box, rows, values, gradients, self.tolerance, self.enough
                )
            ]
        return Solution(vectors[:, POINT].copy(), [_STATUSES[status] for status in states["status"]])


@inner
def _choose_direction(state: Any, own: Reals, pairs: Reals, squares: Reals, box: Reals) -> float:
    """Returns the largest slope of any variable that may move downhill."""
    steepest = longest = 1e-300
    for j in range(own.shape[1]):
        slope = own[GRADIENT, j]
        if own[POINT, j] > box[0, j] if slope > 0 else own[POINT, j] < box[1, j]:
            steepest = max(steepest, abs(slope))
    if not state.pairs:
        state.theta = steepest / (0.1 * _LONGEST_MOVE)
    minimise_model(state, own, pairs, squares, box)
    for j in range(own.shape[1]):
        longest = max(longest, abs(own[DIRECTION, j]))
    state.length, state.backtracks = min(state.stretch, _LONGEST_MOVE / longest), 0
    return steepest


@inner
def _propose(state: Any, own: Reals, box: Reals) -> bool:
    """Place the trial point, nearer until the projection leaves the step downhill. False if none is."""
    while state.backtracks <= _MOST_BACKTRACKS:
        slope = 0.0
        for j in range(own.shape[1]):
            own[TRIAL, j] = min(max(own[POINT, j] + state.length * own[DIRECTION, j], box[0, j]), box[1, j])
            slope += own[GRADIENT, j] * (own[TRIAL, j] - own[POINT, j])
        if slope < 0:
            return True
        state.length, state.backtracks = state.length / 4, state.backtracks + 1
    return False


@inner
def _judge(state: Any, own: Reals, pairs: Reals, squares: Reals, value: float, gradient: Reals) -> bool:
    """Move to the trial point and learn from it, if it is low enough. Otherwise shorten the step."""
    slope = new_slope = 0.0
    for j in range(len(gradient)):
        slope += own[GRADIENT, j] * (own[TRIAL, j] - own[POINT, j])
        new_slope += gradient[j] * (own[TRIAL, j] - own[POINT, j])
    if state.steps and not value < state.value + _SUFFICIENT * slope:
        parabola = -slope / (2 * (value - state.value - slope))
        state.length *= min(parabola, 0.5) if parabola > 0.1 else 0.1
        state.backtracks += 1
        return False
    if new_slope - slope > -1e-10 * slope:
        remember(state, own, pairs, squares, gradient)
    was_short = state.steps > 0 and new_slope < _STILL_STEEP * slope and not state.backtracks
    state.stretch = state.stretch * _STRETCH if was_short else 1.0
    for j in range(len(gradient)):
        own[POINT, j], own[GRADIENT, j] = own[TRIAL, j], gradient[j]
    state.value = value
    return True


_ROW, _TABLE = array_of(types.float64, 1), array_of(types.float64, 2)


@entry(
    array_of(numba.from_dtype(_STATE), 1, writable=True),
    *(
        array_of(types.float64, 3, writable=True),
        array_of(types.float64, 3, writable=True),
        array_of(types.float64, 4, writable=True),
        _TABLE,
    ),
    *(array_of(types.int64, 1, writable=True), _ROW, _TABLE, types.float64, types.float64),
)
def _turn(
    states: Any,
    vectors: Reals,
    pairs: Reals,
    squares: Reals,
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
        if _judge(state, own, pairs[row], squares[row], values[place], gradients[place]):
            gain = state.history[state.steps % WINDOW] - state.value
            if state.value <= enough or (state.steps >= WINDOW and gain < tolerance * abs(state.value)):
                state.status = _CONVERGED
            state.history[state.steps % WINDOW] = state.value
            state.steps += 1
            _choose_direction(state, own, pairs[row], squares[row], box)
        while state.status == _RUNNING and not _propose(state, own, box):
            # The remembered curvature may be to blame, so steepest descent gets a last try.
            was_steepest, state.pairs, state.stretch = not state.pairs, 0, 1.0
            steepest = _choose_direction(state, own, pairs[row], squares[row], box)
            if was_steepest:
                state.status = _CONVERGED if steepest <= FLAT * abs(state.value) else _STALLED
        if state.status == _RUNNING:
            rows[running] = row
            running += 1
    return running
