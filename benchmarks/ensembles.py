"""`rqoc.optimize` for the CNOT, over three seeds, against the lowest floor that any of them found"""

import time

from measuring import table
from systems import cnot

import rqoc

_CASES = [(0.5, 4), (0.7, 4), (0.8, 4), (0.85, 4), (0.87, 4), (0.8, 2), (0.86, 2)]


def run() -> None:
    table(
        ["T", "Branches", "Floor", "Best ε/floor", "Worst ε/floor", "Longest, s"],
        (_row(*case) for case in _CASES),
    )


def _row(duration: float, branches: int) -> list[object]:
    results, times = [], []
    for seed in range(3):
        began = time.perf_counter()
        results.append(rqoc.optimize(cnot(duration), branches, seed=seed))
        times.append(time.perf_counter() - began)
    floor = min(result.floor for result in results)
    ratios = [result.distance.upper / floor for result in results]
    return [duration, branches, f"{floor:.4g}", f"{min(ratios):.3f}", f"{max(ratios):.3f}", max(times)]
