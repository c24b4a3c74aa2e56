"""Splitting delimited text into rows and numbers, as spreadsheets and labs write them."""

import csv
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rqoc.model.arrays import Reals
from rqoc.model.errors import InputError

_NUMBER = re.compile(r"[-+−]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][-+−]?[0-9]+)?")
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2},[0-9]{3}")
_SPELLING = str.maketrans({",": ".", "−": "-", "d": "e", "D": "e"})
_NUMBERS_ONLY = re.compile(r"""[-+−.,;|"'\s]*[0-9][-+−.,;|"'\s0-9eEdD]*""")
_FAILED_FORMULA = re.compile(r"#N/A|#[A-Z/0]+[!?]")
# A word, with the unit in brackets that may follow it.
_WORD = re.compile(r'"([^"]*)"|(\S+(?:\s+[(\[][^)\]]*[)\]])?)')


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith(("#", "%", "//")) and not _FAILED_FORMULA.fullmatch(self.cells[0])


def split_rows(text: str, limit: int, delimiter: str | None = None) -> list[Row]:
    """The first `limit` rows that hold anything, with cells trimmed and empty ones at the end dropped."""
    delimiter = delimiter or find_delimiter(text)
    rows = (Row(number, split_cells(line, delimiter)) for number, line in _lines(text))
    return list(itertools.islice((row for row in rows if row.cells), limit))


def find_delimiter(text: str) -> str:
    """What separates the cells, judged by the rows of numbers, since a title may hold any punctuation."""
    lines = [line.strip() for _, line in itertools.islice(_lines(text), 200)]
    sample = [line for line in lines if _NUMBERS_ONLY.fullmatch(line)] or lines
    for delimiter in ";\t|":
        if sum(delimiter in line for line in sample) > len(sample) / 2:
            return delimiter
    # A space between two digits cannot follow a separating comma, so any commas there are decimal ones.
    spaced = sum(bool(re.search(r'[0-9.]"? +"?[-+−.0-9]', line)) for line in sample)
    return " " if spaced > len(sample) / 2 else ","


def split_cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        cells = [quoted or word for quoted, word in _WORD.findall(line)]
    else:
        try:
            cells = [
                cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            ]
        except csv.Error:
            cells = [line]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def read_numbers(rows: Sequence[Row], columns: Sequence[int]) -> Reals:
    """(rows, columns) finite numbers, written with decimal points or with decimal commas throughout."""
    cells = [(row.line, column, cell_of(row, column)) for row in rows for column in columns]
    values = np.empty(len(cells))
    for index, (line, column, cell) in enumerate(cells):
        values[index] = float(cell.translate(_SPELLING)) if is_number(cell) else math.nan
        if not math.isfinite(values[index]):
            raise InputError(
                f"line {line}, column {column + 1}: expected a finite real number, got "
                f"{f'{cell!r:.40}' if cell else 'an empty cell'}; write digits alone, with no unit or "
                "thousands separator"
            )
    commas = [(line, cell) for line, _, cell in cells if "," in cell]
    has_points = any("." in cell for _, _, cell in cells)
    if commas and (has_points or all(_THOUSANDS.fullmatch(cell) for _, cell in commas)):
        line, cell = commas[0]
        raise InputError(
            f"line {line}: the comma in {cell!r} could mark decimals or thousands; "
            "write every number with a decimal point and no thousands separator"
        )
    return values.reshape(len(rows), len(columns))


def cell_of(row: Row, column: int) -> str:
    # A spreadsheet marks a number that is stored as text with an apostrophe.
    return row.cells[column].strip("'") if column < len(row.cells) else ""


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, match in enumerate(re.finditer(r"^.*$", text, re.MULTILINE), 1):
        if match[0].strip():
            yield number, match[0]
