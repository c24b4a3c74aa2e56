"""What the rules declare."""

import json
import re
import subprocess
import sys

import pytest

from rqoc_paper.project import ROOT

pytestmark = pytest.mark.xdist_group("small")

DESCRIBE = """
import json, pathlib, sys
from snakemake.api import SnakemakeApi
from snakemake.settings.types import ConfigSettings, ResourceSettings

with SnakemakeApi() as api:
    config = ConfigSettings(config={"output_dir": sys.argv[2]})
    workflow = api.workflow(ResourceSettings(cores=1), config, snakefile=pathlib.Path(sys.argv[1]))._workflow
    local = workflow._localrules
    print(json.dumps({
        rule.name: {"runs": not rule.norun, "local": rule.name in local, "needs": list(rule.resources)}
        for rule in workflow.rules
    }))
"""


@pytest.fixture(scope="module")
def rules(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rules")
    command = [sys.executable, "-c", DESCRIBE, ROOT / "Snakefile", folder]
    return json.loads(subprocess.check_output(command, cwd=folder))


def test_every_rule_that_runs_declares_threads_memory_and_run_time(rules):
    running = {name: rule for name, rule in rules.items() if rule["runs"]}
    assert [name for name, rule in running.items() if not {"mem_mb", "runtime"} <= {*rule["needs"]}] == []
    # Snakemake fills in one thread, so only the text shows whether a rule declares them.
    text = "".join(path.read_text("utf-8") for path in ROOT.glob("workflow/rules/*.smk"))
    assert set(re.findall(r"^rule (\w+):\n(?: .*\n)*?    threads: ", text, re.MULTILINE)) == running.keys()


def test_only_optimisers_go_to_the_cluster(rules):
    remote = {name for name, rule in rules.items() if rule["runs"] and not rule["local"]}
    assert remote == {name for name in rules if name.startswith(("run_", "optimize_", "solve_", "find_"))}
    assert "run_grape" in remote


def test_the_readme_names_every_short_target(rules):
    names = {name for name, rule in rules.items() if not rule["runs"]} | {"publish", "verify"}
    assert {"all", "fig2", "grape", "problem_transmon"} <= names
    listed = set(re.findall(r"`(\w+)`", (ROOT / "README.md").read_text("utf-8")))
    assert {re.sub("^problem_.*", "problem_NAME", name) for name in names} - listed == set()
