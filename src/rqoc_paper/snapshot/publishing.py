"""Copying a run's outputs into `figures/published` and `results/published`."""

import json
from pathlib import Path

from rqoc.files.atomic import write_bytes

MANIFEST = "results/manifest.json"


def published(snapshot: Path, output: str) -> Path:
    """Where the snapshot keeps an output: results/tables/x is results/published/tables/x."""
    top, *rest = Path(output).parts
    return snapshot.joinpath(top, "published", *rest)


def outputs_of(manifest: Path) -> list[str]:
    return list(json.loads(manifest.read_bytes())["sha256"])


def publish(run: Path, snapshot: Path) -> int:
    """Returns the number of files. The manifest goes last, so an interrupted copy is finished by the next."""
    outputs, old_manifest = outputs_of(run / MANIFEST), published(snapshot, MANIFEST)
    for output in set(outputs_of(old_manifest) if old_manifest.exists() else ()) - set(outputs):
        published(snapshot, output).unlink(missing_ok=True)
    for output in [*outputs, MANIFEST]:
        write_bytes(published(snapshot, output), (run / output).read_bytes())
    return len(outputs) + 1
