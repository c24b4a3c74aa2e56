"""One table from the rows that many jobs wrote."""

from pathlib import Path

from rqoc_paper.markup import write_all_forms
from rqoc_paper.tables import read_csv


def run(inputs: list[Path], outputs: list[Path], *, columns: list[str] | None = None, **_: str) -> None:
    write_all_forms(outputs, [row for path in inputs for row in read_csv(path)], columns)
