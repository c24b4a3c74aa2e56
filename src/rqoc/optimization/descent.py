"""Local refinement of pulses and probabilities together, by L-BFGS-B within all of a problem's limits."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.optimize

from rqoc.model.arrays import Reals
from rqoc.model.problem import Problem
from rqoc.optimization.objectives import Objective
from rqoc.optimization.penalty import Penalty
from rqoc.optimization.projection import control_scales, limits_of, projected

# A descent has stalled when this many iterations gain less than its tolerance.
_WINDOW = 40
_PENALTY_ROUNDS = 8


class Candidate(NamedTuple):
    """Playable (M, N, m) pulses, their probabilities, and their cost."""

    pulses: Reals
    weights: Reals
    cost: float = np.inf
    converged: bool = False

    def likeliest(self) -> "Candidate":
        """The branch that is played most, alone."""
        return Candidate(self.pulses[[self.weights.argmax()]], np.ones(1))


def descend(
    problem: Problem,
    objective: Objective,
    start: Candidate,
    *,
    iterations: int,
    tolerance: float,
    enough: float = 0.0,
    memory: int = 20,
    stopped: Callable[[], bool] = lambda: False,
) -> Candidate:
    """Lower a non-negative objective until it stalls, is `enough`, or the iterations run out."""
    best = start._replace(cost=objective(start.pulses, start.weights)[0])
    space, penalty = _Space(problem, start), Penalty(problem, len(start.weights))
    point, level = space.pack(start), best.cost
    rounds = _PENALTY_ROUNDS if penalty.applies else 1
    allowed = max(1, 2 * iterations // (rounds + 1))
    options = {"maxiter": allowed, "maxfun": 3 * allowed + 20, "maxcor": memory, "ftol": 0, "gtol": 0}
    history: list[float] = []

    def merit(x: Reals) -> tuple[float, Reals]:
        pulses, weights = space.unpack(x)
        value, by_pulse, by_weight = objective(pulses, weights)
        if penalty.applies:
            value += penalty.add_gradient(pulses, by_pulse)
        return value / level, space.gradient(x, by_pulse, by_weight) / level

    def watch(intermediate_result: scipy.optimize.OptimizeResult) -> None:
        history.append(intermediate_result.fun * level)
        stalled = len(history) > _WINDOW and history[-_WINDOW - 1] - history[-1] < tolerance * history[-1]
        if stalled or history[-1] <= enough or stopped():
            raise StopIteration

    for _ in range(rounds):
        if best.cost <= enough or stopped():
            break
        history.clear()
        penalty.rescale(level)
        point = scipy.optimize.minimize(
            merit, point, jac=True, method="L-BFGS-B", bounds=space.bounds, callback=watch, options=options
        ).x
        pulses, weights = space.unpack(point)
        playable = projected(problem, pulses)
        cost, finished = objective(playable, weights)[0], len(history) < allowed and not stopped()
        if cost <= best.cost:
            best = Candidate(playable, weights, cost)
        level = max(objective(pulses, weights)[0], 1e-300)
        if penalty.update(pulses) and finished:
            return best._replace(converged=True)
    return best._replace(converged=best.cost <= enough)


class _Space:
    """The optimiser's variables: amplitudes in units of their scale, then unnormalised probabilities."""

    def __init__(self, problem: Problem, start: Candidate) -> None:
        self.shape, self.size = start.pulses.shape, start.pulses.size
        self.scales = np.broadcast_to(control_scales(problem), self.shape).ravel()
        low, high = (
            np.broadcast_to(edge, self.shape).ravel() / self.scales for edge in limits_of(problem)[:2]
        )
        self.branches = len(start.weights)
        # A probability moves the result far more than one amplitude does.
        self.stretch = float(problem.steps)
        free = np.ones(self.branches if self.branches > 1 else 0)
        self.bounds = scipy.optimize.Bounds(np.append(low, 1e-9 * free), np.append(high, np.inf * free))

    def pack(self, candidate: Candidate) -> Reals:
        weights = candidate.weights * self.stretch if self.branches > 1 else np.zeros(0)
        return np.append(candidate.pulses.ravel() / self.scales, weights)

    def unpack(self, x: Reals) -> tuple[Reals, Reals]:
        weights = x[self.size :] / x[self.size :].sum() if self.branches > 1 else np.ones(1)
        return (x[: self.size] * self.scales).reshape(self.shape), weights

    def gradient(self, x: Reals, by_pulse: Reals, by_weight: Reals) -> Reals:
        scaled = by_pulse.ravel() * self.scales
        if self.branches == 1:
            return scaled
        total = x[self.size :].sum()
        return np.concatenate([scaled, (by_weight - x[self.size :] @ by_weight / total) / total])
