"""Ensembles whose mean first-order response to each noise operator vanishes."""

import numpy as np

from rqoc.dynamics.mixture import Mixture
from rqoc.model.arrays import Reals
from rqoc.model.ensemble import Ensemble
from rqoc.model.problem import Problem
from rqoc.optimization.descent import Candidate, descend
from rqoc.optimization.effort import affordable, descents_share_cores
from rqoc.optimization.objectives import Objective
from rqoc.optimization.projection import random_pulses
from rqoc.optimization.search import Search

# The noise, in radians over the gate, of the difference quotient that stands for F_V. Its error is as small.
_PROBE = 1e-6
# The branches' common error reaches ε at first order and their own at second, so it counts for more.
_COHERENT_WEIGHT = 3.0
# All errors are then near a millionth, where the difference quotient ends.
_SOLVED = 1e-12


class RobustCost:
    """Σ p_i·‖U_i − target‖² + 3‖R‖² + Σ_V ‖Σ p_i·F_V,i‖²/(T‖V‖)², with each branch's phase aligned."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        sizes = np.ptp(np.linalg.eigvalsh(problem.noise), axis=1) / 2
        self._noisy = [
            problem.replace(drift=problem.drift + _PROBE / (problem.duration * size) * operator)
            for operator, size in zip(problem.noise, sizes, strict=True)
            if size
        ]

    def __call__(self, ensemble: Ensemble) -> float:
        return self.objective(ensemble.branches)(ensemble.amplitudes, ensemble.probabilities)[0]

    def objective(self, branches: int) -> Objective:
        quiet, target = Mixture(self.problem, branches), self.problem.target_isometry
        noisy = [Mixture(problem, branches) for problem in self._noisy]

        def objective(pulses: Reals, weights: Reals) -> tuple[float, Reals, Reals]:
            value = _COHERENT_WEIGHT * quiet.average(pulses, weights)
            value += max(-2 * float(np.vdot(target, quiet.residual).real), 0.0)
            slope = _COHERENT_WEIGHT * quiet.residual - target
            by_pulse, by_weight = np.zeros(pulses.shape), np.zeros(branches)
            for mixture in [*noisy, quiet]:
                if mixture is quiet:
                    own = slope
                else:
                    mixture.average(pulses, weights)
                    response = (mixture.residual - quiet.residual) / _PROBE
                    value += float(np.vdot(response, response).real)
                    own = response / _PROBE
                    slope -= own
                for total, part in zip(
                    (by_pulse, by_weight), mixture.gradients(pulses, weights, own), strict=True
                ):
                    total += part
            return value, by_pulse, by_weight

        return objective


def robust_search(
    search: Search,
    cost: RobustCost,
    branches: int,
    given: list[Candidate],
    starts: int,
    generator: np.random.Generator,
) -> None:
    """Descend from the given and from random ensembles, halving the field until one cancels everything."""
    problem, evenly = search.problem, np.full(branches, 1 / branches)
    field = given + [
        Candidate(random_pulses(problem, branches, own), evenly) for own in generator.spawn(starts)
    ]
    stage = "cancelling the noise" + " with one pulse" * (branches == 1)
    copies = branches * (len(problem.noise) + 1)
    for seconds, most in [(0.3, 400), (1.0, 1500), (4.0, 8000)]:
        iterations = affordable(problem, seconds, copies, least=most // 4, most=most)

        def advance(start: Candidate, iterations: int = iterations) -> Candidate:
            objective = cost.objective(len(start.weights))
            limits = {"iterations": iterations, "tolerance": 1e-4, "enough": _SOLVED, "memory": 30}
            return descend(problem, objective, start, stopped=search.stopped, **limits)  # type: ignore[arg-type]

        field = search.map(stage, advance, field, threaded=descents_share_cores(problem, copies))
        field.sort(key=lambda candidate: candidate.cost)
        if not field or search.offer(field[0]).score <= _SOLVED:
            return
        field = field[: max(2, len(field) // 2)]


def is_solved(search: Search) -> bool:
    return search.best.score <= _SOLVED
