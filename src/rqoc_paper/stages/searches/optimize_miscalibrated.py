"""The ensemble, and the single pulse, with the least worst error on the miscalibrated transmon."""

from pathlib import Path

from rqoc.files.ensemble_file import save_ensemble
from rqoc.optimization.optimize import optimize
from rqoc_paper.systems.models import Values
from rqoc_paper.systems.seeds import seed_for
from rqoc_paper.systems.transmon import guarded, transmon_problem


def run(*, source: str, duration: float, miscalibrated: Values, seed: int, ensemble: Path) -> None:
    problem = transmon_problem(source, duration)
    result = optimize(guarded(problem), **miscalibrated, seed=seed_for(seed, "miscalibrated", duration))
    save_ensemble(result.ensemble.on(problem), ensemble)
