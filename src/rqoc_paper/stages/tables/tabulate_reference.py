"""The error of the CNOT between the boundary pulses, which should be exact."""

from pathlib import Path

from rqoc_paper.formats.tables import write_csv
from rqoc_paper.systems.measures import ERROR_COLUMNS, errors_of


def run(*, pulse: Path, table: Path) -> None:
    write_csv(table, [errors_of(pulse)], ["duration", *ERROR_COLUMNS])
