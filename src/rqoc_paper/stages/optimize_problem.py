"""`rqoc.optimize` for a user's problem file, at one duration of its sweep."""

from pathlib import Path

from rqoc.files.ensemble_file import save_ensemble
from rqoc.files.problem_file import load_problem
from rqoc.optimization.optimize import optimize
from rqoc_paper.project import ROOT
from rqoc_paper.seeds import seed_for


def run(
    _: list[Path],
    outputs: list[Path],
    *,
    problem: str,
    duration: str,
    source: dict[str, str],
    branches: int,
    seed: int,
) -> None:
    timed = load_problem(ROOT / source["path"]).replace(duration=float(duration))
    result = optimize(timed, branches, seed=seed_for(seed, "problem", problem, duration))
    save_ensemble(result.ensemble, outputs[0])
