"""Every claim's verdict, from the symbolic checks and this run's tables."""

from pathlib import Path
from typing import Any

from rqoc_paper.claims.catalogue import CLAIMS, in_order
from rqoc_paper.claims.evidence import Evidence
from rqoc_paper.formats.tables import read_csv, write_csv

COLUMNS = ("id", "source", "statement", "kind", "measured", "criterion", "verdict")


def run(
    *,
    symbolic: Path,
    tables: list[Path],
    settings: dict[str, Any],
    papers: dict[str, Any],
    table: Path,
    rows: Path,
) -> None:
    """`rows` is the table with each claim's expected verdict."""
    evidence = Evidence({path.stem: path for path in tables}, settings, papers)
    judged = in_order(read_csv(symbolic) + [claim.row(evidence) for claim in CLAIMS])
    write_csv(table, judged, COLUMNS)
    write_csv(rows, judged)
