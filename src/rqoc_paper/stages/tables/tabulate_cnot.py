"""The CNOT table: the paper's methods and ours."""

from pathlib import Path

from rqoc_paper.formats.tables import write_csv
from rqoc_paper.systems.measures import ERROR_COLUMNS, errors_of


def run(*, ensembles: list[Path], table: Path) -> None:
    write_csv(table, map(errors_of, ensembles), ["duration", "method", *ERROR_COLUMNS])
