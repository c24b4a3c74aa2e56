"""The quasi-Newton model of a function, and its minimum within a box.

The model's Hessian is L-BFGS in the compact form of Byrd, Nocedal and Schnabel, B = θ·I − W·M·Wᵀ, where W
holds the latest changes of gradient y and of point s. Its minimum within the box is clip((W·v − g)/θ) for the
right short vector v, which is linear once it is known which variables end on a bound. That set is guessed
from the last step and corrected a few times. Bang-bang pulses have most variables on a bound, and a step that
is merely clipped spoils the balance of the rest.
"""

from typing import Any

import numba
import numpy as np

from rqoc.compiling import inner
from rqoc.model.arrays import Reals

# The vectors of a start. FREE is 1 for a variable that the last step left off its bounds, and else 0.
POINT, GRADIENT, DIRECTION, TRIAL, FREE = range(5)
# The square matrices of a start: WᵀW over all variables (only the rows of s) and over the free ones, and room
# to solve in. Pair k has its y in row 2k of W, and its s in row 2k + 1.
_ALL, _OF_FREE, _WORK = range(3)
_MOST_CORRECTIONS = 4

# Reordering the sums lets them use SIMD. The order is still the same in every call.
_summing = numba.njit(
    fastmath={"reassoc", "contract"}, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True
)


@_summing
def dot(a: Reals, b: Reals, end: int) -> float:
    total = 0.0
    for j in range(end):
        total += a[j] * b[j]
    return total


@_summing
def _with_new_pair(row: Reals, y: Reals, s: Reals, free: Reals) -> tuple[float, float, float]:
    with_s = free_y = free_s = 0.0
    for j in range(len(row)):
        with_s += row[j] * s[j]
        free_y += row[j] * free[j] * y[j]
        free_s += row[j] * free[j] * s[j]
    return with_s, free_y, free_s


@inner
def remember(state: Any, own: Reals, pairs: Reals, squares: Reals, gradient: Reals) -> None:
    """Add the step from the point to the trial, where the gradient is `gradient`, in place of the oldest."""
    new, size = 2 * state.pairs % len(pairs), len(gradient)
    y, s = pairs[new], pairs[new + 1]
    for j in range(size):
        y[j], s[j] = gradient[j] - own[GRADIENT, j], own[TRIAL, j] - own[POINT, j]
    state.pairs += 1
    for row in range(min(2 * state.pairs, len(pairs))):
        with_s, free_y, free_s = _with_new_pair(pairs[row], y, s, own[FREE])
        # Of the products s·y, the compact form has only those in which s is the newer.
        squares[_ALL, row, new] = squares[_ALL, new, row] = 0.0
        squares[_ALL, row, new + 1] = squares[_ALL, new + 1, row] = with_s
        squares[_OF_FREE, row, new] = squares[_OF_FREE, new, row] = free_y
        squares[_OF_FREE, row, new + 1] = squares[_OF_FREE, new + 1, row] = free_s
    squares[_ALL, new, new] = dot(s, y, size)
    squares[_ALL, new, new + 1] = squares[_ALL, new + 1, new] = 0.0
    state.theta = dot(y, y, size) / squares[_ALL, new, new]


@inner
def _solve(matrix: Reals, vector: Reals, size: int) -> None:
    """In place, by L·D·Lᵀ on the lower triangle. The rows of y are negative, so no pivoting is needed."""
    scaled = matrix[-1]
    for i in range(size):
        for j in range(i):
            scaled[j] = matrix[i, j] - dot(scaled, matrix[j], j)
            matrix[i, j] = scaled[j] / matrix[j, j]
        matrix[i, i] -= dot(scaled, matrix[i], i)
        vector[i] -= dot(vector, matrix[i], i)
    for i in range(size):
        vector[i] /= matrix[i, i]
    for i in range(size - 1, -1, -1):
        for j in range(i):
            vector[j] -= matrix[i, j] * vector[i]


@inner
def minimise_model(state: Any, own: Reals, pairs: Reals, squares: Reals, box: Reals) -> None:
    """Set the direction to the step that minimises the model. It uses the trial as room to work in."""
    point, gradient, step, spare, free = own[POINT], own[GRADIENT], own[DIRECTION], own[TRIAL], own[FREE]
    known, size, theta = min(2 * state.pairs, len(pairs)), len(point), state.theta
    matrix, v = squares[_WORK], squares[_WORK, -2]
    for j in range(size):
        step[j] = 0.0
    for _ in range(_MOST_CORRECTIONS):
        for j in range(size):
            spare[j] = -gradient[j] if free[j] else theta * step[j]
        # The rows of y come first here, then those of s.
        for i in range(known):
            row = 2 * i if 2 * i < known else 2 * i - known + 1
            v[i] = dot(pairs[row], spare, size)
            for j in range(i + 1):
                column = 2 * j if 2 * j < known else 2 * j - known + 1
                middle = squares[_ALL, row, column] * (1.0 if row % 2 else -theta)
                matrix[i, j] = middle - squares[_OF_FREE, row, column]
        _solve(matrix, v, known)
        for j in range(size):
            spare[j] = -gradient[j]
        for i in range(known):
            share, vector = v[i], pairs[2 * i if 2 * i < known else 2 * i - known + 1]
            for j in range(size):
                spare[j] += share * vector[j]
        is_settled = True
        for j in range(size):
            wanted = spare[j] * (1 / theta)
            allowed = min(max(wanted, box[0, j] - point[j]), box[1, j] - point[j])
            change = (1.0 if allowed == wanted else 0.0) - free[j]
            is_settled = is_settled and not change and (free[j] > 0 or allowed == step[j])
            step[j] = allowed
            if change:
                free[j] += change
                for row in range(known):
                    v[row] = pairs[row, j]
                for row in range(known):
                    for column in range(known):
                        squares[_OF_FREE, row, column] += change * v[row] * v[column]
        if is_settled or not np.isfinite(theta):
            return
