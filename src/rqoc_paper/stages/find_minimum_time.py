"""The shortest duration for one tolerance, for a pulse and for an ensemble."""

import math
from pathlib import Path

from rqoc.model.errors import SolverError
from rqoc.optimization.min_time import minimum_time
from rqoc_paper.models import Values, single_qubit_problem, two_qubit_problem
from rqoc_paper.seeds import seed_for
from rqoc_paper.tables import write_csv
from rqoc_paper.two_bang import shortest_duration


def run(
    _: list[Path], outputs: list[Path], *, system: str, tolerance: str, model: Values, starts: int, seed: int
) -> None:
    is_cnot, error = system == "cnot", float(tolerance)
    # The scan starts at a quarter of the duration: here, safely below the CNOT's limit for any controls.
    problem = two_qubit_problem(model, 2 / model["coupling"]) if is_cnot else single_qubit_problem(1, 4, 40)
    row: dict[str, str | float] = {"system": system, "tolerance": tolerance}
    for kind, branches in {"deterministic": 1, "randomized": 4 if is_cnot else 2}.items():
        own_seed = seed_for(seed, "minimum time", system, tolerance, kind)
        try:
            result = minimum_time(
                problem, error, branches, seed=own_seed, starts=starts, precision=1e-3 if is_cnot else 1e-6
            )
            row |= {f"{kind}_time": result.duration, f"{kind}_error": result.distance.value}
        except SolverError:
            row |= {f"{kind}_time": math.nan, f"{kind}_error": math.nan}
        row[f"{kind}_closed_form"] = (
            math.nan if is_cnot else shortest_duration(1, error, randomized=branches > 1)
        )
    write_csv(outputs[0], [row])
