"""What an optimisation returns."""

from dataclasses import dataclass
from typing import Any, Literal

from rqoc.metrics.distance import Distance
from rqoc.model.arrays import Reals
from rqoc.model.ensemble import Ensemble

StopReason = Literal[
    "exact", "goal", "converged", "iteration limit", "time budget", "interrupted", "no overlap"
]
CONVERGED = ("exact", "goal", "converged")


@dataclass(frozen=True)
class Result:
    """An ensemble, and what to judge it against.

    Attributes:
        ensemble, distance: the best ensemble found, and its certified ε.
        single, single_distance: the best single pulse found, as an ensemble of one, and its ε.
        floor: the lowest process infidelity of any pulse found. No mixture of pulses that are no better has
            a smaller ε. It bounds all ensembles only if no better pulse exists.
        stop_reason: "exact" (one pulse makes the gate), "goal", "converged", "iteration limit",
            "time budget", "interrupted" or "no overlap" (stuck where the gradient vanishes).
    """

    ensemble: Ensemble
    distance: Distance
    single: Ensemble
    single_distance: Distance
    floor: float
    stop_reason: StopReason
    worst: Any = None
    single_worst: Any = None
    witness: Any = None
    witness_floor: float | None = None
    branches_needed: int | None = None
    floor_is_settled: bool = True
    single_is_as_good: bool = False

    @property
    def duration(self) -> float:
        return self.ensemble.problem.duration

    @property
    def converged(self) -> bool:
        return self.stop_reason in CONVERGED


def stamped(ensemble: Ensemble, metadata: dict[str, Any], single: Reals | None = None) -> Ensemble:
    """A copy that records how it was made."""
    return Ensemble(ensemble.problem, ensemble.amplitudes, ensemble.probabilities, metadata, single=single)
