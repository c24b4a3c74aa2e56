"""The best ensemble for another gate or drift."""

from pathlib import Path

from rqoc_paper.stages.searches._gates import optimized
from rqoc_paper.stages.searches._saving import save_with_floor
from rqoc_paper.systems.models import Values


def run(
    *,
    target: str,
    drift: str,
    duration: float,
    model: Values,
    best: Values,
    gates: Values,
    seed: int,
    ensemble: Path,
    floor: Path,
) -> None:
    result = optimized(model, duration, target=target, drift=drift, **best, **gates, seed=seed)
    save_with_floor(result, ensemble, floor)
