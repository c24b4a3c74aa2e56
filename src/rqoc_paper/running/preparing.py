"""What the Snakefile does before any job, so that plain `snakemake` reruns what `./reproduce` would."""

import functools
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rqoc.files.atomic import write_text
from rqoc_paper.project import STATE
from rqoc_paper.running.undocumented import has_record, is_main_process, is_output, name_python_plainly

# An input of every rule that has no other, as only a rule with an input can be out of date by its age.
ORIGIN = os.fspath(STATE / "origin")
# The time given to an output that is not to be trusted. Snakemake would take 0 for no time at all.
LONG_AGO = 86_400
_NOT_OUTPUTS = ("benchmarks", "logs", "published")


@functools.cache
def output_folder() -> Path:
    """Where the Snakefile works. Snakemake may have left it again when the console hears of the run."""
    return Path.cwd()


def prepare(workflow: Any) -> None:
    """In the output folder: make `python` this Python, and have each output without a record remade."""
    folder = output_folder()
    os.environ["PATH"] = os.pathsep.join([os.fspath(Path(sys.executable).parent), *os.get_exec_path()])
    name_python_plainly()
    if not is_main_process(workflow):
        return
    if not Path(ORIGIN).exists() or Path(ORIGIN).stat().st_mtime <= LONG_AGO:
        write_text(ORIGIN, "")
    for output in _files():
        if not has_record(folder, output) and is_output(workflow, output):
            os.utime(output, (LONG_AGO, LONG_AGO))


def _files() -> Iterator[Path]:
    for entry in [*Path().glob("results/*"), *Path().glob("figures/*")]:
        if entry.name not in _NOT_OUTPUTS:
            yield from (path for path in (entry, *entry.rglob("*")) if path.is_file())
