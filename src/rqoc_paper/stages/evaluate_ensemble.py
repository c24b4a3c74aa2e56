"""One row about one ensemble file."""

from pathlib import Path

import numpy as np

from rqoc.files.ensemble_file import load_ensemble
from rqoc.metrics.evaluation import ensemble_distance, evaluate_channel, gate_columns
from rqoc.metrics.sdp import channel_distance
from rqoc.model.ensemble import Ensemble
from rqoc.model.errors import SolverError
from rqoc_paper.tables import write_csv


def run(inputs: list[Path], outputs: list[Path], *, cross_check: bool = False, **labels: str) -> None:
    ensemble = load_ensemble(inputs[0])
    evaluation = evaluate_channel(ensemble)
    distance, (largest, size) = evaluation.distance, next(iter(evaluation.components.items()))
    single = distance if ensemble.branches == 1 else None
    if ensemble.single is not None:
        single = ensemble_distance(Ensemble(ensemble.problem, ensemble.single))
    row = labels | {
        "diamond_distance": distance.value,
        "lower": distance.lower,
        "upper": distance.upper,
        "infidelity": evaluation.infidelity,
        "ensemble": inputs[0].as_posix(),
        "leakage": evaluation.leakage,
        "branches_played": int((ensemble.probabilities > 1e-6).sum()),
        "single": single.value if single else None,
        "floor": ensemble.metadata.get("floor"),
        "cost": ensemble.metadata.get("cost"),
        "largest_error": largest,
        "largest_share": size**2 / (sum(c**2 for c in evaluation.components.values()) or 1),
    }
    if cross_check:
        kraus = np.sqrt(ensemble.probabilities)[:, None, None] * gate_columns(ensemble)
        standard = channel_distance(kraus, ensemble.problem.target_isometry)
        if standard.lower > distance.upper or distance.lower > standard.upper:
            raise SolverError(
                f"{inputs[0]}: the reduced method gives {distance}, the standard one {standard}"
            )
        row["standard_sdp"] = standard.value
    write_csv(outputs[0], [row])
