"""Estimates of X1, Y1 and Z1 after a CNOT on |+0⟩, with a branch drawn for each shot."""

from pathlib import Path

import numpy as np

from rqoc.files.ensemble_file import load_ensemble
from rqoc.metrics.observables import expectation, sample_observable
from rqoc.model.paulis import pauli
from rqoc_paper.models import Values
from rqoc_paper.seeds import seed_for
from rqoc_paper.tables import write_csv


def run(
    inputs: list[Path], outputs: list[Path], *, duration: str, method: str, observables: Values, seed: int
) -> None:
    ensemble, shots, rows = load_ensemble(inputs[0]), observables["shots"], []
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
    write_csv(outputs[0], rows)
