"""Tidying up after a run that was killed or ran out of space."""

import base64
import json
import os
from collections.abc import Iterator
from pathlib import Path

from rqoc.files.atomic import write_text
from rqoc_paper.project import STATE

_TEMPORARY = f".*.{'[0-9a-f]' * 12}.tmp"
_NOT_OUTPUTS = ("logs", "published", "timings")


def tidy(folder: Path) -> None:
    """Delete half-written files, and have Snakemake remake each output of which it has no whole record.

    It writes records in place, and takes a file without one for fresh whatever has changed since.
    """
    for name in ("results", "figures"):
        for temporary in (folder / name).rglob(_TEMPORARY):
            temporary.unlink()
    longest = os.pathconf(folder / STATE, "PC_NAME_MAX") or 255
    for output in _outputs(folder):
        record = _record_name(output, longest)
        if not _is_whole(folder / STATE / "metadata" / record):
            marker = folder / STATE / "incomplete" / record
            if not _is_whole(marker):
                write_text(marker, json.dumps({"external_jobid": None}))


def _outputs(folder: Path) -> Iterator[Path]:
    for entry in [*folder.glob("results/*"), *folder.glob("figures/*")]:
        if entry.name not in _NOT_OUTPUTS:
            yield from (path.relative_to(folder) for path in (entry, *entry.rglob("*")) if path.is_file())


def _record_name(output: Path, longest: int) -> Path:
    """As Snakemake has it: the path in base 64, cut into folders if it is too long for one name."""
    text = base64.urlsafe_b64encode(os.fsencode(output)).decode()
    *folders, name = (text[start : start + longest - 1] for start in range(0, len(text), longest - 1))
    return Path(*(f"@{part}" for part in folders), name)


def _is_whole(record: Path) -> bool:
    try:
        return bool(json.loads(record.read_bytes()))
    except (FileNotFoundError, ValueError):
        return False
