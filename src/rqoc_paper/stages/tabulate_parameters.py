"""The table of all parameters."""

from pathlib import Path

from rqoc_paper.markup import write_all_forms
from rqoc_paper.tables import Row


def run(_: list[Path], outputs: list[Path], *, rows: list[Row]) -> None:
    write_all_forms(outputs, rows)
