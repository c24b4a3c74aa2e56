"""Estimates of X1, Y1 and Z1 after a CNOT on |+0⟩, with a branch drawn for each shot."""

from pathlib import Path

import numpy as np

from rqoc.files.ensemble_file import load_ensemble
from rqoc.metrics.observables import expectation, sample_observable
from rqoc.model.paulis import pauli
from rqoc_paper.formats.tables import Row, write_csv
from rqoc_paper.systems.models import Values
from rqoc_paper.systems.seeds import seed_for


def run(*, ensembles: list[Path], observables: Values, seed: int, table: Path) -> None:
    write_csv(table, [row for path in ensembles for row in _rows(path, observables, seed)])


def _rows(path: Path, observables: Values, seed: int) -> list[Row]:
    ensemble, shots = load_ensemble(path), observables["shots"]
    duration, method = str(ensemble.problem.duration), path.parent.name
    rows: list[Row] = []
    state = np.array([1, 0, 1, 0]) / 2**0.5
    bell = ensemble.problem.target @ state
    for letter in "XYZ":
        observable = pauli(letter + "I")
        ideal = np.vdot(bell, observable @ bell).real
        seeds = (seed_for(seed, "shots", method, duration, letter, k) for k in range(observables["repeats"]))
        errors = [
            abs(sample_observable(ensemble, state, observable, shots, seed=s).mean() - ideal) for s in seeds
        ]
        rows.append(
            {
                "duration": duration,
                "method": method,
                "observable": f"{letter}1",
                "bias": abs(expectation(ensemble, state, observable) - ideal),
                "mean_error": float(np.mean(errors)),
                # What the mean error of a perfect gate would be.
                "shot_noise": (2 * (1 - ideal**2) / (np.pi * shots)) ** 0.5,
            }
        )
    return rows
