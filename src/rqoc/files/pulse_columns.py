"""What the columns of a pulse file mean: which control, in what unit, and on what grid of times."""

import re
import warnings
from typing import NamedTuple

import numpy as np

from rqoc.files.units import TIME_UNITS, frequency_unit, seconds
from rqoc.model.arrays import Reals
from rqoc.model.errors import InputError, InputNotice
from rqoc.model.problem import Problem

_TIME_WORDS = ("t", "time", "times")
# The last two are what pandas calls its index.
_STEP_WORDS = ("step", "index", "sample", "k", "n", "", "unnamed: 0")
_WITH_UNIT = re.compile(r"(.*?)(?:[(\[/]([^()\[\]]*)[)\]]?|[_ ]([kmg]?hz|[pnuµμm]?s))", re.IGNORECASE)


class Column(NamedTuple):
    position: int
    unit: str | None = None


def find_control(name: str, headings: list[str], names: tuple[str, ...]) -> list[Column]:
    """The columns headed by a control's name: as it is spelt, else in any letter case or with a unit."""
    exact = [Column(i) for i, heading in enumerate(headings) if heading in (name.strip(), f"'{name}".strip())]
    if exact:
        return exact
    free = {i: split_unit(heading) for i, heading in enumerate(headings) if heading not in names}
    with_unit = [Column(i, unit) for i, (word, unit) in free.items() if word == name]
    return with_unit or [
        Column(i, unit if _folded(word) == _folded(name) else None)
        for i, (word, unit) in free.items()
        if _folded(name) in (_folded(word), _folded(headings[i]))
    ]


def find_axes(headings: list[str]) -> tuple[list[Column], list[Column]]:
    """The columns of times, and those of step numbers."""
    split = [(i, *split_unit(heading)) for i, heading in enumerate(headings)]
    times = [Column(i, unit) for i, word, unit in split if word.lower() in _TIME_WORDS]
    return times, [Column(i) for i, word, _ in split if word.lower() in _STEP_WORDS]


def amplitude_scale(unit: str | None, name: str, problem: Problem) -> float:
    """The factor from the unit that a column states to the problem's."""
    own = problem.amplitude_unit
    if not unit or own is None or unit == own:
        return 1.0
    try:
        theirs, ours = (seconds(TIME_UNITS[frequency_unit(text)]) or 1.0 for text in (unit, own))
    except InputError:
        raise InputError(
            f"column {name!r} is in {unit!r}, and the problem's amplitudes are in {own}; convert it to {own}"
        ) from None
    return ours / theirs


def counts_steps(values: Reals) -> bool:
    return values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def check_times(times: Reals, unit: str | None, problem: Problem, source: str) -> None:
    """Refuse times that are not the problem's steps, since the pulse would be played at another speed."""
    if len(times) < 2:
        return
    theirs, ours = seconds(unit), seconds(problem.time_unit)
    # Unless both units are known, any metric prefix may lie between them.
    scales = [theirs / ours] if theirs and ours else [1000.0**power for power in range(-4, 5)]

    def spaced_by(step: float) -> bool:
        # A quarter of a step allows for times that were rounded when they were saved.
        grid = step * np.arange(len(times))
        return any(np.abs((times - times[0]) * scale - grid).max() <= step / 4 for scale in scales)

    with np.errstate(over="ignore", invalid="ignore"):
        if spaced_by(problem.step_duration):
            return
        if spaced_by(problem.duration / (len(times) - 1)):
            warnings.warn(
                f"{source}: the times include both ends; each row is taken as one step of "
                f"{problem.step_duration:.6g}",
                InputNotice,
                stacklevel=2,
            )
            return
        gaps = np.diff(times)
    step = f"{problem.step_duration:.6g} {problem.time_unit or ''}".strip()
    raise InputError(
        f"the times advance by {gaps.min():.6g} to {gaps.max():.6g}{f' {unit}' if unit else ''}, and the "
        f"problem's step is {step}; give rows in order at equal steps and set duration to match, "
        "or remove the column of times"
    )


def split_unit(heading: str) -> tuple[str, str | None]:
    match = _WITH_UNIT.fullmatch(heading)
    return (match[1].strip(), (match[2] or match[3] or "").strip()) if match else (heading, None)


def _folded(name: str) -> str:
    return re.sub(r"[-_\s]+", " ", name.casefold()).strip()
