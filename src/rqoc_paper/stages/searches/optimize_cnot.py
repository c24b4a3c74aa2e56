"""The best ensemble for the CNOT at one duration."""

from pathlib import Path

from rqoc_paper.stages.searches._gates import optimized
from rqoc_paper.stages.searches._saving import save_with_floor
from rqoc_paper.systems.models import Values


def run(*, duration: float, model: Values, best: Values, seed: int, ensemble: Path, floor: Path) -> None:
    save_with_floor(optimized(model, duration, **best, seed=seed), ensemble, floor)
