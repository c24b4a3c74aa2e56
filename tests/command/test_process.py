"""What only a real process shows: imports, pipes, encodings, terminals and signals."""

import json
import os
import select
import signal
import subprocess
import sys
import time

import pytest

import rqoc

COMMAND = [sys.executable, "-m", "rqoc"]


def imported_by(*arguments):
    finished = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "rqoc", *arguments], capture_output=True, text=True
    )
    return finished, {line.rpartition("|")[2].strip() for line in finished.stderr.splitlines()}


def test_help_imports_nothing_heavy():
    finished, modules = imported_by("--help")
    assert finished.returncode == 0 and "typer" in modules
    assert not modules & {"numpy", "scipy", "matplotlib", "rich", "rqoc.dynamics"}


def test_unwritable_output_is_refused_before_the_kernel_is_loaded():
    finished, modules = imported_by("optimize", "qubit.yaml", "-o", "gate.npz/out.npz")
    assert finished.returncode == 2 and "Traceback" not in finished.stderr
    assert "numpy" in modules and not any(name.startswith("rqoc.dynamics") for name in modules)


def test_windows_code_page_gets_the_symbols_spelt_out():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    finished = subprocess.run([*COMMAND, "--help"], capture_output=True, env=environment, check=True)
    assert b"eps" in finished.stdout


@pytest.mark.parametrize("arguments", ["example", "sample gate.npz --shots 100000"])
def test_closed_pipe_is_quiet(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    finished = subprocess.run([*COMMAND, *arguments.split()], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert finished.stderr == b""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_terminal_gets_a_bar_and_ctrl_c_saves_the_best_so_far(edit):
    edit("steps: 8", "steps: 200")
    screen, terminal = os.openpty()
    with subprocess.Popen(
        [*COMMAND, "optimize", "qubit.yaml", "-o", "out.npz", "--starts", "5000", "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={"TERM": "xterm", "PYTHONUTF8": "1"} | {k: v for k, v in os.environ.items() if k != "TERM"},
        # A test run in the background would hand down an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            shown, deadline = b"", time.monotonic() + 120
            while "ε = ".encode() not in shown:
                assert process.poll() is None and time.monotonic() < deadline, shown
                if select.select([screen], [], [], 0.1)[0]:
                    shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            record = json.loads(process.communicate(timeout=60)[0])
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    assert process.returncode == 130
    assert (record["stop_reason"], record["converged"]) == ("interrupted", False)
    saved = rqoc.evaluate(rqoc.load_ensemble("out.npz"))
    assert saved.distance.value == pytest.approx(record["diamond_distance"])
