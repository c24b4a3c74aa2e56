"""An ensemble's errors, as a record for JSON and as a table."""

import decimal
from collections.abc import Mapping
from typing import Any

import rqoc
from rqoc.command.terminal import table

Record = dict[str, Any]


def measure(ensemble: "rqoc.Ensemble", **decoherence: Any) -> Record:
    """What `rqoc.evaluate` finds, and the response to each of the problem's noise operators."""
    evaluation = rqoc.evaluate(ensemble, **decoherence)
    record = distance_record(evaluation.distance) | {
        "infidelity": evaluation.infidelity,
        "leakage": evaluation.leakage,
        "branches": ensemble.branches,
        "probabilities": ensemble.probabilities.tolist(),
        "violation": ensemble.violation(),
        "components": evaluation.components,
    }
    if len(ensemble.problem.noise):
        record["noise_sensitivity"] = rqoc.noise_sensitivity(ensemble).tolist()
    return record


def distance_record(distance: "rqoc.Distance") -> Record:
    return {"diamond_distance": distance.value, "lower": distance.lower, "upper": distance.upper}


def comparison(columns: Mapping[str, Record]) -> list[str]:
    """Records side by side, under their headings."""
    cells = [_cells(record) for record in columns.values()]
    return table([["", *columns], *([label, *(each[label] for each in cells)] for label in cells[0])])


def ratio(larger: float, smaller: float) -> float | None:
    return larger / smaller if smaller > 0 else None


def times(factor: float | None) -> str:
    """A ratio in words."""
    if factor is None or factor >= 1e6:
        return "over a million times"
    return f"{factor:,.0f} times" if factor >= 100 else f"{factor:#.3g} times"


def rounded(bound: float, direction: str) -> str:
    """Six digits of a bound, rounded outwards so that it still holds."""
    return f"{float(decimal.Context(6, direction).create_decimal(bound)):.6g}"


def _cells(record: Record) -> dict[str, str]:
    cells = {
        "branches": str(record["branches"]),
        "ε": f"{record['diamond_distance']:.6g}",
        "  at least": rounded(record["lower"], decimal.ROUND_FLOOR),
        "  at most": rounded(record["upper"], decimal.ROUND_CEILING),
    }
    if "without_decoherence" in record:
        cells["ε without decoherence"] = f"{record['without_decoherence']['diamond_distance']:.6g}"
    cells |= {name: f"{record[name]:.6g}" for name in ("infidelity", "leakage")}
    for index, size in enumerate(record.get("noise_sensitivity", [])):
        cells[f"dε/dη of noise[{index}]"] = f"{size:.3g}"
    return cells
