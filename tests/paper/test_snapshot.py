"""The committed snapshot: that it is right, and that verifying against it can fail."""

import hashlib
import json
import shutil

import numpy as np
import pandas as pd
import pytest
import scipy.linalg

from rqoc_paper.config.settings import Settings
from rqoc_paper.project import ROOT
from rqoc_paper.snapshot.comparison import differences
from rqoc_paper.snapshot.publishing import MANIFEST, published
from rqoc_paper.snapshot.tolerances import TABLES

SNAPSHOT = published(ROOT, "results/tables")


def moved(folder):
    return [str(each) for each in differences(SNAPSHOT, folder) if each.share > 1]


@pytest.fixture
def tables(tmp_path):
    return shutil.copytree(SNAPSHOT, tmp_path / "tables")


def test_it_is_of_the_papers_config_and_matches_its_checksums():
    manifest = json.loads(published(ROOT, MANIFEST).read_bytes())
    assert manifest["config"] == Settings().portable()
    for output, checksum in manifest["sha256"].items():
        assert hashlib.sha256(published(ROOT, output).read_bytes()).hexdigest() == checksum, output


def test_its_infidelities_follow_from_its_pulses_by_expm():
    for row in pd.read_csv(SNAPSHOT / "cnot.csv").itertuples():
        with np.load(published(ROOT, row.ensemble)) as file:
            hamiltonians = file["drift"] + np.tensordot(file["amplitudes"], file["controls"], 1)
            unitaries = np.eye(4)
            for step in scipy.linalg.expm(-1j * row.duration / 40 * hamiltonians).swapaxes(0, 1):
                unitaries = step @ unitaries
            fidelities = np.abs(np.tensordot(unitaries, file["target"].conj(), 2) / 4) ** 2
            assert 1 - file["probabilities"] @ fidelities == pytest.approx(row.infidelity, abs=1e-12)
            assert np.abs(file["amplitudes"]).max() <= 10


def test_every_table_has_tolerances_and_agrees_with_itself(tables):
    assert {path.stem for path in SNAPSHOT.glob("*.csv")} == set(TABLES)
    assert moved(tables) == []


@pytest.mark.parametrize(
    ("table", "rows", "column", "factor", "named"),
    [
        (
            "cnot",
            "duration == 0.7 and method == 'grape'",
            "diamond_distance",
            1.1,
            "duration = 0.7, method = grape",
        ),
        (
            "cnot",
            "duration == 0.8 and method == 'best'",
            "diamond_distance",
            1.1,
            "duration = 0.8, method = best",
        ),
        ("cnot", "duration == 0.5 and method == 'rgrape'", "upper", 2, "duration = 0.5, method = rgrape"),
        ("cnot", "duration == 0.5 and method == 'symmetry'", "lower", np.nan, "is nan"),
        ("noise", "eta == 0.001 and protocol == 'composite'", "diamond_distance", 10, "protocol = composite"),
        ("speedup", "tolerance == 0.1", "randomized_time", 1.00001, "tolerance = 0.1"),
        ("min_time", "tolerance == 0.01 and system == 'cnot'", "randomized_time", 1.03, "system = cnot"),
    ],
)
def test_a_regression_is_named_alone(table, rows, column, factor, named, tables):
    frame = pd.read_csv(tables / f"{table}.csv")
    frame.loc[frame.query(rows).index, column] *= factor
    frame.to_csv(tables / f"{table}.csv", index=False)
    (message,) = moved(tables)
    assert all(part in message for part in (f"{table}.csv", column, named))


def test_a_changed_verdict_a_lost_row_and_a_lost_table_are_named(tables):
    claims = pd.read_csv(tables / "claims.csv").set_index("id")
    claims.loc["choi-bound", "verdict"] = "does not hold"
    claims.drop("mixing-lemma").to_csv(tables / "claims.csv")
    (tables / "gates.csv").unlink()
    lost_row, turned, lost_table = moved(tables)
    assert "mixing-lemma" in lost_row
    assert "choi-bound: verdict was 'holds' and is 'does not hold'" in turned
    assert "gates.csv" in lost_table
