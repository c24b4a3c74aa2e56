"""GRAPE for the CNOT at one duration."""

from pathlib import Path

from rqoc.files.ensemble_file import save_ensemble
from rqoc.optimization.rgrape import grape
from rqoc_paper.models import Values, two_qubit_problem
from rqoc_paper.seeds import seed_for


def run(
    _: list[Path],
    outputs: list[Path],
    *,
    duration: str,
    model: Values,
    optimizer: Values,
    budget: Values,
    seed: int,
) -> None:
    problem = two_qubit_problem(model, float(duration))
    save_ensemble(grape(problem, **optimizer, **budget, seed=seed_for(seed, "grape", duration)), outputs[0])
