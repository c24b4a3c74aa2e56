"""Projected Adam. Its early jitter carries a start out of shallow basins, so it explores well."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from rqoc.model.arrays import Reals
from rqoc.solvers.solver import Function, Solution

# Kingma and Ba's values.
MOMENTUM, MEMORY, EPSILON = 0.9, 0.999, 1e-8


def step_sizes(first: int, end: int, iterations: int) -> Reals:
    """For these steps, as shares of the rate: a cosine down to zero, with the moments' bias undone."""
    done = np.arange(first, end)
    decay = (1 + np.cos(np.pi * done / iterations)) / 2
    return decay * np.sqrt(1 - MEMORY ** (done + 1)) / (1 - MOMENTUM ** (done + 1))


@dataclass(frozen=True)
class Adam:
    iterations: int
    rate: float

    def limited_to(self, iterations: int) -> "Adam":
        return replace(self, iterations=iterations)

    def minimize(
        self, function: Function, starts: Reals, low: Reals, high: Reals, stopped: Callable[[], bool]
    ) -> Solution:
        points, rows = starts.copy(), np.arange(len(starts))
        means, squares = np.zeros(starts.shape), np.zeros(starts.shape)
        for size in self.rate * step_sizes(0, self.iterations, self.iterations):
            if stopped():
                break
            gradients = function(points, rows)[1]
            means += (1 - MOMENTUM) * (gradients - means)
            squares += (1 - MEMORY) * (gradients * gradients - squares)
            points -= size * means / (np.sqrt(squares) + EPSILON)
            np.minimum(np.maximum(points, low, out=points), high, out=points)
        return Solution(points, ["iteration limit"] * len(starts))
