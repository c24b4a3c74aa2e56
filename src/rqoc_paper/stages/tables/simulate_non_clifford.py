"""The robust controlled-S, which no boundary twirl can protect, under the same draws of noise."""

from pathlib import Path

from rqoc.files.ensemble_file import load_ensemble
from rqoc_paper.formats.tables import write_csv
from rqoc_paper.systems.models import Values
from rqoc_paper.systems.noise import unprotected_rows


def run(*, ensembles: list[Path], noise: Values, seed: int, table: Path) -> None:
    rows = [
        row for path in ensembles for row in unprotected_rows(path.stem, load_ensemble(path), noise, seed)
    ]
    write_csv(table, rows)
