"""ε under one-qubit coherent noise, for pulses alone or inside a boundary twirl."""

from pathlib import Path

from rqoc.files.ensemble_file import load_ensemble
from rqoc.metrics.evaluation import ensemble_distance
from rqoc.noise.boundary import boundary_twirl
from rqoc.noise.response import perturbed
from rqoc_paper.models import Values, local_noise
from rqoc_paper.tables import write_csv

_TWIRLS: dict[str, Values] = {
    "instantaneous": {"protocol": "instantaneous"},
    "naive": {"protocol": "naive"},
    "composite": {"protocol": "composite"},
    "composite_gaussian": {"protocol": "composite", "shape": "gaussian"},
    "composite_drift_on": {"protocol": "composite", "drift_on": True},
}


def run(
    inputs: list[Path],
    outputs: list[Path],
    *,
    protocol: str,
    etas: list[float],
    draws: int,
    seed: int,
    pulse_width: float | None = None,
    **_: str,
) -> None:
    ensemble = load_ensemble(inputs[0])

    def distance(eta: float, draw: int) -> float:
        noise = eta * local_noise(seed, draw)
        if protocol in _TWIRLS:
            return boundary_twirl(ensemble, noise, pulse_width=pulse_width, **_TWIRLS[protocol]).value
        return ensemble_distance(perturbed(ensemble, noise)).value

    cases = [(eta, draw) for eta in etas for draw in range(draws)]
    rows = [{"eta": e, "protocol": protocol, "draw": k, "diamond_distance": distance(e, k)} for e, k in cases]
    write_csv(outputs[0], rows)
