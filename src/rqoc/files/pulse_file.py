"""Reading a lab's own pulse from CSV or .npy."""

import re
import warnings
from pathlib import Path

import numpy as np

from rqoc.files.export_csv import csv_header
from rqoc.files.npy import read_npy
from rqoc.files.pulse_columns import (
    Column,
    amplitude_scale,
    check_times,
    counts_steps,
    find_axes,
    find_control,
    split_unit,
)
from rqoc.files.reading import blaming
from rqoc.files.table import Row, is_number, read_numbers, split_cells, split_rows
from rqoc.files.text import read_text
from rqoc.model.arrays import Reals, as_reals
from rqoc.model.errors import InputError, InputNotice
from rqoc.model.limits import MAX_CONTROLS, MAX_STEPS
from rqoc.model.problem import Problem

_MAX_TITLE_ROWS = 200
_MAX_ROWS = 2 * MAX_STEPS


def load_pulse(path: str | Path, problem: Problem) -> Reals:
    """The (N, m) amplitudes in a file with a row for each step, in the problem's units and order.

    Columns are matched by name if there is a header, and else by position. Bounds are not checked.
    """
    suffix = Path(path).suffix.lower()
    if suffix == ".npy":
        array = as_reals(read_npy(path, MAX_STEPS * (MAX_CONTROLS + 1)), str(path))
        with blaming(path):
            return np.array(_from_array(array, problem, str(path)), order="C")
    if suffix in (".npz", ".xls", ".xlsx", ".ods", ".mat"):
        raise InputError(f"{path}: a pulse cannot be read from {suffix}; save it as CSV or .npy")
    text = read_text(path)
    with blaming(path):
        return np.ascontiguousarray(_from_text(text, problem, str(path)))


def _from_array(array: Reals, problem: Problem, source: str) -> Reals:
    steps, controls = problem.steps, len(problem.names)
    if array.shape == (1, steps, controls) or (array.shape == (steps,) and controls == 1):
        return array.reshape(steps, controls)
    if array.shape == (controls, steps) and controls != steps:
        warnings.warn(f"{source}: read as one row for each control", InputNotice, stacklevel=3)
        return array.T
    if array.ndim != 2 or len(array) != steps:
        raise InputError(
            f"expected {steps} steps by {controls} control(s), got shape {array.shape}; "
            "give one row for each step, or change steps in the problem"
        )
    if array.shape[1] == controls:
        return array
    if array.shape[1] != controls + 1 or not (array[1:, 0] > array[:-1, 0]).all():
        raise InputError(
            f"expected {controls} column(s), or a column of rising times and {controls} more, got "
            f"{array.shape[1]}; give the columns {', '.join(problem.names)}, with decimal points, and name "
            "them in a header if there are others"
        )
    if not counts_steps(array[:, 0]):
        check_times(array[:, 0], None, problem, source)
    return array[:, 1:]


def _from_text(text: str, problem: Problem, source: str) -> Reals:
    rows = split_rows(text, _MAX_ROWS)
    if len(rows) == _MAX_ROWS:
        raise InputError(f"the rows are past the limit of {MAX_STEPS:,} steps; give one row for each step")
    controls = len(problem.names)
    for index, row in enumerate(rows[:_MAX_TITLE_ROWS]):
        if index and all(map(is_number, row.cells)):
            break
        below = rows[index + 1 : index + 2]
        for headings in _readings(row, len(below[0].cells) if below else 0):
            if columns := _named_columns(headings, problem, row.line):
                if len(headings) == 1:
                    # In a single column, a comma can only be a decimal one.
                    rows = [later for later in split_rows(text, _MAX_ROWS, ";") if later.line >= row.line]
                body = [later for later in rows if later.line > row.line and not later.is_comment]
                return _from_named(headings, columns, body, problem, source)
    start = next((index for index, row in enumerate(rows) if _is_data(row)), None)
    if start is None:
        raise InputError(
            "holds no rows of numbers; give one row for each step and one column for each control"
        )
    body = [row for row in rows[start:] if not row.is_comment]
    width = len(body[0].cells)
    for row in rows[:start][:_MAX_TITLE_ROWS]:
        headings = _readings(row, width)[-1]
        if controls == 1 and len(headings) == width and (column := _only_column(headings)):
            return _from_named(headings, [column], body, problem, source)
        _refuse_other_header(row, headings, width, problem)
    _check_widths(body, width)
    return _from_array(read_numbers(body, range(width)), problem, source)


def _is_data(row: Row) -> bool:
    numbers = sum(is_number(cell) or cell.lower() in ("", "nan", "inf", "-inf") for cell in row.cells)
    return not row.is_comment and 2 * numbers > len(row.cells) and any(map(is_number, row.cells))


def _readings(row: Row, width: int) -> list[list[str]]:
    """The headings that a row may hold. numpy.savetxt writes them as a comment, spaced as they were typed."""
    if not row.is_comment:
        return [row.cells]
    first = row.cells[0].lstrip("#%/ ")
    cells = [first, *row.cells[1:]] if first or len(row.cells) == width else row.cells[1:]
    words = split_cells(re.sub("[,;]", " ", " ".join(cells)), " ")
    return [headings for headings in (cells, words) if len(headings) == width] or [[]]


def _named_columns(headings: list[str], problem: Problem, line: int) -> list[Column] | None:
    """The column of each control, if the headings name them all."""
    # An export is known by its whole header, as a control may itself be called "time".
    if headings == [heading.strip() for heading in csv_header(problem)]:
        return [Column(position) for position in range(2, len(headings))]
    found = [find_control(name, headings, problem.names) for name in problem.names]
    if not all(found):
        return None
    for name, columns in zip(problem.names, found, strict=True):
        if len(columns) > 1 or found.count(columns) > 1:
            raise InputError(
                f"line {line}: it is unclear which column is control {name!r}; name each control once, "
                "spelt as in the problem"
            )
    return [columns[0] for columns in found]


def _only_column(headings: list[str]) -> Column | None:
    """With one control, the one column that is not an axis is that control, whatever it is called."""
    times, steps = find_axes(headings)
    rest = set(range(len(headings))) - {column.position for column in times + steps}
    if len(rest) != 1:
        return None
    return Column(position := rest.pop(), split_unit(headings[position])[1])


def _refuse_other_header(row: Row, headings: list[str], width: int, problem: Problem) -> None:
    """Never fall back on positions under a header, whose order may not be the problem's."""
    if len(headings) == width and not row.is_comment and any(map(is_number, headings)):
        # More likely a first step with a bad cell, which this names.
        read_numbers([row], range(width))
    missing = [name for name in problem.names if not find_control(name, headings, problem.names)]
    if len(headings) == width > 1 and (not row.is_comment or len(missing) < len(problem.names)):
        raise InputError(
            f"line {row.line}: no column is named {missing[0]!r} among {', '.join(headings):.200}; name the "
            f"columns {', '.join(problem.names)}, or remove the header to have them read in that order"
        )


def _from_named(
    headings: list[str], columns: list[Column], body: list[Row], problem: Problem, source: str
) -> Reals:
    units: dict[int, str] = {}
    if len(body) > problem.steps and not any(map(is_number, body[0].cells)):
        units = {position: cell.strip("()[]-– ") for position, cell in enumerate(body[0].cells)}
        body = body[1:]
    _check_widths(body, len(headings), may_be_short=True)
    used = [column.position for column in columns]
    times, steps = ([axis for axis in axes if axis.position not in used] for axes in find_axes(headings))
    # A column without a heading is an index only if it is filled.
    steps = [axis for axis in steps if body and "".join(body[0].cells[axis.position : axis.position + 1])]
    values = read_numbers(body, used + [axis.position for axis in times + steps])
    if len(body) != problem.steps:
        raise InputError(
            f"has {len(body)} rows of numbers, and the problem has {problem.steps} steps; "
            "give one row for each step, or change steps in the problem"
        )
    for axis, column in zip(times + steps, values.T[len(used) :], strict=True):
        if axis in times:
            check_times(column, axis.unit or units.get(axis.position), problem, source)
        elif not (column[1:] > column[:-1]).all():
            raise InputError(
                f"column {axis.position + 1} does not count upwards; put the rows in order of time"
            )
    known = {*used, *(axis.position for axis in times + steps)}
    if ignored := [repr(heading) for i, heading in enumerate(headings) if heading and i not in known]:
        warnings.warn(
            f"{source}: no control is named {', '.join(ignored)}; ignored", InputNotice, stacklevel=4
        )
    scales = [
        amplitude_scale(column.unit or units.get(column.position), name, problem)
        for name, column in zip(problem.names, columns, strict=True)
    ]
    return values[:, : len(used)] * scales


def _check_widths(body: list[Row], width: int, may_be_short: bool = False) -> None:
    for row in body:
        if len(row.cells) > width or (len(row.cells) < width and not may_be_short):
            raise InputError(
                f"line {row.line}: has {len(row.cells)} cell(s) where {width} are expected; fill every "
                "column, and use decimal points if commas separate the cells"
            )
