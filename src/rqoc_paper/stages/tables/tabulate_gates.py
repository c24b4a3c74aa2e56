"""The other gates beside their floors."""

from pathlib import Path

from rqoc_paper.formats.tables import write_csv
from rqoc_paper.systems.measures import FLOOR_COLUMNS, errors_of, floors_of
from rqoc_paper.systems.models import Values


def run(*, ensembles: list[Path], floors: list[Path], gates: Values, table: Path) -> None:
    rows = [
        case | errors_of(path) | floors_of(path, floor)
        for case, path, floor in zip(gates["cases"], ensembles, floors, strict=True)
    ]
    write_csv(table, rows, ["target", "drift", "duration", *FLOOR_COLUMNS])
