"""Running a solver on an objective, within all of a problem's limits, from many candidates at once."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rqoc.dynamics.threads import parallel_map
from rqoc.model.arrays import Integers, Reals
from rqoc.objectives.objective import Batch, Objective
from rqoc.optimization.effort import shares_of
from rqoc.pulses.limits import projected
from rqoc.pulses.maps import PulseMap
from rqoc.pulses.penalty import Penalty
from rqoc.solvers.solver import Solver, Status

# The augmented Lagrangian takes up to this many rounds, which together have about twice the iterations.
_MOST_ROUNDS, _ITERATIONS_A_ROUND = 8, 40
# Radians of virtual Z for a unit of the solver's variable: about what a unit of one amplitude turns.
_ANGLE_SCALE = 0.5
# What the unnormalised probabilities sum to, for the same reason.
_TOTAL_WEIGHT = 8.0


class Candidate(NamedTuple):
    """Playable (M, N, m) pulses, their probabilities, their (M, a) free angles, and their latest cost."""

    pulses: Reals
    weights: Reals
    angles: Reals
    cost: float = np.inf
    status: Status = "iteration limit"

    def only(self, branches: Sequence[int] | np.ndarray) -> "Candidate":
        weights = self.weights[branches]
        weights = weights / weights.sum() if weights.any() else np.full(len(weights), 1 / len(weights))
        return Candidate(self.pulses[branches], weights, self.angles[branches], status=self.status)

    def branches(self) -> list["Candidate"]:
        return [self.only([branch]) for branch in range(len(self.weights))]

    def likeliest(self) -> "Candidate":
        return self.only([int(self.weights.argmax())])


def stacked(candidates: Sequence[Candidate]) -> Batch:
    return Batch(*(np.array(arrays) for arrays in zip(*(each[:3] for each in candidates), strict=True)))


def descend(
    objective: Objective,
    starts: Sequence[Candidate],
    solver: Solver,
    stopped: Callable[[], bool] = lambda: False,
) -> list[Candidate]:
    """What becomes of each start, in order. All have as many branches, and none ends worse than it began."""

    def work(share: slice) -> list[Candidate]:
        return _descend(objective, starts[share], solver, stopped)

    shares = (
        shares_of(objective.problem, objective.devices.count * len(starts[0].weights), len(starts))
        if starts
        else []
    )
    return [candidate for outcomes in parallel_map(work, shares) for candidate in outcomes]


def _descend(
    objective: Objective, starts: Sequence[Candidate], solver: Solver, stopped: Callable[[], bool]
) -> list[Candidate]:
    problem, batch, pulse_map = objective.problem, stacked(starts), PulseMap(objective.problem)
    variables, levels = _Variables(pulse_map, batch), objective.values(batch)
    best = [start._replace(cost=float(level)) for start, level in zip(starts, levels, strict=True)]
    points, penalty, rounds = variables.pack(batch), None, 1
    if pulse_map.needs_penalty:
        penalty = Penalty(pulse_map, batch.amplitudes.shape, np.maximum(np.abs(levels), 1e-300))
        rounds = min(max(solver.iterations // _ITERATIONS_A_ROUND, 2), _MOST_ROUNDS)
        solver = solver.limited_to(1 + 2 * solver.iterations // (rounds + 1))

    def function(points: Reals, rows: Integers) -> tuple[Reals, Reals]:
        batch, back = variables.unpack(points)
        values, gradient = objective(batch)
        if penalty:
            excess, by_amplitudes = penalty(batch.amplitudes, rows)
            return values + excess, back(gradient._replace(amplitudes=gradient.amplitudes + by_amplitudes))
        return values, back(gradient)

    for _ in range(rounds):
        points, statuses = solver.minimize(function, points, variables.low, variables.high, stopped)
        batch = variables.unpack(points)[0]
        playable = batch._replace(amplitudes=projected(problem, batch.amplitudes))
        is_within = penalty.update(batch.amplitudes, np.abs(objective.values(batch))) if penalty else None
        for row, cost in enumerate(objective.values(playable).tolist()):
            if cost <= best[row].cost:
                best[row] = Candidate(*(array[row] for array in playable), cost)
            status = statuses[row] if is_within is None or is_within[row] else "iteration limit"
            best[row] = best[row]._replace(status=status)
        if stopped() or all(each.status != "iteration limit" for each in best):
            break
    return best


class _Variables:
    """The solver's vector: the pulse map's parameters, the free angles, and unnormalised probabilities."""

    def __init__(self, pulse_map: PulseMap, like: Batch) -> None:
        self._map, self._pulses, self._angles = pulse_map, like.amplitudes.shape[1:], like.angles.shape[1:]
        branches = self._pulses[0]
        self._first_angle = like.amplitudes[0].size
        self._first_weight = self._first_angle + like.angles[0].size
        # One pulse with no free angle is the commonest case, and saves a fifth of Python's time by its
        # shortcut.
        self._is_bare = branches == 1 and not like.angles.size
        unbounded, weights = np.full(like.angles[0].size, np.inf), np.ones(0 if self._is_bare else branches)
        self.low = np.concatenate([np.tile(pulse_map.low.ravel(), branches), -unbounded, 1e-9 * weights])
        self.high = np.concatenate([np.tile(pulse_map.high.ravel(), branches), unbounded, np.inf * weights])

    def pack(self, batch: Batch) -> Reals:
        parts = (
            self._map.invert(batch.amplitudes),
            batch.angles / _ANGLE_SCALE,
            batch.probabilities * _TOTAL_WEIGHT,
        )
        return np.concatenate([part.reshape(len(part), -1) for part in parts], axis=1)[
            :, : len(self.low)
        ].clip(self.low, self.high)

    def unpack(self, points: Reals) -> tuple[Batch, Callable[[Batch], Reals]]:
        count, first_angle, first_weight = len(points), self._first_angle, self._first_weight
        amplitudes, back_through_map = self._map(points[:, :first_angle].reshape(count, *self._pulses))
        if self._is_bare:
            only_amplitudes = Batch(amplitudes, np.ones((count, 1)), np.empty((count, 1, 0)))
            return only_amplitudes, lambda gradient: back_through_map(gradient.amplitudes).reshape(count, -1)
        angles = points[:, first_angle:first_weight].reshape(count, *self._angles) * _ANGLE_SCALE
        totals = points[:, first_weight:].sum(axis=1, keepdims=True)
        probabilities = points[:, first_weight:] / totals

        def back(gradient: Batch) -> Reals:
            mean = np.vecdot(probabilities, gradient.probabilities)[:, np.newaxis]
            parts = (
                back_through_map(gradient.amplitudes).reshape(count, -1),
                gradient.angles.reshape(count, -1) * _ANGLE_SCALE,
                (gradient.probabilities - mean) / totals,
            )
            return np.concatenate(parts, axis=1)

        return Batch(amplitudes, probabilities, angles), back
