"""The methods of `optimize`, each a short sequence of stages."""

from typing import NamedTuple

import numpy as np

from rqoc.model.arrays import Reals
from rqoc.model.ensemble import Ensemble
from rqoc.optimization.descent import Candidate
from rqoc.optimization.effort import affordable
from rqoc.optimization.projection import projected, random_pulses
from rqoc.optimization.refinement import finish, refine, reweigh
from rqoc.optimization.rgrape import alternate
from rqoc.optimization.robust import RobustCost, is_solved, robust_search
from rqoc.optimization.search import Search
from rqoc.optimization.seeding import cancelling_subsets, widened
from rqoc.optimization.single import best_pulses, default_starts, opposing_pulses, polish
from rqoc.symmetry.group import SymmetryGroup, find_symmetries

_POOL = 256
_RESEEDINGS = 2
_NEAR_FLOOR = 1.12


class Plan(NamedTuple):
    """The checked arguments of `optimize`. `first` is the user's start if `is_given`, else a random pulse."""

    branches: int
    first: Candidate
    is_given: bool
    starts: int | None
    group: SymmetryGroup | None
    generator: np.random.Generator


def grape(search: Search, plan: Plan) -> list[Candidate]:
    starts = default_starts(search) if plan.starts is None else plan.starts
    pool = best_pulses(search, plan.first.likeliest(), starts, plan.generator)
    finish(search, search.single)
    return pool


def symmetry(search: Search, plan: Plan) -> None:
    pulses = plan.first.pulses if plan.is_given else grape(search, plan)[0].pulses
    if not search.stopped():
        group = plan.group or find_symmetries(search.problem)
        for subset in cancelling_subsets(search.problem, _images(group, pulses), plan.branches, 8):
            search.offer(subset._replace(converged=True))
        reweigh(search)


def rgrape(search: Search, plan: Plan) -> None:
    grape(search, plan)
    given = [widened(search.problem, plan.first, plan.branches, plan.generator).pulses] * plan.is_given
    for candidate in _from_random(search, plan, given, 5 if plan.starts is None else plan.starts, 30):
        search.offer(candidate)


def best(search: Search, plan: Plan) -> None:
    problem, pool = search.problem, grape(search, plan)
    if plan.branches == 1 or search.stopped():
        return
    search.report("finding symmetries")
    group = plan.group or find_symmetries(problem)
    own_images = _images(group, pool[0].pulses)
    # Other basins can hold the opposite error where no symmetry gives it.
    others = np.concatenate(
        [_images(group, each.pulses) for each in pool[: max(1, _POOL // len(own_images))]]
    )
    seeds = cancelling_subsets(problem, own_images, plan.branches, 3)
    seeds += cancelling_subsets(problem, others, plan.branches, 2) * (len(pool) > 1)
    seeds += [plan.first] * (len(plan.first.weights) > 1)
    for seed in seeds:
        search.offer(seed._replace(converged=True))
    seeds += _from_random(search, plan, [], 2 * (plan.starts != 0), 2)
    refine(search, [widened(problem, seed, plan.branches, plan.generator) for seed in seeds])
    for _ in range(_RESEEDINGS if plan.starts != 0 else 0):
        before = search.best.distance.value
        if before > _NEAR_FLOOR * search.floor and not search.stopped():
            _reseed(search, plan, group, others)
        if search.best.distance.value > 0.98 * before:
            break
    if search.best.ensemble.branches > 1:
        finish(search, search.best)
        reweigh(search)
        if not search.stopped():
            search.drop_idle_branches()
        _lower_floor(search)


def robust(search: Search, plan: Plan, cost: RobustCost) -> None:
    starts = 4 if plan.starts is None else plan.starts
    robust_search(search, cost, 1, [plan.first.likeliest()], max(0, 2 * starts - 1), plan.generator)
    if is_solved(search):
        search.reason = search.reason or "exact"
    elif plan.branches > 1:
        given = [widened(search.problem, plan.first, plan.branches, plan.generator)] * (
            plan.is_given or not starts
        )
        robust_search(search, cost, plan.branches, given, starts, plan.generator)


def _reseed(search: Search, plan: Plan, group: SymmetryGroup, known: Reals) -> None:
    """Far from the floor, a better ensemble needs branches from basins that none of its own lie in."""
    problem, ensemble = search.problem, search.best.ensemble
    starts = (default_starts(search) if plan.starts is None else plan.starts) // 2 + 1
    found = [each.pulses for each in opposing_pulses(search, ensemble, starts, plan.generator)]
    present = ensemble.amplitudes[np.argsort(-ensemble.probabilities, kind="stable")]
    pulses = np.concatenate([*(_images(group, each) for each in [present, *found]), known])
    seeds = cancelling_subsets(problem, pulses, plan.branches, 3) + _from_random(search, plan, [], 4, 2)
    refine(search, [widened(problem, seed, plan.branches, plan.generator) for seed in seeds])


def _images(group: SymmetryGroup, pulses: Reals) -> Reals:
    kept = pulses[: max(1, _POOL // len(group.elements))]
    # Only rounding can put an image outside the limits.
    return projected(group.problem, group.orbit(Ensemble(group.problem, kept)).amplitudes)


def _from_random(search: Search, plan: Plan, given: list[Reals], starts: int, rounds: int) -> list[Candidate]:
    problem = search.problem
    iterations = affordable(problem, 0.15, plan.branches, least=100, most=1000)

    def run(pulses: Reals) -> Candidate:
        return alternate(problem, pulses, rounds, iterations, stopped=search.stopped)

    drawn = [random_pulses(problem, plan.branches, plan.generator) for _ in range(starts)]
    return search.map("running R-GRAPE", run, given + drawn)


def _lower_floor(search: Search) -> None:
    """A branch may have wandered into a better basin than any start found; the comparison must know."""
    ensemble, single = search.best.ensemble, search.single
    branch = Candidate(ensemble.amplitudes, ensemble.probabilities).likeliest()
    search.report("checking the best single pulse")
    floor = search.floor
    record = search.offer(
        polish(search, branch, iterations=affordable(search.problem, 0.5, 1, 300, 3000), tolerance=1e-6)
    )
    if search.floor < 0.99 * floor or search.single is not single:
        finish(search, record)
