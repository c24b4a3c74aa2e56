"""Runs one job: `python -m rqoc_paper.job DESCRIPTION --inputs ... --outputs ...`.

A stage is a module in `stages` with `run(inputs, outputs, **arguments)`. `wiring.job` writes the description.
"""

import argparse
import contextlib
import fcntl
import importlib
import json
import resource
import signal
import sys
import time
from pathlib import Path

from rqoc.files.atomic import write_text
from rqoc.model.errors import InputError, SolverError
from rqoc_paper.project import JOBS_LOCK, STATE, TIMINGS
from rqoc_paper.startup import importing


def main() -> None:
    # The library would answer Ctrl-C with its best so far, which must never pass for a finished result.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    parser = argparse.ArgumentParser()
    parser.add_argument("description", type=json.loads)
    parser.add_argument("--inputs", nargs="*", type=Path)
    parser.add_argument("--outputs", nargs="*", type=Path)
    options, started = parser.parse_args(), time.perf_counter()
    stage = options.description["stage"]
    inputs = [path for path in options.inputs if not path.is_relative_to(STATE)]
    with JOBS_LOCK.open("a") as lock:
        # If Snakemake is killed, its next run waits on this for us. Some cluster file systems have no locks.
        with contextlib.suppress(OSError):
            fcntl.flock(lock, fcntl.LOCK_SH)
        try:
            with importing():
                module = importlib.import_module(f"rqoc_paper.stages.{stage}")
            module.run(inputs, options.outputs, **options.description["arguments"])
            if options.outputs:
                _record(stage, options.outputs[0], time.perf_counter() - started)
        except (InputError, SolverError) as error:
            sys.exit(f"{stage}: {error}")


def _record(stage: str, output: Path, seconds: float) -> None:
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    timing = {"stage": stage, "seconds": round(seconds, 2), "megabytes": round(megabytes)}
    write_text(TIMINGS / f"{output}.json", json.dumps(timing))


if __name__ == "__main__":
    main()
