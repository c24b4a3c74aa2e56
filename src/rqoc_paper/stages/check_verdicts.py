"""Fails the run if a verdict is not the expected one. It is a job apart, so that the table stays."""

import sys
from pathlib import Path

from rqoc.files.atomic import write_text
from rqoc_paper.tables import read_csv


def run(inputs: list[Path], outputs: list[Path], *, is_papers: bool, table: str) -> None:
    """Symbolic verdicts hold under any config; the others are expected of the paper's alone."""
    binding = [row for row in read_csv(inputs[0]) if is_papers or row["kind"] == "symbolic"]
    surprises = [
        f"  {row['id']}: {row['verdict']!r}, where {row['expected']!r} was expected. Measured: "
        f"{row['measured']}"
        for row in binding
        if row["verdict"] != row["expected"]
    ]
    if surprises:
        sys.exit("\n".join([f"Unexpected verdicts; see {table}:", *surprises]))
    write_text(outputs[0], f"{len(binding)} verdicts are as expected.\n")
