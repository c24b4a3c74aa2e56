"""GRAPE and R-GRAPE with a fixed budget, as in Algorithm 1 of "Randomized Quantum Optimal Control"."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from rqoc.dynamics.kernel.branches import NO_OVERLAP
from rqoc.dynamics.propagation import Cost, is_aligned
from rqoc.dynamics.threads import parallel_map
from rqoc.model.arrays import Reals, as_count, as_positive
from rqoc.model.ensemble import Ensemble
from rqoc.model.errors import ArgumentError
from rqoc.model.limits import MAX_BRANCHES, MAX_STARTS, check_storage
from rqoc.model.problem import Problem
from rqoc.optimization.adam import LEARNING_RATE, Adam
from rqoc.optimization.descent import Candidate, descend
from rqoc.optimization.objectives import frobenius
from rqoc.optimization.probabilities import branch_errors, least_squares_weights
from rqoc.optimization.projection import control_scales, projected, random_pulses
from rqoc.optimization.result import stamped

# Converged means that no move of every amplitude by its whole scale gains this much cost, to first order.
_FLAT = 1e-2


def grape(
    problem: Problem,
    *,
    iterations: int = 30_000,
    starts: int = 5,
    cost: Cost = "aligned",
    learning_rate: float = LEARNING_RATE,
    seed: int = 0,
    start: ArrayLike | None = None,
) -> Ensemble:
    """One pulse that minimises ‖U − target‖²_F: `rgrape` with one branch and one round."""
    ensemble = rgrape(
        problem,
        branches=1,
        rounds=1,
        iterations=iterations,
        starts=starts,
        cost=cost,
        learning_rate=learning_rate,
        seed=seed,
        start=start,
    )
    return stamped(ensemble, ensemble.metadata | {"method": "grape"})


def rgrape(
    problem: Problem,
    *,
    branches: int = 4,
    rounds: int = 30,
    iterations: int = 1000,
    starts: int = 5,
    cost: Cost = "aligned",
    learning_rate: float = LEARNING_RATE,
    seed: int = 0,
    start: ArrayLike | None = None,
) -> Ensemble:
    """An ensemble that minimises the cost of `cost_and_gradient`. `optimize` finds better ones, sooner.

    Args:
        rounds: S. Each solves for the probabilities, then takes `iterations` (K) Adam steps on each branch.
        starts: random starts, of which the one with the lowest final cost is returned.
        learning_rate: the first step, as a share of each control's bound. It falls to zero as a cosine.
        start: (M, N, m) amplitudes to start from instead.

    The result's metadata holds its `cost` and whether it `converged`.
    """
    branches = as_count(branches, "branches", MAX_BRANCHES)
    check_storage(branches, problem.steps, problem.dimension, len(problem.names))
    budget = as_count(rounds, "rounds"), as_count(iterations, "iterations")
    rate, aligned = as_positive(learning_rate, "learning_rate"), is_aligned(cost)
    given = None if start is None else projected(problem, problem.as_branches(start, "start"))
    if given is not None and len(given) != branches:
        raise ArgumentError("start", f"expected {branches} branch(es), got {len(given)}")

    def run(generator: np.random.Generator) -> Candidate:
        pulses = random_pulses(problem, branches, generator) if given is None else given
        return alternate(problem, pulses, *budget, aligned=aligned, rate=rate)

    count = as_count(starts, "starts", MAX_STARTS) if given is None else 1
    generators = np.random.default_rng(as_count(seed, "seed", least=0)).spawn(count)
    best = min(parallel_map(run, generators), key=lambda candidate: candidate.cost)
    how = {"method": "rgrape", "seed": int(seed), "cost_function": cost, "cost": best.cost}
    return stamped(Ensemble(problem, best.pulses, best.weights), how | {"converged": best.converged})


def polished(ensemble: Ensemble) -> Ensemble:
    """After quasi-Newton steps on the aligned cost, which is quartic at its minimum, where Adam crawls."""
    problem, start = ensemble.problem, Candidate(ensemble.amplitudes, ensemble.probabilities)
    end = descend(problem, frobenius(problem, ensemble.branches), start, iterations=2000, tolerance=1e-9)
    return Ensemble(problem, end.pulses, end.weights)


def alternate(
    problem: Problem,
    pulses: Reals,
    rounds: int,
    iterations: int,
    *,
    aligned: bool = True,
    rate: float = LEARNING_RATE,
    stopped: Callable[[], bool] = lambda: False,
) -> Candidate:
    """Algorithm 1 from one start."""
    adam = Adam(problem, pulses, rounds * iterations, aligned=aligned, rate=rate)
    weights = np.full(len(pulses), 1 / len(pulses))
    cost = adam.advance(weights, 0)
    for _ in range(rounds):
        columns = adam.mixture.unitaries[:, :, problem.subspace]
        weights = least_squares_weights(branch_errors(columns, problem.target_isometry, aligned=aligned))[0]
        cost = adam.advance(weights, iterations, stopped)
    return Candidate(adam.pulses, weights, cost, _is_stationary(problem, adam, weights))


def _is_stationary(problem: Problem, adam: Adam, weights: Reals) -> bool:
    mixture = adam.mixture
    overlaps = np.tensordot(mixture.unitaries[:, :, problem.subspace], problem.target_isometry.conj(), 2)
    if weights @ np.abs(overlaps) < NO_OVERLAP:
        # The gradient can vanish here too, but at the cost's maximum.
        return False
    gradient = mixture.gradients(adam.pulses, weights, mixture.residual)[0]
    downhill = projected(problem, adam.pulses - np.sign(gradient) * control_scales(problem))
    return bool(np.vdot(gradient, adam.pulses - downhill) < _FLAT)
