"""The table of all parameters."""

from pathlib import Path
from typing import Any

from rqoc_paper.config.loading import parameter_rows
from rqoc_paper.config.settings import Settings
from rqoc_paper.formats.tables import write_csv


def run(*, settings: dict[str, Any], table: Path) -> None:
    write_csv(table, parameter_rows(Settings(output_dir=".", **settings)))
