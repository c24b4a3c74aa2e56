"""Whether published files and recomputed ones agree to rounding, cell by cell."""

import csv
import itertools
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

# The solvers behind ε stop within this share of it, at a point that depends on the processor.
RELATIVE = 1e-5
# What stepping through a pulse gathers. It is allowed only on a machine that rounds unlike the publisher's.
ABSOLUTE = 1e-12
_PICTURES = (".pdf", ".png")
_LABELS = 3  # the leading cells by which a row is named


class Fault(NamedTuple):
    file: str
    what: str

    def __str__(self) -> str:
        return f"{self.file}: {self.what}"


class Outcome(NamedTuple):
    values: int
    faults: list[Fault]
    rounds_alike: bool


class _Pair(NamedTuple):
    """One value on both sides: two numbers, or two texts."""

    where: str
    published: str | float
    recomputed: str | float

    def agrees(self, relative: float, absolute: float) -> bool:
        if isinstance(self.published, str) or isinstance(self.recomputed, str):
            return self.published == self.recomputed
        return math.isclose(self.published, self.recomputed, rel_tol=relative, abs_tol=absolute)


def compared(published: Mapping[str, Path], recomputed: Mapping[str, Path]) -> Outcome:
    """Both map a file's name to its path."""
    faults = [Fault(name, "it is not published") for name in recomputed if name not in published]
    faults += [Fault(name, "no stage makes it") for name in published if name not in recomputed]
    pairs = {
        name: list(_pairs(published[name], path)) for name, path in recomputed.items() if name in published
    }
    unequal = {name: [pair for pair in own if not pair.agrees(0, 0)] for name, own in pairs.items()}
    # Another processor changes last digits everywhere. One file alone may just have been saved again.
    rounds_alike = sum(any(pair.agrees(RELATIVE, 0) for pair in own) for own in unequal.values()) <= 1
    faults += [
        Fault(name, f"{pair.where} is published as {pair.published!r:.200}, but is {pair.recomputed!r:.200}")
        for name, own in unequal.items()
        for pair in own
        if not pair.agrees(RELATIVE, 0 if rounds_alike else ABSOLUTE)
    ]
    return Outcome(sum(map(len, pairs.values())), faults, rounds_alike)


def _pairs(published: Path, recomputed: Path) -> Iterator[_Pair]:
    if published.suffix == ".csv":
        yield from _cells(published, recomputed)
    elif published.suffix == ".npz":
        yield from _arrays(published, recomputed)
    elif published.suffix not in _PICTURES:
        for number, texts in enumerate(itertools.zip_longest(_lines(published), _lines(recomputed)), 1):
            yield _Pair(f"line {number}", *(text if text is not None else "missing" for text in texts))


def _lines(path: Path) -> list[str]:
    return path.read_text("utf-8", "replace").splitlines(keepends=True)


def _cells(published: Path, recomputed: Path) -> Iterator[_Pair]:
    old, new = (list(csv.reader(_lines(path))) for path in (published, recomputed))
    yield _Pair("the number of lines", len(old), len(new))
    for number, (old_row, row) in enumerate(zip(old, new, strict=False), 1):
        labels = ", ".join(f"{key} = {cell:.60}" for key, cell in zip(new[0][:_LABELS], row, strict=False))
        for column, *cells in itertools.zip_longest(new[0], old_row, row, fillvalue="missing"):
            where = f"{column} in line {number} ({labels})" if number > 1 else "the heading"
            yield _Pair(where, *map(_value, cells))


def _value(text: str) -> str | float:
    try:
        return float(text) if math.isfinite(float(text)) else text
    except ValueError:
        return text


def _arrays(published: Path, recomputed: Path) -> Iterator[_Pair]:
    """An ensemble that a stage derives, as by symmetry. Of each array, the entry that differs most."""
    if published.read_bytes() == recomputed.read_bytes():
        return
    with np.load(published, allow_pickle=False) as old, np.load(recomputed, allow_pickle=False) as new:
        shapes = (str({name: file[name].shape for name in sorted(file)}) for file in (old, new))
        yield (layout := _Pair("the list of arrays", *shapes))
        for name in new if layout.agrees(0, 0) else ():
            if new[name].dtype.kind == "U":
                yield _Pair(name, str(old[name]), str(new[name]))
                continue
            was, now = (np.ravel(file[name]).astype(complex).view(float) for file in (old, new))
            worst = np.argmax(np.abs(was - now) - RELATIVE * np.abs(now))
            yield _Pair(f"entry {worst // 2} of {name}", float(was[worst]), float(now[worst]))
