"""The Pauli decomposition of a pulse's error generator."""

from pathlib import Path

from rqoc.dynamics.propagation import propagate
from rqoc.files.ensemble_file import load_ensemble
from rqoc.metrics.generator import error_components, error_generator
from rqoc_paper.tables import write_csv


def run(inputs: list[Path], outputs: list[Path]) -> None:
    pulse = load_ensemble(inputs[0])
    generator = error_generator(propagate(pulse.problem, pulse.amplitudes[0]), pulse.problem.target)
    duration, coefficients = pulse.problem.duration, error_components(generator)
    write_csv(
        outputs[0],
        [
            {"duration": duration, "pauli": p, "coefficient": c, "size": abs(c)}
            for p, c in coefficients.items()
        ],
    )
