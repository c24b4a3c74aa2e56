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
_ERRORS = "diamond_distance lower upper infidelity"
_CNOT = Comparison(
    ("duration", "method"),
    _each(_ERRORS, 0.1),
    by_kind={},
)
_NOISE = Comparison(("eta", "protocol"), _each("diamond_distance", 1.0))
_FLOOR = "diamond_distance single floor"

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
        | _each("grape rgrape_polished", 1e-3),
    ),
    "inequalities": Comparison(("inequality",), _each("largest_ratio", 0.02)),
    "cnot": _CNOT,
    "cnot_paper": _CNOT,
    "fixed_phase": _CNOT,
    "error_components": Comparison(("duration", "pauli"), _each("size", 0.1, 0.01)),
    "observables": Comparison(("duration", "observable", "method"), _each("bias mean_error", 0.3, 0.01)),
    "reference": Comparison(("duration",), _each("upper", 0, 1e-10)),
    "noise": _NOISE,
    "noise_paper": _NOISE,
    "noise_non_clifford": _NOISE,
    "pulse_width": Comparison(("shape", "pulse_width", "eta"), _each("diamond_distance", 1.0)),
    "boundary_branch": Comparison(
        ("side", "qubit", "start"), _each("width", _ROUNDING), ("factor", "gadget")
    ),
    "floor": Comparison(("duration", "method"), _each(_FLOOR, 0.05)),
    "gates": Comparison(("target", "drift", "duration"), _each(_FLOOR, 0.1)),
    "min_time": Comparison(("tolerance", "system"), _each("deterministic_time randomized_time", 0.01)),
}
