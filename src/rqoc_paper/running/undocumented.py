"""All that we need of Snakemake and that has no documented means. Nothing here writes into `.snakemake/`.

tests/pipeline/test_undocumented.py fails when a new version of Snakemake changes one of these.
"""

import base64
import json
import os
import shlex
import sys
from pathlib import Path
from typing import Any

_DEFAULT_RATE_LIMIT = (100, 1)  # jobs, seconds


def has_record(folder: Path, output: Path) -> bool:
    """Whether Snakemake knows what made an output.

    It takes a file without a whole record for fresh, whatever has changed since, and no flag says otherwise.
    """
    # The record's name is the path in base 64, cut into folders if it is too long for one name.
    size = (os.pathconf(folder, "PC_NAME_MAX") or 255) - 1
    text = base64.urlsafe_b64encode(os.fsencode(output)).decode()
    *folders, name = (text[start : start + size] for start in range(0, len(text), size))
    record = folder.joinpath(".snakemake/metadata", *(f"@{part}" for part in folders), name)
    try:
        return bool(json.loads(record.read_bytes()))
    except (FileNotFoundError, ValueError):
        return False


def is_output(workflow: Any, path: Path) -> bool:
    """Whether a rule makes this file. The user's own files are left alone."""
    return any(rule.is_producer(os.fspath(path)) for rule in workflow.rules)


def is_main_process(workflow: Any) -> bool:
    """A cluster's job reads the Snakefile again, while other jobs are writing."""
    return bool(workflow.is_main_process)


def name_python_plainly() -> None:
    """Cluster executors put `sys.executable` into commands unquoted, where a space would split it.

    Its folder must be first on the PATH.
    """
    if sys.executable != shlex.quote(sys.executable):
        sys.executable = Path(sys.executable).name


def run_snakemake(arguments: list[str]) -> bool:
    """As the command `snakemake`, in this process and with two defaults that no profile can give."""
    import snakemake.cli

    parser, options = snakemake.cli.parse_args(arguments)
    # The default limit on the rate of jobs leaves a repeating timer behind each finished job, so that
    # scheduling grows faster than the DAG. No flag turns it off.
    limit = options.max_jobs_per_timespan
    if (limit.max_jobs, limit.timespan) == _DEFAULT_RATE_LIMIT:
        options.max_jobs_per_timespan = None
    # In the workflow's profile, this would win over the user's own profile.
    if options.cores is None and options.jobs is None:
        options.cores = snakemake.cli.parse_cores("all")
    return bool(snakemake.cli.args_to_api(options, parser))
