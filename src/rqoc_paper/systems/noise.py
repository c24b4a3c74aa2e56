"""ε under one-qubit coherent noise, for each strength and draw."""

from collections.abc import Callable

from rqoc.metrics.distance import Distance
from rqoc.metrics.evaluation import ensemble_distance
from rqoc.model.arrays import Complexes
from rqoc.model.ensemble import Ensemble
from rqoc.noise.response import perturbed
from rqoc_paper.formats.tables import Row
from rqoc_paper.systems.models import Values, local_noise


def noise_rows(
    protocol: str, distance: Callable[[Complexes], Distance], noise: Values, seed: int
) -> list[Row]:
    return [
        {
            "eta": eta,
            "protocol": protocol,
            "draw": draw,
            "diamond_distance": distance(eta * local_noise(seed, draw)).value,
        }
        for eta in noise["etas"]
        for draw in range(noise["draws"])
    ]


def unprotected_rows(protocol: str, ensemble: Ensemble, noise: Values, seed: int) -> list[Row]:
    """For pulses that are played as they are, with no boundary pulses."""
    return noise_rows(protocol, lambda added: ensemble_distance(perturbed(ensemble, added)), noise, seed)
