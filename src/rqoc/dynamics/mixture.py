"""The averaged unitary of an ensemble, and the gradient of any cost built on it."""

import weakref
from collections.abc import Callable

import numpy as np

from rqoc.dynamics.kernel.branches import average_branches, differentiate_branches, propagate_branches
from rqoc.dynamics.kernel.sweeps import scratch_size, tape_size
from rqoc.dynamics.kernel.system import System, build_system
from rqoc.dynamics.threads import parallel_map, thread_count
from rqoc.model.arrays import Complexes, Reals
from rqoc.model.limits import check_storage
from rqoc.model.problem import Problem

# Branches × steps × D³ below which starting threads costs more than it saves.
_WORTH_THREADS = 2_000_000

_systems: weakref.WeakKeyDictionary[Problem, System] = weakref.WeakKeyDictionary()


def system_of(problem: Problem) -> System:
    if problem not in _systems:
        _systems[problem] = build_system(problem.drift, problem.controls, problem.step_duration)
    return _systems[problem]


class Mixture:
    """Working memory for R = Σ p_i·e^{iφ_i}·U_i − target. Arguments are trusted, for this is the inner loop.

    With `aligned`, φ_i makes Tr(target†·U_i) positive; without, φ_i = 0. One thread uses it at a time.
    """

    def __init__(self, problem: Problem, branches: int, *, aligned: bool = True) -> None:
        dimension = problem.dimension
        check_storage(branches, problem.steps, dimension, len(problem.names))
        is_large = branches * problem.steps * dimension**3 > _WORTH_THREADS
        threads = min(thread_count(), branches) if is_large else 1
        self._shares = [slice(k * branches // threads, (k + 1) * branches // threads) for k in range(threads)]
        self.system = system_of(problem)
        self.goal = (problem.target_isometry, problem.subspace, aligned)
        self.tapes = np.empty((branches, tape_size(dimension, problem.steps)))
        self.scratch = np.empty((threads, scratch_size(dimension)))
        self.seeds = np.empty((threads, dimension, dimension), dtype=complex)
        self.unitaries = np.empty((branches, dimension, dimension), dtype=complex)
        self.residual = np.empty(problem.target_isometry.shape, dtype=complex)

    def average(self, pulses: Reals, weights: Reals) -> float:
        """Fill `unitaries` and `residual`, and return ‖R‖²."""

        def work(thread: int, share: slice) -> None:
            propagate_branches(
                self.system, pulses[share], self.tapes[share], self.scratch[thread], self.unitaries[share]
            )

        self._share(work)
        return float(average_branches(self.goal, self.unitaries, weights, self.residual))

    def gradients(self, pulses: Reals, weights: Reals, slope: Complexes) -> tuple[Reals, Reals]:
        """After `average`: dG/d(pulses) and dG/d(weights), for a cost with dG = 2·Re Tr(slope†·dR)."""
        by_pulse, by_weight = np.empty(pulses.shape), np.empty(len(weights))

        def work(thread: int, share: slice) -> None:
            differentiate_branches(
                *(self.system, self.goal, pulses[share], weights[share]),
                *(self.tapes[share], self.scratch[thread], self.unitaries[share]),
                *(slope, self.seeds[thread], by_pulse[share], by_weight[share]),
            )

        self._share(work)
        return by_pulse, by_weight

    def _share(self, work: Callable[[int, slice], None]) -> None:
        if len(self._shares) == 1:
            work(0, self._shares[0])
        else:
            parallel_map(lambda thread: work(thread, self._shares[thread]), range(len(self._shares)))
