"""Fails the run if a symbolic check does not give its expected verdict."""

from pathlib import Path

from rqoc_paper.stages.reporting import check_verdicts


def run(*, rows: Path, checked: Path) -> None:
    check_verdicts.run(rows=rows, is_papers=False, checked=checked)
