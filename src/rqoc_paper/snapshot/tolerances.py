"""How far each published value may move.

Optimisers take different paths on different processors, much as they do from different seeds. So each
tolerance is at least twice the spread between full runs with different seeds, which
`python -m rqoc_paper.snapshot spread FOLDER...` measures. What involves no optimiser and no draw is held to
rounding.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class Tolerance(NamedTuple):
    """The larger of two values may be (1 + `relative`) times the smaller, plus `absolute`."""

    relative: float
    absolute: float = 1e-12

    def share(self, old: float, new: float) -> float:
        if not (math.isfinite(old) and math.isfinite(new)):
            return 0 if str(old) == str(new) else math.inf
        return abs(new - old) / (self.relative * min(abs(old), abs(new)) + self.absolute)

    def __str__(self) -> str:
        return f"{100 * self.relative:g}% + {self.absolute:g}"


@dataclass(frozen=True)
class Comparison:
    """Rows are matched by `keys`. `by_kind` has other tolerances for rows with a given last key."""

    keys: tuple[str, ...]
    numbers: Mapping[str, Tolerance] = field(default_factory=dict)
    texts: tuple[str, ...] = ()
    by_kind: Mapping[str, Mapping[str, Tolerance]] = field(default_factory=dict)

    def numbers_for(self, row: Mapping[str, str]) -> dict[str, Tolerance]:
        return {**self.numbers, **self.by_kind.get(row.get(self.keys[-1], ""), {})}


def _each(columns: str, relative: float, absolute: float = 1e-12) -> dict[str, Tolerance]:
    return dict.fromkeys(columns.split(), Tolerance(relative, absolute))


_ROUNDING = 1e-7
_ERRORS = "diamond_distance lower upper"
# The absolute parts matter only near the speed limit, where many basins are almost as good as the best.
_CNOT = Comparison(
    ("duration", "method"),
    _each(_ERRORS, 0.04, 1.5e-3) | _each("infidelity", 0.02, 7e-5),
    by_kind={
        "symmetry": _each(_ERRORS, 0.04, 4e-4),
        "rgrape": _each(_ERRORS, 0.08, 3e-3),
        "best": _each(f"{_ERRORS} infidelity", 0.02, 1e-5),
        "fixed_phase": _each(f"{_ERRORS} infidelity", 0.2),
    },
)
# Many pulses are exact or robust, and they differ severalfold in their response. The slopes are verdicts.
_NOISE = Comparison(
    ("eta", "protocol"),
    _each("diamond_distance", 5),
    by_kind={"naive": _each("diamond_distance", 0.8), "composite_drift_on": _each("diamond_distance", 0.05)},
)

TABLES = {
    "claims": Comparison(("id",), texts=("verdict",)),
    "parameters": Comparison(("key",), texts=("origin",)),
    "speedup": Comparison(("tolerance",), _each("deterministic_time randomized_time time_saved", _ROUNDING)),
    "single_qubit_curve": Comparison(("point",), _each("duration deterministic randomized", _ROUNDING)),
    "two_bang_endpoints": Comparison(
        ("branch",), _each("along_target across deterministic randomized", _ROUNDING)
    ),
    "single_qubit": Comparison(
        ("bound", "angle"),
        _each("closed_deterministic closed_randomized two_bang two_branch", _ROUNDING)
        | _each("grape rgrape_polished", 0, 1e-3),
    ),
    "inequalities": Comparison(("inequality",), _each("largest_ratio", 0.04)),
    "cnot": _CNOT,
    "cnot_paper": _CNOT,
    "fixed_phase": _CNOT,
    "error_components": Comparison(("duration", "pauli"), _each("size", 0.02, 0.005)),
    "observables": Comparison(("duration", "observable", "method"), _each("bias mean_error", 1, 0.03)),
    "reference": Comparison(("duration",), _each("upper", 0, 1e-10)),
    "noise": _NOISE,
    "noise_paper": _NOISE,
    "noise_non_clifford": _NOISE,
    "pulse_width": Comparison(("shape", "pulse_width", "eta"), _each("diamond_distance", 3)),
    "boundary_branch": Comparison(
        ("side", "qubit", "start"), _each("width", _ROUNDING), ("factor", "gadget")
    ),
    "floor": Comparison(
        ("duration", "method"),
        _each("diamond_distance floor", 0.02, 1e-5) | _each("single", 0.01, 7e-4),
        by_kind={"best_of_two": _each("diamond_distance floor", 0.02, 3e-5)},
    ),
    "gates": Comparison(
        ("target", "drift", "duration"), _each("diamond_distance", 0.35) | _each("single floor", 0.02)
    ),
    "min_time": Comparison(("tolerance", "system"), _each("deterministic_time randomized_time", 0.005)),
}
