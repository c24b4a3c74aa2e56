import csv
import errno
import json
import os
from pathlib import Path

import numpy as np
import openpulse
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal
from openpulse import ast

from rqoc.files.export_csv import export_csv
from rqoc.files.export_qasm import export_openqasm
from rqoc.files.pulse_file import load_pulse
from rqoc.files.schedule import schedule_csv
from rqoc.model.ensemble import Ensemble
from rqoc.model.errors import InputError

NAMES = st.text(st.sampled_from("aAeE1 ,;'\"=+-#()/.ε"), min_size=1, max_size=5).filter(str.strip)


def renamed(problem, names):
    return problem.replace(controls=dict(zip(names, problem.controls, strict=True)))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_manifest_describes_the_files(ensemble, tmp_path):
    export_csv(ensemble, tmp_path / "out")
    manifest = json.loads((tmp_path / "out" / "manifest.json").read_text())
    assert manifest["probabilities"] == ensemble.probabilities.tolist()
    assert (manifest["step_duration"], manifest["units"]) == (7 / 6, {"time": "ns", "amplitude": "GHz"})
    assert manifest["columns"] == ["step", "time", "i", "q"]
    tables = [np.loadtxt(tmp_path / "out" / name, delimiter=",", skiprows=1) for name in manifest["files"]]
    assert_array_equal(np.array(tables)[..., 2:], ensemble.amplitudes)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    st.lists(NAMES, min_size=2, max_size=2, unique=True),
    arrays(float, (6, 2), elements=st.floats(allow_nan=False, allow_infinity=False)),
)
@example(["time", "step"], np.eye(6, 2))
@example(["i", "I"], np.eye(6, 2))
def test_any_export_reads_back_exactly(transmon, tmp_path_factory, names, pulse):
    problem, folder = renamed(transmon, names), tmp_path_factory.getbasetemp() / "round_trip"
    export_csv(Ensemble(problem, pulse), folder)
    assert load_pulse(folder / "branch_0.csv", problem).tobytes() == pulse.tobytes()


def test_names_stay_text_in_a_spreadsheet(ensemble, tmp_path):
    export_csv(Ensemble(renamed(ensemble.problem, ["=1+1", "1e3"]), ensemble.amplitudes), tmp_path)
    assert next(csv.reader((tmp_path / "branch_0.csv").read_text().splitlines()))[2:] == ["'=1+1", "'1e3"]


def test_second_export_drops_stale_branches_and_keeps_other_files(ensemble, write, tmp_path):
    export_csv(ensemble, tmp_path)
    write("mine", "branch_7.csv")
    export_csv(Ensemble(ensemble.problem, ensemble.amplitudes[1]), tmp_path)
    assert set(contents(tmp_path)) == {"branch_0.csv", "branch_7.csv", "manifest.json"}


@pytest.mark.parametrize("name", ["manifest.json", "branch_1.csv"])
def test_foreign_file_in_the_way_is_an_error(ensemble, write, tmp_path, name):
    write("{}", name)
    with pytest.raises(InputError, match=f"{name}: is not from an earlier export"):
        export_csv(ensemble, tmp_path)
    assert contents(tmp_path) == {name: b"{}"}


def test_full_disk_leaves_no_folder(ensemble, tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="out: cannot be written: No space"):
        export_csv(ensemble, tmp_path / "out")
    assert not contents(tmp_path)


@pytest.mark.parametrize("failing", range(6))
def test_interrupt_at_any_move_restores_the_earlier_export(ensemble, tmp_path, monkeypatch, failing):
    export_csv(ensemble, tmp_path)
    before, calls, rename = contents(tmp_path), iter(range(100)), Path.rename

    def interrupted(source, destination):
        if next(calls) == failing:
            raise KeyboardInterrupt
        return rename(source, destination)

    monkeypatch.setattr(Path, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt):
        export_csv(Ensemble(ensemble.problem, ensemble.amplitudes[1]), tmp_path)
    assert contents(tmp_path) == before


def number(node):
    return -node.expression.value if isinstance(node, ast.UnaryExpression) else node.value


@pytest.mark.parametrize("time_unit", ["ns", None])
def test_openqasm_gives_back_every_sample(ensemble, tmp_path, capsys, time_unit):
    problem = renamed(ensemble.problem, ['} x $0; "', "*/ ε \\"]).replace(time_unit=time_unit)
    amplitudes = ensemble.amplitudes.copy()
    amplitudes[0, :, 0] = [0.0, -0.0, 5e-324, -1e-5, 1e22, 1 / 3]
    export_openqasm(Ensemble(problem, amplitudes, ensemble.probabilities), tmp_path / "out.qasm")
    statements = openpulse.parse((tmp_path / "out.qasm").read_text()).statements
    assert not capsys.readouterr().err

    (calibration,) = (node for node in statements if isinstance(node, ast.CalibrationStatement))
    declared = {
        node.identifier.name: node.init_expression
        for node in [*statements, *calibration.body]
        if hasattr(node, "init_expression")
    }
    assert [number(p) for p in declared["probabilities"].values] == ensemble.probabilities.tolist()
    assert declared["step"].value == problem.step_duration
    branches = [node for node in statements if isinstance(node, ast.CalibrationDefinition)]
    for branch, pulse in zip(branches, amplitudes, strict=True):
        played = dict([argument.name for argument in play.expression.arguments] for play in branch.body)
        samples = [[number(x) for x in declared[played[f"frame_{j}"]].values] for j in range(2)]
        assert np.array(samples).T.tobytes() == pulse.tobytes()


def test_schedule_numbers_shots_from_zero():
    assert schedule_csv([2, 0]) == "shot,branch\n0,2\n1,0\n"
    assert schedule_csv(np.ones(70_000, dtype=int)).endswith("\n69998,1\n69999,1\n")
