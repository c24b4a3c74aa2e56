"""The symbolic checks."""

from pathlib import Path

from rqoc_paper.symbolic.catalogue import symbolic_rows
from rqoc_paper.tables import write_csv


def run(_: list[Path], outputs: list[Path]) -> None:
    write_csv(outputs[0], symbolic_rows())
