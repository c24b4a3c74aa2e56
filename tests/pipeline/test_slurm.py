"""The same DAG on a real Slurm. It needs root, and Debian's slurm-wlm, munge and iproute2."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from pipeline.project_copy import QUICK, differing, products

from rqoc_paper.project import ROOT

pytestmark = [
    pytest.mark.xdist_group("pipeline"),
    pytest.mark.skipif(os.environ.get("RQOC_TEST_SLURM") != "1", reason="needs Slurm; set RQOC_TEST_SLURM=1"),
]


def test_slurm_gives_the_same_bytes_as_a_local_run(project, built, folder, tmp_path):
    # Installed first, as the cluster has no network; and seen through a path with a space.
    where = [ROOT / "workflow/in-environment", "profiles/slurm", "-c", "import sys; print(sys.prefix)"]
    environment = tmp_path / "my environment"
    environment.symlink_to(subprocess.check_output(where, text=True).strip())
    command = ["--profile", "profiles/slurm", *QUICK, "--directory", folder, "--verbose"]
    printed = project.run(*command, within=[Path(__file__).with_name("with-slurm")], RQOC_VENV=environment)

    assert differing(products(folder), products(built)) == []
    submitted = re.findall(r"submitted with SLURM jobid \d+ \(log: .*/rule_(\w+)/", printed)
    assert {"run_grape", "run_rgrape", "optimize_cnot"} <= set(submitted)
    assert not {"tabulate_cnot", "draw_figure"} & set(submitted)
    jobs = re.findall(r"JobState=(\w+) .*TimeLimit=(\d+) .*Tres=cpu=1,mem=(\w+)", printed)
    assert jobs == len(submitted) * [("COMPLETED", "20", "1000M")]
