"""The last stage: descending on the diamond distance itself, on the worst of the devices."""

from collections.abc import Sequence

import numpy as np

from rqoc.dynamics.devices import Devices
from rqoc.dynamics.threads import parallel_map
from rqoc.metrics.evaluation import gate_columns
from rqoc.metrics.worst_case import dense_grid
from rqoc.model.arrays import Reals
from rqoc.objectives.diamond import DiamondBound
from rqoc.objectives.objective import Objective
from rqoc.optimization.criterion import Criterion
from rqoc.optimization.descent import Candidate, stacked
from rqoc.optimization.probabilities import diamond_weights
from rqoc.optimization.search import Round, Search
from rqoc.pulses.maps import PulseMap

# The order of the norm that stands for the maximum, and the least 1 − z as a multiple of what decoherence
# costs.
_STAGES = ((8, 30.0), (64, 3.0), (512, 0.5))
_BUDGET = Round(1, 250, 0.3, 1e-4)
_LONG_BUDGET = Round(1, 1000, 1.0, 1e-4)
# Nothing is left to gain this close to the floor.
AT_FLOOR = 1 + 1e-7
# Between stages, up to this many devices of the dense grid join those of the search, if they fare worse.
_JOINING = 4


def finish(search: Search, candidates: Sequence[Candidate], criterion: Criterion | None = None) -> None:
    """Lower the score of each, and offer it."""
    criterion, leaders = criterion or search.criterion, search.leaders
    search.report("minimising the diamond distance")
    if not criterion.scores_distance or leaders.best.score <= AT_FLOOR * leaders.floor:
        return
    for candidate in parallel_map(lambda each: _finished(search, criterion, each), candidates):
        search.offer(candidate)


def reweigh(search: Search) -> None:
    """Give the best ensemble the probabilities that minimise its diamond distance, on a known device."""
    record = search.leaders.mixture
    search.report("choosing the probabilities")
    if record.ensemble.branches > 1 and search.criterion.devices.count == 1 and not search.stopped():
        columns, target = gate_columns(record.ensemble), search.problem.target_isometry
        search.offer(
            record.candidate._replace(weights=diamond_weights(columns, target, record.candidate.weights))
        )


def _finished(search: Search, criterion: Criterion, start: Candidate) -> Candidate:
    problem, candidate = search.problem, start
    offsets, decay = criterion.offsets, [criterion.decay] if criterion.decay else []
    for power, multiple in _STAGES:
        if search.stopped():
            break
        if len(offsets) > 1:
            offsets = _with_worse_devices(search, candidate, offsets)
        devices = Devices(problem, offsets, centred=True) if len(offsets) > 1 else criterion.devices
        near = criterion.objective((), devices).trial(stacked([candidate]))[0]
        bound = DiamondBound(near, power, multiple * sum(float(term(near).value[0]) for term in decay))
        budget = _BUDGET if criterion.is_ideal and not PulseMap(problem).needs_penalty else _LONG_BUDGET
        (candidate,) = search.advance(
            [candidate], budget, criterion.objective([bound, *decay], devices), enough=0.0
        )
    # These stages only polish, so whether the search converged was decided before them.
    return candidate._replace(status=start.status)


def _with_worse_devices(search: Search, candidate: Candidate, offsets: Reals) -> Reals:
    grid = np.concatenate([offsets, dense_grid(search.problem)])
    errors = np.concatenate(
        [
            np.linalg.norm(
                Objective(search.problem, Devices(search.problem, block), [])
                .trial(stacked([candidate]))[0]
                .residual[0],
                2,
                axis=(1, 2),
            )
            for block in np.array_split(grid, 1 + len(grid) // 32)
        ]
    )
    worst = np.argsort(-errors, kind="stable")[:_JOINING]
    return np.concatenate([offsets, grid[worst[errors[worst] > (1 + 1e-6) * errors[: len(offsets)].max()]]])
