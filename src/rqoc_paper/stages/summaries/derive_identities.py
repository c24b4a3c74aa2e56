"""The symbolic checks."""

from pathlib import Path

from rqoc_paper.formats.tables import write_csv
from rqoc_paper.symbolic.catalogue import symbolic_rows


def run(*, rows: Path) -> None:
    write_csv(rows, symbolic_rows())
