"""The search for the best single pulse: many cheap starts, of which ever fewer are taken further."""

import numpy as np
import scipy.linalg

from rqoc.metrics.evaluation import branch_generators, gate_columns
from rqoc.model.ensemble import Ensemble
from rqoc.model.problem import Problem
from rqoc.optimization.descent import Candidate, descend
from rqoc.optimization.effort import affordable, descents_share_cores
from rqoc.optimization.objectives import frobenius
from rqoc.optimization.projection import random_pulses
from rqoc.optimization.rgrape import alternate
from rqoc.optimization.search import Search

# Adam's early jitter carries a start out of shallow basins, so here it gets a high rate.
_EXPLORING_RATE = 0.07
_EXPLORING_ITERATIONS = 1000
_ROUNDING_COST = 1e-25
# Radians past the target at which to aim, when the opposite error is wanted.
_OVERSHOOT = 0.3
# One start in how many goes on; the seconds and the most iterations for each; the gain that counts as none.
_ROUNDS = [(4, 0.1, 400, 1e-3), (12, 0.5, 2500, 1e-5), (64, 2.0, 15_000, 1e-7)]


def default_starts(search: Search) -> int:
    return affordable(search.problem, 2.0, _EXPLORING_ITERATIONS, least=4, most=64)


def best_pulses(
    search: Search, first: Candidate, starts: int, generator: np.random.Generator
) -> list[Candidate]:
    """Every start, as far as it got, best first. One that reaches the gate or the goal ends the search."""
    problem = search.problem
    search.report("refining the first pulse")
    pool = [polish(search, first, iterations=5000, tolerance=1e-2)]
    search.offer(pool[0])

    pool += _explore(search, "trying random starts", problem, generator.spawn(starts))
    for divisor, seconds, most, tolerance in _ROUNDS:
        pool.sort(key=lambda candidate: candidate.cost)
        iterations = affordable(problem, seconds, 1, least=most // 4, most=most)

        def advance(each: Candidate, iterations: int = iterations, tolerance: float = tolerance) -> Candidate:
            return polish(search, each, iterations=iterations, tolerance=tolerance)

        leaders = pool[: max(starts // divisor, 1)]
        threaded = descents_share_cores(problem, 1)
        advanced = search.map("refining the best starts", advance, leaders, threaded=threaded)
        pool[: len(advanced)] = advanced
        search.offer(min(pool, key=lambda candidate: candidate.cost))
    return sorted(pool, key=lambda candidate: candidate.cost)


def opposing_pulses(
    search: Search, ensemble: Ensemble, starts: int, generator: np.random.Generator
) -> list[Candidate]:
    """Good pulses that err the other way than the ensemble. They lie in other basins, often poorer ones."""
    problem = search.problem
    mean = np.tensordot(ensemble.probabilities, branch_generators(problem, gate_columns(ensemble)), 1)
    beyond = scipy.linalg.expm(1j * _OVERSHOOT * mean / max(np.linalg.norm(mean, 2), 1e-300))
    aimed = problem.replace(target=problem.target @ beyond)
    pool = _explore(search, "seeking the opposite error", aimed, generator.spawn(starts))
    leaders = sorted(pool, key=lambda candidate: candidate.cost)[: max(starts // 4, 2)]
    iterations = affordable(problem, 0.2, 1, least=200, most=1000)
    return search.map(
        "refining the opposite error",
        lambda each: polish(search, each, iterations=iterations, tolerance=1e-4),
        leaders,
        threaded=descents_share_cores(problem, 1),
    )


def polish(search: Search, start: Candidate, *, iterations: int, tolerance: float) -> Candidate:
    size = len(search.problem.target)
    # For one pulse, ε² and d × infidelity are both at most the cost.
    enough = max(search.goal**2, size * search.infidelity_goal, _ROUNDING_COST)
    return descend(
        search.problem,
        frobenius(search.problem, 1),
        start,
        iterations=iterations,
        tolerance=tolerance,
        enough=enough,
        stopped=search.stopped,
    )


def _explore(
    search: Search, stage: str, problem: Problem, generators: list[np.random.Generator]
) -> list[Candidate]:
    def run(generator: np.random.Generator) -> Candidate:
        pulse = random_pulses(problem, 1, generator)
        return alternate(
            problem, pulse, 1, _EXPLORING_ITERATIONS, rate=_EXPLORING_RATE, stopped=search.stopped
        )

    return search.map(stage, run, generators)
