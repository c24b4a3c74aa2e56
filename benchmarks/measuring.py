"""Timing, and printing what was timed."""

import timeit
from collections.abc import Callable, Iterable, Sequence


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The best of several runs, each of enough calls to last 0.2 s."""
    timer = timeit.Timer(work)
    calls, first = timer.autorange()
    return min([first, *timer.repeat(repeats - 1, calls)]) / calls


def require(agrees: object, what: str) -> None:
    if not agrees:
        raise SystemExit(f"The answers disagree: {what}")


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(columns) + " |\n" + "|---" * len(columns) + "|")
    for row in rows:
        cells = (f"{float(f'{cell:.3g}'):g}" if isinstance(cell, float) else str(cell) for cell in row)
        print("| " + " | ".join(cells) + " |", flush=True)
