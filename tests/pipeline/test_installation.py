"""The launchers' own installation, on a stand-in project that needs no network."""

import os
import platform
import runpy
import shutil
import signal
import subprocess
import sys

import pytest
from pipeline.project_copy import Running

from rqoc_paper.project import ROOT

PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = """
import pathlib, time, zipfile

def build_editable(folder, *_, **__):
    pathlib.Path("building").touch()
    while pathlib.Path("hold").exists():
        time.sleep(0.02)
    name = "standin-1-py3-none-any.whl"
    with zipfile.ZipFile(f"{folder}/{name}", "w") as wheel:
        wheel.writestr("standin.py", "print('installed')")
        info = "standin-1.dist-info"
        wheel.writestr(f"{info}/METADATA", "Metadata-Version: 2.1\\nName: standin\\nVersion: 1\\n")
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n")
        wheel.writestr(f"{info}/RECORD", "")
    return name
"""
LAUNCHERS = ["reproduce", "run-tests", "workflow/in-environment"]


@pytest.fixture
def root(tmp_path):
    root = tmp_path / "a project"
    (root / "workflow").mkdir(parents=True)
    for name in [*LAUNCHERS, "workflow/environment.py"]:
        shutil.copy2(ROOT / name, root / name)
    for name, text in {"pyproject.toml": PYPROJECT, "backend.py": BACKEND, "requirements.lock": ""}.items():
        (root / name).write_text(text)
    return root


def start(root, command=("workflow/in-environment", ".", "-m", "standin"), python=sys.executable):
    environment = os.environ | {"PYTHON": python, "PIP_NO_INDEX": "1", "RQOC_VENV": ""}
    return Running([root / command[0], *command[1:]], root.parent, environment)


def test_a_killed_installation_starts_over_and_a_finished_one_is_kept(root):
    (root / "hold").touch()
    with start(root) as killed:
        killed.wait_until((root / "building").exists)
        (half_written := root / ".venv/lib/half").touch()
        with start(root) as waiting:
            waiting.wait_until(lambda: "Waiting for another installation" in waiting.printed)
            killed.signal_group(signal.SIGKILL)
            (root / "hold").unlink()
            assert waiting.finish().endswith("installed\n")
    assert not half_written.exists()
    assert start(root).finish() == "installed\n"


def test_an_environment_that_the_user_made_is_never_emptied(root):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", root / ".venv"], check=True)
    (mine := root / ".venv/lib/mine").touch()
    assert start(root).finish().endswith("installed\n")
    (root / "requirements.lock").write_text("no-such-package==1\n")
    assert "The environment could not be set up" in start(root).finish(1)
    assert mine.exists()


def test_an_unfit_python_is_named(root):
    assert "3.11 or newer, which false is not" in start(root, ["reproduce"], "false").finish(2)


@pytest.mark.parametrize(
    ("installed", "chosen"),
    [
        ({"python3": 14, "python3.12": 12}, "python3.12"),
        ({"python3": 14}, "python3"),
        ({"python3": 10, "python3.14": 14}, "python3.14"),
    ],
)
def test_a_python_that_has_wheels_is_preferred(root, tmp_path, installed, chosen):
    (programs := tmp_path / "bin").mkdir()
    (programs / "dirname").symlink_to(shutil.which("dirname"))
    for name, minor in installed.items():
        check = f'exec "{sys.executable}" -c "import sys; sys.version_info = (3, {minor}); $3"'
        (programs / name).write_text(f'#!/bin/sh\nif [ "$1" = -S ]; then {check}; fi\necho {name}\n')
        (programs / name).chmod(0o755)
    running = Running([root / "workflow/in-environment", "."], tmp_path, {"PATH": str(programs)})
    assert running.finish() == f"{chosen}\n"


@pytest.mark.parametrize(
    ("version", "system", "cause"),
    [((3, 14), ("linux", "x86_64"), "C compiler"), ((3, 12), ("darwin", "x86_64"), "Apple silicon")],
)
def test_a_failed_installation_names_a_known_cause(monkeypatch, version, system, cause):
    likely_causes = runpy.run_path(ROOT / "workflow/environment.py")["likely_causes"]
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "which", lambda _: None)
        patch.setattr(sys, "version_info", version)
        patch.setattr(sys, "platform", system[0])
        patch.setattr(platform, "machine", lambda: system[1])
        causes = [each for each in likely_causes() if "disk" not in each]
    assert len(causes) == 1 and cause in causes[0]


@pytest.mark.parametrize(
    ("arguments", "folder"),
    [
        ("--profile profiles/slurm", "profiles/slurm"),
        ("fig2 --profile=profiles/slurm", "profiles/slurm"),
        ("--executor slurm", "profiles/slurm"),
        ("--profile mine --config output_dir=slurm", "."),
        ("", "."),
    ],
)
def test_the_slurm_plugin_is_installed_only_for_slurm(root, arguments, folder):
    (root / "workflow/in-environment").write_text('#!/bin/sh\necho "$1"\n')
    assert start(root, ["reproduce", *arguments.split()]).finish() == f"{folder}\n"


@pytest.mark.skipif(not shutil.which("shellcheck"), reason="needs shellcheck")
def test_the_launchers_are_posix_shell():
    assert {(ROOT / name).read_text().splitlines()[0] for name in LAUNCHERS} == {"#!/bin/sh"}
    assert subprocess.run(["shellcheck", *LAUNCHERS], cwd=ROOT).returncode == 0
