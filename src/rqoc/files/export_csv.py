"""An ensemble as a folder: one CSV for each branch, and a JSON manifest."""

import csv
import io
import json
import os
import re
import shutil
from pathlib import Path
from typing import Any

from rqoc.files.atomic import WriteError, reporting_failure, temporary_beside, write_new
from rqoc.files.ensemble_metadata import describe_problem, plain
from rqoc.model.arrays import Reals
from rqoc.model.ensemble import Ensemble
from rqoc.model.problem import Problem

MANIFEST = "manifest.json"
_FORMAT = "rqoc-csv"
_BRANCH_FILE = re.compile(r"branch_[0-9]+\.csv")


def export_csv(ensemble: Ensemble, folder: str | Path) -> None:
    """Write `branch_K.csv` for each branch and `manifest.json`, all of them or none.

    An earlier export in the folder is replaced. Any other file is left alone, and is an error if in the way.
    """
    digits = len(str(ensemble.branches - 1))
    names = [f"branch_{branch:0{digits}}.csv" for branch in range(ensemble.branches)]
    manifest = json.dumps(_manifest(ensemble, names), indent=2) + "\n"
    with reporting_failure(folder):
        target = Path(os.path.realpath(folder))
        if target.exists() and not target.is_dir():
            raise WriteError(f"{folder}: is a file; give the name of a folder")
        earlier = _earlier_export(target)
        for name in (*names, MANIFEST):
            if name not in earlier and os.path.lexists(target / name):
                raise WriteError(
                    f"{Path(folder) / name}: is not from an earlier export; move it or choose another folder"
                )
        is_new = not target.exists()
        staging = temporary_beside(target if is_new else target / "export")
        try:
            staging.mkdir(parents=True)
            for name, pulse in zip(names, ensemble.amplitudes, strict=True):
                write_new(staging / name, _branch_csv(ensemble.problem, pulse).encode())
            write_new(staging / MANIFEST, manifest.encode())
            if is_new:
                staging.rename(target)
            else:
                _swap(staging, target, earlier, [*names, MANIFEST])
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def csv_header(problem: Problem) -> list[str]:
    """The first row of a branch's file."""
    return ["step", "time", *map(_as_text, problem.names)]


def _as_text(name: str) -> str:
    """Mark with an apostrophe what a spreadsheet would take for a formula, a number or a truth value."""
    is_word = name[0].isalpha() and name.lower() not in ("true", "false")
    return name if is_word else f"'{name}"


def _branch_csv(problem: Problem, pulse: Reals) -> str:
    text = io.StringIO()
    header = csv_header(problem)
    # Where the semicolon separates cells, one left unquoted would start a cell that could be a formula.
    has_semicolon = any(";" in name for name in header)
    csv.writer(
        text, lineterminator="\n", quoting=csv.QUOTE_ALL if has_semicolon else csv.QUOTE_MINIMAL
    ).writerow(header)
    # Floats are written with the shortest digits that read back as the same double.
    rows = ([step, step * problem.step_duration, *row] for step, row in enumerate(pulse.tolist()))
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _manifest(ensemble: Ensemble, files: list[str]) -> dict[str, Any]:
    problem = ensemble.problem
    return {
        "format": _FORMAT,
        "format_version": 1,
        "files": files,
        "probabilities": ensemble.probabilities.tolist(),
        "duration": problem.duration,
        "steps": problem.steps,
        "step_duration": problem.step_duration,
        "order": "Step 0 acts first. Each row is held for step_duration, starting at its time.",
        "columns": ["step", "time", *problem.names],
        **describe_problem(problem),
        "metadata": plain(ensemble.metadata),
    }


def _earlier_export(folder: Path) -> list[str]:
    """The files that an earlier export wrote, its manifest first. Only its own list proves which they are."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["format"] != _FORMAT:
            return []
        listed = [name for name in manifest["files"] if _BRANCH_FILE.fullmatch(name)]
    except (OSError, ValueError, TypeError, KeyError, RecursionError):
        return []
    return [MANIFEST, *(name for name in dict.fromkeys(listed) if (folder / name).is_file())]


def _swap(staging: Path, target: Path, old: list[str], new: list[str]) -> None:
    """Move the old files out and the new ones in, and undo it all on a failure.

    The manifest leaves first and arrives last, so even after a power cut none describes a mixture.
    """
    moves = [(target / name, staging / f"old_{name}") for name in old]
    moves += [(staging / name, target / name) for name in new]
    begun = []
    try:
        for source, destination in moves:
            begun.append((source, destination))
            source.rename(destination)
    except BaseException:
        for source, destination in reversed(begun):
            if not os.path.lexists(source):
                destination.rename(source)
        raise
