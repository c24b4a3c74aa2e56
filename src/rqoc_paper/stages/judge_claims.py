"""Every claim's verdict, from the symbolic checks and this run's tables."""

from pathlib import Path
from typing import Any

from rqoc_paper.claims import benchmark, extensions, robustness, theory
from rqoc_paper.claims.claim import claims_of
from rqoc_paper.claims.evidence import Evidence
from rqoc_paper.markup import write_all_forms
from rqoc_paper.tables import read_csv, write_csv

COLUMNS = ("id", "source", "statement", "kind", "measured", "criterion", "verdict")
CLAIMS = claims_of([theory, benchmark, robustness, extensions])


def run(inputs: list[Path], outputs: list[Path], *, config: dict[str, Any], papers: dict[str, Any]) -> None:
    """The last output also has each claim's expected verdict."""
    symbolic, *tables = inputs
    evidence = Evidence({path.stem: path for path in tables}, config, papers)
    rows = read_csv(symbolic) + [claim.row(evidence) for claim in CLAIMS]
    write_all_forms(outputs[:-1], rows, COLUMNS)
    write_csv(outputs[-1], rows)
