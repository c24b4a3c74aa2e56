"""The robust CNOTs under draws of noise that the optimiser never saw, below the boundary protocols."""

from pathlib import Path

from rqoc.files.ensemble_file import load_ensemble
from rqoc_paper.formats.tables import read_csv, write_csv
from rqoc_paper.systems.models import Values
from rqoc_paper.systems.noise import unprotected_rows


def run(*, boundary: Path, ensembles: list[Path], noise: Values, seed: int, table: Path) -> None:
    rows = [
        row for path in ensembles for row in unprotected_rows(path.stem, load_ensemble(path), noise, seed)
    ]
    write_csv(table, [*read_csv(boundary), *rows])
