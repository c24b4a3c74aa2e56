"""R-GRAPE for the CNOT at one duration."""

from pathlib import Path

from rqoc.files.ensemble_file import save_ensemble
from rqoc.optimization.rgrape import rgrape
from rqoc_paper.models import Values, two_qubit_problem
from rqoc_paper.seeds import seed_for


def run(
    _: list[Path],
    outputs: list[Path],
    *,
    duration: str,
    method: str,
    model: Values,
    optimizer: Values,
    budget: Values,
    seed: int,
) -> None:
    problem = two_qubit_problem(model, float(duration))
    if method == "fixed_phase":
        # The obvious cure for det CNOT = −1: a target of determinant one, under the printed cost.
        problem, optimizer = (
            problem.replace(target=1j**0.5 * problem.target),
            {**optimizer, "cost": "printed"},
        )
    save_ensemble(rgrape(problem, **optimizer, **budget, seed=seed_for(seed, method, duration)), outputs[0])
