"""What `rqoc_paper.running.undocumented` assumes of Snakemake. If one fails, mend that module."""

import inspect
import shutil
import subprocess
import sys
from pathlib import Path

import snakemake.cli
from snakemake.scheduling.job_scheduler import JobScheduler
from snakemake_interface_executor_plugins.executors.remote import RemoteExecutor

from rqoc_paper.running import undocumented

LONG_NAME = "/".join(4 * [60 * "x"])
SNAKEFILE = f"""
from pathlib import Path
from rqoc_paper.running.undocumented import is_main_process, is_output

rule make:
    output: "short", "{LONG_NAME}"
    params: config["value"]
    shell: "touch {{output}}"

assert is_main_process(workflow)
assert is_output(workflow, Path("short")) and not is_output(workflow, Path("other"))
"""


def test_records_lie_where_we_read_them_and_a_file_without_one_still_passes_for_fresh(tmp_path):
    def run(value):
        command = [sys.executable, "-m", "snakemake", "--cores", "1", "--config", f"value={value}"]
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stderr

    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    run(1)
    found = [undocumented.has_record(tmp_path, Path(name)) for name in ("short", LONG_NAME, "other")]
    assert found == [True, True, False]
    shutil.rmtree(tmp_path / ".snakemake/metadata")
    assert "Nothing to be done" in run(2)


def test_the_rate_limit_still_leaves_timers_and_we_turn_it_off(monkeypatch, tmp_path):
    assert "_schedule_reevalutation(self.job_rate_limiter.timespan)" in inspect.getsource(JobScheduler)
    given = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(snakemake.cli, "args_to_api", lambda options, _: given.append(options))
    undocumented.run_snakemake([])
    undocumented.run_snakemake(["--max-jobs-per-timespan", "5/1s", "--cores", "1"])
    default, chosen = given
    assert (default.max_jobs_per_timespan, default.cores) == (None, snakemake.cli.parse_cores("all"))
    assert (chosen.max_jobs_per_timespan.max_jobs, chosen.cores) == (5, 1)


def test_cluster_executors_still_name_python_unquoted():
    source = inspect.getsource(RemoteExecutor.get_python_executable)
    assert "sys.executable" in source
    assert "quote" not in source
