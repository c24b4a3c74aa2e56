"""From seed ensembles to one near the floor: joint descent, then the diamond distance itself."""

from rqoc.metrics.evaluation import gate_columns
from rqoc.optimization.descent import Candidate, descend
from rqoc.optimization.effort import affordable, descents_share_cores
from rqoc.optimization.objectives import Objective, diamond_bound, frobenius
from rqoc.optimization.probabilities import diamond_weights
from rqoc.optimization.search import Record, Search

_SCHATTEN_POWERS = (8, 64, 512)
# Nothing is left to gain this close to the floor.
_AT_FLOOR = 1 + 1e-7


def refine(search: Search, seeds: list[Candidate]) -> None:
    """Give every seed a short descent, and the best two a long one."""
    # Each branch first settles in its own basin; the errors are then made to cancel ever more exactly.
    gentle = min(10 * search.floor, 1.0)

    def briefly(seed: Candidate) -> Candidate:
        for stiffness in (gentle, gentle**0.5, 1.0):
            cost = frobenius(search.problem, len(seed.weights), stiffness=stiffness)
            seed = _descend(search, cost, seed, seconds=0.1, most=300, tolerance=1e-3)
        return seed

    def at_length(seed: Candidate) -> Candidate:
        for stiffness in (gentle**0.5, 1.0):
            cost = frobenius(search.problem, len(seed.weights), stiffness=stiffness)
            seed = _descend(search, cost, seed, seconds=1.0, most=4000, tolerance=1e-5)
        return seed

    threaded = descents_share_cores(search.problem, len(seeds[0].weights))
    for stage, advance in [("refining seed ensembles", briefly), ("refining the best ensembles", at_length)]:
        if search.best.distance.value <= _AT_FLOOR * search.floor:
            return
        advanced = search.map(stage, advance, seeds, threaded=threaded)
        distances = [search.offer(candidate).distance.value for candidate in advanced]
        seeds = [advanced[index] for index in sorted(range(len(advanced)), key=distances.__getitem__)[:2]]


def finish(search: Search, record: Record) -> None:
    """Descend on a bound of ε that tightens by stages. It gains a few per cent over the Frobenius cost."""
    candidate = Candidate(record.ensemble.amplitudes, record.ensemble.probabilities)
    for done, power in enumerate(_SCHATTEN_POWERS):
        search.report("minimising the diamond distance", done / len(_SCHATTEN_POWERS))
        if search.stopped() or record.distance.value <= _AT_FLOOR * search.floor:
            return
        bound = diamond_bound(search.problem, candidate.pulses, candidate.weights, power)
        candidate = _descend(search, bound, candidate, seconds=0.4, most=1000, tolerance=1e-5)
        search.offer(candidate._replace(converged=record.converged))


def reweigh(search: Search) -> None:
    """Give the best ensemble the probabilities that minimise its diamond distance."""
    ensemble = search.best.ensemble
    search.report("choosing the probabilities")
    if ensemble.branches > 1 and not search.stopped():
        weights = diamond_weights(
            gate_columns(ensemble), search.problem.target_isometry, ensemble.probabilities
        )
        search.offer(Candidate(ensemble.amplitudes, weights, converged=search.best.converged))


def _descend(
    search: Search, objective: Objective, start: Candidate, *, seconds: float, most: int, tolerance: float
) -> Candidate:
    iterations = affordable(search.problem, seconds, len(start.weights), least=most // 8, most=most)
    return descend(
        search.problem, objective, start, iterations=iterations, tolerance=tolerance, stopped=search.stopped
    )
