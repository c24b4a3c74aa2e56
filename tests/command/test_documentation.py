"""The tutorial and the Python examples run as printed, and the references leave nothing out."""

import contextlib
import json
import re
import runpy
from pathlib import Path

import numpy as np
import openpulse
import pytest
import typer
from scipy.linalg import expm

import rqoc
from rqoc.command.app import app


def page(name):
    return (Path(__file__).parents[2] / "docs" / name).read_text(encoding="utf-8")


def blocks(name):
    return re.findall(r"^```(\w+)\n(.*?)^```", page(name), re.DOTALL | re.MULTILINE)


def run_python(code):
    Path("example.py").write_text(code, encoding="utf-8")
    runpy.run_path("example.py")


@pytest.fixture(scope="module")
def tutorial(run, tmp_path_factory):
    """The folder in which the tutorial was followed."""
    folder = tmp_path_factory.mktemp("tutorial")
    with contextlib.chdir(folder):
        for language, code in blocks("tutorial.md"):
            if language == "python":
                run_python(code)
            for line in code.splitlines() if language == "sh" else []:
                outcome = run(line.removeprefix("rqoc "))
                assert (outcome.status, outcome.err) == (0, ""), line
    return folder


def test_tutorial_shows_the_packaged_problem(run):
    shown = dict(blocks("tutorial.md"))["yaml"].splitlines()
    packaged = [line.partition("#")[0].rstrip() for line in run("example transmon").out.splitlines()]
    assert shown == [line for line in packaged if line and not line.startswith("sweep")]


def test_transmon_reaches_the_errors_of_the_tutorial(run, tutorial):
    gate, refined, mixed = (
        run("evaluate --json", tutorial / f"{name}.npz").json for name in ("gate", "refined", "mixed")
    )
    assert gate["upper"] <= 0.005 and refined["upper"] <= 0.005
    assert gate["single"]["diamond_distance"] == pytest.approx(0.066, abs=0.003)
    assert mixed["diamond_distance"] == pytest.approx(0.255, abs=0.001)
    assert mixed["single"]["diamond_distance"] == pytest.approx(0.348, abs=0.001)


def saved_pulses(folder):
    with np.load(folder / "gate.npz", allow_pickle=False) as file:
        return file["amplitudes"], file["probabilities"], file["duration"] / 32


def csv_pulses(folder):
    manifest = json.loads((folder / "pulses/manifest.json").read_text())
    tables = [np.loadtxt(folder / "pulses" / name, delimiter=",", skiprows=1) for name in manifest["files"]]
    return np.array(tables)[..., 2:], manifest["probabilities"], manifest["step_duration"]


def openqasm_pulses(folder):
    text = (folder / "gate.qasm").read_text()
    openpulse.parse(text)
    probabilities = [float(value) for value in re.findall(r"probability_\d+ = (.*);", text)]
    samples = [complex(f"{a}{sign}{b}j") for a, sign, b in re.findall(r"constant\(\((\S+) (.) (\S+)im", text)]
    envelopes = np.reshape(samples, (len(probabilities), -1))
    step = float(re.search(r"step = (.*)ns;", text)[1])
    return np.stack([envelopes.real, -envelopes.imag], axis=-1), probabilities, step


@pytest.mark.parametrize("read", [saved_pulses, csv_pulses, openqasm_pulses])
def test_delivered_pulses_have_the_reported_error(run, tutorial, read):
    pulses, probabilities, step = read(tutorial)
    a = np.diag([1, np.sqrt(2)], 1)
    unitaries = []
    for pulse in pulses:
        unitary = np.eye(3)
        for i, q in pulse:
            hamiltonian = np.diag([0, 0, -0.2]) + i * (a + a.T) / 2 + 1j * q * (a.T - a) / 2
            unitary = expm(-2j * np.pi * step * hamiltonian) @ unitary
        unitaries.append(unitary)
    reported = run("evaluate --json", tutorial / "gate.npz").json
    distance = rqoc.diamond_distance(unitaries, probabilities, rqoc.pauli("X"), subspace=[0, 1])
    fidelities = [abs(unitary[0, 1] + unitary[1, 0]) ** 2 / 4 for unitary in unitaries]
    assert distance.value == pytest.approx(reported["diamond_distance"], rel=1e-6)
    assert 1 - np.dot(probabilities, fidelities) == pytest.approx(reported["infidelity"], rel=1e-9)
    assert np.abs(pulses).max() <= 0.07


def test_python_examples_run():
    run_python("\n".join(code for language, code in blocks("python.md") if language == "python"))


def test_every_public_name_is_in_the_python_reference():
    assert set(rqoc.__all__) <= set(re.findall(r"`(\w+)[`(]", page("python.md")))


def test_every_option_is_in_its_section_of_the_command_reference():
    sections = {text.partition("\n")[0]: text for text in page("command.md").split("\n## ")}
    for name, command in typer.main.get_command(app).commands.items():
        options = {option for parameter in command.params for option in parameter.opts if option[:2] == "--"}
        assert "--json" in options
        assert options - {"--json"} <= set(re.findall(r"--[\w-]+", sections[name])), name


def test_every_json_key_is_in_the_command_reference(run, solved):
    lines = ["evaluate gate.npz --t1 99", "symmetries qubit.yaml", "sample gate.npz --shots 1"]
    for record in (solved[1], *(run(f"{line} --json").json for line in lines)):
        assert set(record) <= set(re.findall(r"`(\w+)`", page("command.md")))
