"""`optimize`: from a problem to the best ensemble that can be found."""

from collections.abc import Callable, Mapping, Sequence
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from rqoc.dynamics.kernel.branches import NO_OVERLAP
from rqoc.model.arrays import OperatorLike, as_count, as_positive
from rqoc.model.ensemble import Ensemble
from rqoc.model.errors import ArgumentError, suggestion
from rqoc.model.limits import MAX_BRANCHES, MAX_STARTS, check_storage
from rqoc.model.problem import Problem
from rqoc.optimization import methods
from rqoc.optimization.descent import Candidate
from rqoc.optimization.projection import projected, random_pulses
from rqoc.optimization.result import CONVERGED, Result, StopReason, stamped
from rqoc.optimization.robust import RobustCost
from rqoc.optimization.search import Progress, Search
from rqoc.symmetry.group import find_symmetries

Method = Literal["best", "grape", "symmetry", "rgrape"]


def optimize(
    problem: Problem,
    branches: int = 4,
    *,
    method: Method = "best",
    seed: int = 0,
    start: Ensemble | ArrayLike | None = None,
    starts: int | None = None,
    symmetries: Sequence[OperatorLike] | Mapping[str, OperatorLike] = (),
    goal: float | None = None,
    infidelity_goal: float | None = None,
    time_budget: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Find at most `branches` playable pulses, and probabilities, with the smallest diamond distance.

    The result is never worse than the best single pulse found, and is that pulse if it makes the gate
    exactly. It is the same on any number of cores. Ctrl-C returns the best so far. If the problem has noise
    operators, "best" and "grape" minimise the mean infidelity plus the squared mean of each F_V instead.

    Args:
        method: "best" seeds ensembles from the best pulses and their symmetries, and refines them. "grape"
            finds one pulse. "symmetry" mixes that pulse's images; given a `start`, it mixes the images of
            that, unchanged. "rgrape" is the paper's R-GRAPE with the phase-aligned cost.
        start: (N, m) or (M, N, m) amplitudes, or an ensemble. They are first brought within the limits.
        starts: the random starts to try, by default 4 to 64 as the problem's size allows. With 0, only
            `start` is refined.
        symmetries: unitaries to try besides those that `find_symmetries` searches.
        goal, infidelity_goal: stop as soon as ε, or the process infidelity, is this small.
        time_budget: seconds after which to return the best so far. The result then depends on the machine.
        progress: called with a `Progress` as the work goes on.
    """
    if not isinstance(problem, Problem):
        raise ArgumentError("problem", f"expected a Problem, got {type(problem).__name__}")
    if method not in get_args(Method):
        raise ArgumentError("method", f"there is no {method!r}; {suggestion(str(method), get_args(Method))}")
    branches = 1 if method == "grape" else as_count(branches, "branches", MAX_BRANCHES)
    check_storage(branches * (1 + len(problem.noise)), problem.steps, problem.dimension, len(problem.names))
    generator = np.random.default_rng(as_count(seed, "seed", least=0))
    if len(problem.noise) and method in ("symmetry", "rgrape"):
        raise ArgumentError("method", f"{method!r} cannot cancel noise; use 'best', or remove the noise")
    robust = RobustCost(problem) if len(problem.noise) else None

    # One BLAS thread keeps results the same everywhere, and is faster at these sizes.
    with threadpool_limits(1):
        plan = methods.Plan(
            branches=branches,
            first=_first_candidate(problem, start, branches, generator),
            is_given=start is not None,
            starts=None if starts is None else as_count(starts, "starts", MAX_STARTS, least=0),
            group=find_symmetries(problem, symmetries) if len(symmetries) else None,
            generator=generator,
        )
        search = Search(
            problem,
            plan.first,
            goal=0.0 if goal is None else as_positive(goal, "goal"),
            infidelity_goal=0.0
            if infidelity_goal is None
            else as_positive(infidelity_goal, "infidelity_goal"),
            time_budget=np.inf if time_budget is None else as_positive(time_budget, "time_budget"),
            progress=progress,
            score=robust,
        )
        with search.catching_ctrl_c():
            if robust:
                methods.robust(search, plan, robust)
            else:
                getattr(methods, method)(search, plan)
    return _result(search, method, int(seed))


def _first_candidate(
    problem: Problem, start: Ensemble | ArrayLike | None, branches: int, generator: np.random.Generator
) -> Candidate:
    if start is None:
        return Candidate(random_pulses(problem, 1, generator), np.ones(1))
    pulses = problem.as_branches(start.amplitudes if isinstance(start, Ensemble) else start, "start")
    if len(pulses) > branches:
        raise ArgumentError("start", f"it has {len(pulses)} branches, but only {branches} may be used")
    weights = start.probabilities if isinstance(start, Ensemble) else np.full(len(pulses), 1 / len(pulses))
    return Candidate(projected(problem, pulses), weights)


def _result(search: Search, method: str, seed: int) -> Result:
    best, single = search.best, search.single
    reason: StopReason = search.reason or ("converged" if best.converged else "iteration limit")
    if search.floor > 1 - NO_OVERLAP and search.reason is None:
        reason = "no overlap"
    how = {"seed": seed, "stop_reason": reason, "converged": reason in CONVERGED}
    rival = single.ensemble.amplitudes[0] if best.ensemble.branches > 1 else None
    return Result(
        ensemble=stamped(best.ensemble, {"method": method, "floor": search.floor} | how, rival),
        distance=best.distance,
        single=stamped(single.ensemble, {"method": "grape"} | how),
        single_distance=single.distance,
        floor=search.floor,
        stop_reason=reason,
    )
