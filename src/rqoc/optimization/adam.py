"""Projected Adam steps on the branches of an ensemble, in one compiled loop."""

from collections.abc import Callable

import numpy as np
from numba import types

from rqoc.compiling import array_of, entry
from rqoc.dynamics.kernel import branches as kernel
from rqoc.dynamics.kernel.system import SYSTEM, System
from rqoc.dynamics.mixture import Mixture
from rqoc.model.arrays import Complexes, Reals
from rqoc.model.problem import Problem
from rqoc.optimization.effort import gradient_seconds
from rqoc.optimization.projection import LIMITS, Limits, control_scales, enforce, limits_of

# As a share of each control's scale.
LEARNING_RATE = 0.03
_MOMENTUM, _MEMORY, _EPSILON = 0.9, 0.999, 1e-8


class Adam:
    """Minimises ‖Σ p_i·e^{iφ_i}·U_i − target‖² over `pulses`, at a rate that falls as a cosine to zero."""

    def __init__(
        self,
        problem: Problem,
        pulses: Reals,
        iterations: int,
        *,
        aligned: bool = True,
        rate: float = LEARNING_RATE,
    ) -> None:
        self.pulses = np.array(pulses, order="C")
        self.mixture = Mixture(problem, len(pulses), aligned=aligned)
        self.done = 0
        self._iterations = iterations
        self._limits = limits_of(problem)
        self._rates = rate * control_scales(problem)
        # Adam's ε is compared with the gradient per unit of this, so that the user's units do not matter.
        self._floors = _EPSILON / control_scales(problem)
        self._moments = np.zeros((2, *pulses.shape))
        # Python sees Ctrl-C only between calls.
        self._burst = max(1, int(0.05 / (gradient_seconds(problem) * len(pulses))))

    def advance(self, weights: Reals, iterations: int, stopped: Callable[[], bool] = lambda: False) -> float:
        """Take the next steps with fixed probabilities, and return the cost."""
        mixture, end = self.mixture, self.done + iterations
        cost = mixture.average(self.pulses, weights)
        while self.done < end and not stopped():
            counts = np.arange(self.done, min(self.done + self._burst, end)) + 1
            decay = (1 + np.cos(np.pi * (counts - 1) / self._iterations)) / 2
            schedule = decay * np.sqrt(1 - _MEMORY**counts) / (1 - _MOMENTUM**counts)
            cost = _steps(
                *(mixture.system, mixture.goal, self._limits, self.pulses, weights),
                *(schedule, self._rates, self._floors, self._moments[0], self._moments[1]),
                *(mixture.tapes, mixture.scratch[0], mixture.unitaries, mixture.residual, mixture.seeds[0]),
                *(np.empty_like(self.pulses[:1]), np.empty(1)),
            )
            self.done += len(counts)
        return cost


_STATE, _ROW = array_of(types.float64, 3, writable=True), kernel.WEIGHTS


@entry(
    *(SYSTEM, kernel.GOAL, LIMITS, _STATE, _ROW),
    *(_ROW, _ROW, _ROW, _STATE, _STATE),
    *(kernel.TAPES, kernel.SCRATCH, kernel.UNITARIES, kernel.MATRIX, kernel.MATRIX),
    *(_STATE, kernel.SCRATCH),
)
def _steps(
    system: System,
    goal: kernel.Goal,
    limits: Limits,
    pulses: Reals,
    weights: Reals,
    schedule: Reals,
    rates: Reals,
    floors: Reals,
    means: Reals,
    squares: Reals,
    tapes: Reals,
    scratch: Reals,
    unitaries: Complexes,
    residual: Complexes,
    seed: Complexes,
    gradient: Reals,
    by_weight: Reals,
) -> float:
    """The inner loop of R-GRAPE: each branch steps in turn, and sees the steps of those before it."""
    cost = kernel.average_branches(goal, unitaries, weights, residual)
    for factor in schedule:
        for i in range(len(pulses)):
            if weights[i] == 0:
                continue
            pulse, tape, unitary = pulses[i : i + 1], tapes[i : i + 1], unitaries[i : i + 1]
            kernel.differentiate_branches(
                system,
                goal,
                pulse,
                weights[i : i + 1],
                tape,
                scratch,
                unitary,
                residual,
                seed,
                gradient,
                by_weight,
            )
            for k in range(pulses.shape[1]):
                for j in range(pulses.shape[2]):
                    slope = gradient[0, k, j]
                    mean = _MOMENTUM * means[i, k, j] + (1 - _MOMENTUM) * slope
                    square = _MEMORY * squares[i, k, j] + (1 - _MEMORY) * slope * slope
                    means[i, k, j], squares[i, k, j] = mean, square
                    pulses[i, k, j] -= factor * rates[j] * mean / (np.sqrt(square) + floors[j])
            enforce(limits, pulses[i])
            kernel.propagate_branches(system, pulse, tape, scratch, unitary)
            cost = kernel.average_branches(goal, unitaries, weights, residual)
    return float(cost)
