"""The error of the composite Pauli strings by themselves, against η and the pulse width."""

import itertools
from pathlib import Path

from rqoc.metrics.diamond import kraus_distance
from rqoc.metrics.superoperators import kraus_operators
from rqoc.model.paulis import pauli, pauli_strings
from rqoc.noise.boundary import Player
from rqoc.noise.pauli_pulses import Shape
from rqoc_paper.formats.tables import write_csv
from rqoc_paper.systems.models import Values, local_noise

_SHAPES: tuple[Shape, ...] = ("square", "gaussian")


def run(*, noise: Values, seed: int, table: Path) -> None:
    rows = []
    for shape, width, eta in itertools.product(_SHAPES, noise["widths"], noise["etas"]):
        player = Player(eta * local_noise(seed, 0), width, shape)
        worst = max(
            kraus_distance(kraus_operators(player.composite(s)), pauli(s)).value for s in pauli_strings(2)
        )
        rows.append({"shape": shape, "pulse_width": width, "eta": eta, "diamond_distance": worst})
    write_csv(table, rows)
