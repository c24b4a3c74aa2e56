"""What the tables say about a stored ensemble. It is computed from the pulses, never read from metadata."""

from pathlib import Path
from typing import Any

from rqoc.dynamics.propagation import end_points
from rqoc.files.ensemble_file import load_ensemble
from rqoc.metrics.evaluation import branch_infidelities, ensemble_distance, evaluate_channel
from rqoc.model.ensemble import Ensemble

ERROR_COLUMNS = ("diamond_distance", "lower", "upper", "infidelity", "ensemble")
FLOOR_COLUMNS = (
    "diamond_distance",
    "infidelity",
    "single",
    "floor",
    "witness_floor",
    "branches_played",
    "ensemble",
)

_PLAYED = 1e-6  # the least probability of a branch that counts
_ROUNDING = 1e-9  # the direction of a smaller error differs between processors


def errors_of(path: Path) -> dict[str, Any]:
    """The `method` is the name of the file's folder."""
    ensemble = load_ensemble(path)
    evaluation = evaluate_channel(ensemble)
    return {
        "duration": ensemble.problem.duration,
        "method": path.parent.name,
        "diamond_distance": evaluation.distance.value,
        "lower": evaluation.distance.lower,
        "upper": evaluation.distance.upper,
        "infidelity": evaluation.infidelity,
        "ensemble": path.as_posix(),
        "leakage": evaluation.leakage,
        "branches_played": int((ensemble.probabilities > _PLAYED).sum()),
        **_largest_error(evaluation.components),
    }


def floors_of(path: Path, floor_path: Path) -> dict[str, Any]:
    """The best single pulse's ε, and the floors that follow from the pulses in `floor_path`."""
    ensemble = load_ensemble(path)
    ends = end_points(load_ensemble(floor_path))[0]
    return {
        "single": ensemble_distance(single_pulse(ensemble)).value,
        "floor": branch_infidelities(ensemble.problem, ends).min(),
        "witness_floor": None,
    }


def single_pulse(ensemble: Ensemble) -> Ensemble:
    """The pulse that a search compared its ensemble with. An ensemble of one is that pulse itself."""
    return ensemble.rival() or ensemble


def _largest_error(components: dict[str, float]) -> dict[str, Any]:
    total = sum(size**2 for size in components.values())
    if total < _ROUNDING**2:
        return {}
    shares = {name: size**2 / total for name, size in sorted(components.items())}
    # Symmetry makes some components equal. The first by name is shown, whatever their last digits are.
    largest = next(name for name, share in shares.items() if share > max(shares.values()) - 1e-6)
    return {"largest_error": largest, "largest_share": shares[largest]}
