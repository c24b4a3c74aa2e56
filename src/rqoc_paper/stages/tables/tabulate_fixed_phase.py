"""The error of R-GRAPE when it is aimed at one global phase."""

from pathlib import Path

from rqoc_paper.formats.tables import write_csv
from rqoc_paper.systems.measures import ERROR_COLUMNS, errors_of


def run(*, ensemble: Path, table: Path) -> None:
    write_csv(table, [errors_of(ensemble)], ["duration", "method", *ERROR_COLUMNS])
