"""The ensemble, and the single pulse, with the least worst error on the miscalibrated transmon."""

from pathlib import Path

from rqoc.files.ensemble_file import save_ensemble
from rqoc.optimization.optimize import optimize
from rqoc_paper.systems.models import Values
from rqoc_paper.systems.seeds import seed_for
from rqoc_paper.systems.transmon import transmon_problem


def run(*, source: str, duration: float, miscalibrated: Values, seed: int, ensemble: Path) -> None:
    own_seed = seed_for(seed, "miscalibrated", duration)
    result = optimize(transmon_problem(source, duration), **miscalibrated, seed=own_seed)
    save_ensemble(result.ensemble, ensemble)
