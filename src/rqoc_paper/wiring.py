"""What the rules use to describe their jobs."""

import json
import os
import re
import shlex
import sys
import uuid
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from rqoc.files.atomic import write_text
from rqoc.files.yaml_file import read_yaml
from rqoc.model.errors import InputError
from rqoc_paper.fingerprint import code_fingerprint, digest
from rqoc_paper.project import ROOT, STATE

PYTHON = shlex.quote(sys.executable)
# Snakemake fills in PYTHON when the job runs, so that moving the checkout is no change of code.
RUN = "{PYTHON} -m rqoc_paper.job {params:q} --inputs {input:q} --outputs {output:q} > {log:q} 2>&1"
# Memory in MB and run time in minutes, with room for a slow node and for compiling the kernel.
SHORT = {"mem_mb": 1000, "runtime": 5}
LONG = {"mem_mb": 1000, "runtime": 20}


def job(stage: str, **settings: Any) -> Callable[[Mapping[str, str]], str]:
    """A rule's one param: its stage, that stage's code, its wildcards and its slice of the config.

    A setting may be a function of the wildcards. If any of this changes, Snakemake reruns the job.
    """

    def describe(wildcards: Mapping[str, str]) -> str:
        values = {key: value(wildcards) if callable(value) else value for key, value in settings.items()}
        code = code_fingerprint(f"rqoc_paper.stages.{stage}")
        described = {"stage": stage, "code": code, "arguments": dict(wildcards.items()) | values}
        return json.dumps(
            described, sort_keys=True, default=lambda value: BaseModel.model_dump(value, mode="json")
        )

    return describe


def records_token() -> str:
    """An input for every rule that has no other. It is lost with Snakemake's records of what made each file.

    Without those records Snakemake takes any file for fresh; a new token makes it start over instead.
    """
    path = STATE / "records"
    if not path.exists():
        write_text(path, uuid.uuid4().hex)
    return os.fspath(path)


def name_python_plainly() -> None:
    """Cluster executors put `sys.executable` into shell commands unquoted, where a space would split it."""
    if sys.executable != shlex.quote(sys.executable):
        folder, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = os.pathsep.join([folder, *os.get_exec_path()])


def problem_files() -> dict[str, list[Path]]:
    """The files in `config/problems`, by their names with all but letters, digits and - turned into _."""
    files: dict[str, list[Path]] = {}
    for path in sorted((ROOT / "config/problems").glob("[!.]*")):
        if path.suffix.lower() in (".yaml", ".yml"):
            files.setdefault(re.sub(r"[^A-Za-z0-9-]", "_", path.stem), []).append(path)
    return files


def problem_file(name: str) -> Path:
    matches = problem_files().get(name, [])
    if len(matches) != 1:
        found = " and ".join(path.name for path in matches) or "no file"
        raise InputError(f"config/problems: {found} would give the target {name!r}; exactly one must")
    return matches[0]


def check_problem(name: str) -> None:
    from rqoc.files.problem_file import load_problem  # only on request, as it needs numpy

    load_problem(problem_file(name))
    problem_sweep(name)


def problem_sweep(name: str) -> Any:
    from rqoc.files.problem_file import load_sweep

    return load_sweep(problem_file(name))


def problem_source(name: str) -> dict[str, str]:
    """Its path within the checkout, and a hash of all in it but comments and the sweep."""
    from rqoc.files.problem_file import referenced_files

    path = problem_file(name)
    arrays = [each.read_bytes() for each in referenced_files(path)]
    content = [item for item in read_yaml(path).items() if str(item[0]).strip().lower() != "sweep"]
    return {"path": path.relative_to(ROOT).as_posix(), "content": digest(repr(content), arrays)}
