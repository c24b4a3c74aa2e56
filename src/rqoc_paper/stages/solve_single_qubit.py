"""Free GRAPE and R-GRAPE on the single qubit, beside the two-bang pulses and their closed forms."""

from pathlib import Path

from rqoc.metrics.evaluation import ensemble_distance
from rqoc.model.ensemble import Ensemble
from rqoc.optimization.descent import Candidate, descend
from rqoc.optimization.objectives import frobenius
from rqoc.optimization.rgrape import grape, rgrape
from rqoc_paper.models import Values, single_qubit_problem
from rqoc_paper.seeds import seed_for
from rqoc_paper.tables import Row, write_csv
from rqoc_paper.two_bang import duration_at, optimal_infidelity, two_bang

_ROUNDS = 10


def run(_: list[Path], outputs: list[Path], *, single_qubit: Values, seed: int) -> None:
    within = [(bound, angle) for bound in single_qubit["bounds"] for angle in single_qubit["angles"]]
    points = sorted({*within, *map(tuple, single_qubit["beyond"])})
    write_csv(outputs[0], [_row(bound, angle, single_qubit, seed) for bound, angle in points])


def _row(bound: float, angle: float, budget: Values, root: int) -> Row:
    problem = single_qubit_problem(bound, duration_at(bound, angle), budget["steps"])
    starts, seed = budget["starts"], seed_for(root, "single qubit", bound, angle)
    per_round = -(-budget["iterations"] // _ROUNDS)
    ensembles = {
        "two_bang": two_bang(problem, randomized=False),
        "two_branch": two_bang(problem, randomized=True),
        "grape": grape(problem, iterations=budget["iterations"], starts=starts, seed=seed),
        "rgrape": rgrape(problem, rounds=_ROUNDS, iterations=per_round, starts=starts, seed=seed),
    }
    ensembles["rgrape_polished"] = _polished(ensembles["rgrape"])
    infidelity = optimal_infidelity(bound, problem.duration)
    row = {"bound": bound, "angle": angle, "duration": problem.duration}
    row |= {"closed_deterministic": infidelity**0.5, "closed_randomized": infidelity}
    return row | {name: ensemble_distance(ensemble).value for name, ensemble in ensembles.items()}


def _polished(ensemble: Ensemble) -> Ensemble:
    """The same cost, by L-BFGS-B. It is quartic at its minimum, where Adam crawls once ε is small."""
    problem, start = ensemble.problem, Candidate(ensemble.amplitudes, ensemble.probabilities)
    end = descend(problem, frobenius(problem, ensemble.branches), start, iterations=2000, tolerance=1e-9)
    return Ensemble(problem, end.pulses, end.weights)
