"""A problem file's ensembles, by duration."""

from pathlib import Path

from rqoc_paper.formats.tables import write_csv
from rqoc_paper.systems.measures import FLOOR_COLUMNS, errors_of, floors_of


def run(*, ensembles: list[Path], floors: list[Path], table: Path) -> None:
    rows = [errors_of(path) | floors_of(path, floor) for path, floor in zip(ensembles, floors, strict=True)]
    write_csv(table, rows, ["duration", "lower", "upper", "leakage", *FLOOR_COLUMNS])
