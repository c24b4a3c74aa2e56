"""The committed snapshot: that it is right, and that auditing and verifying it can fail."""

import shutil

import numpy as np
import pandas as pd
import pytest
import scipy.linalg
from tampering import check_every_cell_is_named, check_every_pulse_is_named

from rqoc_paper.config.loading import papers_settings
from rqoc_paper.project import MANIFEST, ROOT
from rqoc_paper.snapshot.audit import wrong_checksums
from rqoc_paper.snapshot.comparison import differences
from rqoc_paper.snapshot.publishing import NUMBERS, published, published_files, read_manifest, stale_pages
from rqoc_paper.snapshot.rounding import compared
from rqoc_paper.snapshot.tolerances import TABLES

SNAPSHOT = published(ROOT, "results/tables")


def moved(folder):
    return [str(each) for each in differences(SNAPSHOT, folder) if each.share > 1]


@pytest.fixture
def tables(tmp_path):
    return shutil.copytree(SNAPSHOT, tmp_path / "tables")


def scale(folder, table, rows, column, factor):
    frame = pd.read_csv(folder / f"{table}.csv")
    frame.loc[frame.query(rows).index, column] *= factor
    frame.to_csv(folder / f"{table}.csv", index=False)


def test_it_is_of_the_papers_config_and_matches_its_checksums():
    manifest, files = read_manifest(published(ROOT, MANIFEST)), published_files(ROOT)
    assert list(wrong_checksums(files, manifest["sha256"])) == []
    files["figures/fig2_cnot.png"] = files["figures/fig3_noise.png"]
    assert [fault.file for fault in wrong_checksums(files, manifest["sha256"])] == ["figures/fig2_cnot.png"]
    assert manifest["config"] == papers_settings().portable()


def test_the_readme_and_the_docs_quote_its_numbers():
    assert list(stale_pages(ROOT, published(ROOT, NUMBERS))) == []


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


def test_the_audit_would_name_any_cell_of_any_table(tmp_path):
    check_every_cell_is_named(published_files(ROOT), tmp_path)


def test_the_audit_would_name_any_pulse(tmp_path):
    check_every_pulse_is_named(published_files(ROOT), tmp_path)


@pytest.mark.parametrize(
    ("large", "small", "named"),
    [
        (1, 1.01, ["2e-10", "1e-14"]),
        # The last digits differ in two files, so this is another processor. 1e-14 is its rounding.
        (1 + 1e-12, 1.01, ["2e-10"]),
        (1 + 1e-12, 1, []),
    ],
)
def test_only_on_another_processor_is_a_value_below_rounding_let_pass(tmp_path, large, small, named):
    def written(side, large, small):
        texts = {"a": f"x\n{large}\n{2e-10 * small}\n{1e-14 * small}\n", "b": f"x\n{large}\n"}
        for name, text in texts.items():
            (tmp_path / f"{side}{name}.csv").write_text(text)
        return {name: tmp_path / f"{side}{name}.csv" for name in texts}

    faults = compared(written("old", large, small), written("new", 1, 1)).faults
    assert [fault.what.rpartition(" ")[2] for fault in faults] == named


def test_a_lost_or_added_row_or_file_is_named(tables):
    true = {path.name: path for path in SNAPSHOT.iterdir()}
    lines = (tables / "floor.csv").read_text().splitlines(keepends=True)
    (tables / "floor.csv").write_text("".join(lines[:-1]))
    (tables / "gates.csv").rename(tables / "mine.csv")
    faults = compared({path.name: path for path in tables.iterdir()}, true).faults
    assert [fault.file for fault in faults] == ["gates.csv", "mine.csv", "floor.csv"]


def test_every_tolerance_is_for_a_published_column(tables):
    for table, comparison in TABLES.items():
        kinds = [comparison.numbers, *comparison.by_kind.values()]
        columns = {*comparison.keys, *comparison.texts, *(column for kind in kinds for column in kind)}
        assert columns <= set(pd.read_csv(SNAPSHOT / f"{table}.csv")), table
    assert moved(tables) == []


@pytest.mark.parametrize(
    ("table", "rows", "column", "factor"),
    [
        ("cnot", "duration == 0.7 and method == 'grape'", "diamond_distance", 1.1),
        ("cnot", "duration == 0.7 and method == 'rgrape'", "diamond_distance", 0.5),
        ("cnot", "duration == 0.5 and method == 'symmetry'", "diamond_distance", np.nan),
        ("floor", "duration == 0.8 and method == 'best'", "diamond_distance", 1.1),
        ("floor", "duration == 0.8 and method == 'best'", "floor", 0.9),
        ("noise", "eta == 0.001 and protocol == 'robust'", "diamond_distance", 10),
        ("min_time", "tolerance == 0.01 and system == 'cnot'", "randomized_time", 1.03),
    ],
)
def test_a_worse_search_or_a_beaten_floor_or_baseline_is_named_alone(table, rows, column, factor, tables):
    scale(tables, table, rows, column, factor)
    (message,) = moved(tables)
    where = rows.replace("==", "=").replace(" and", ",").replace("'", "")
    assert message.startswith(f"{table}.csv, {where}: {column} was")


def test_a_fresh_run_may_beat_our_published_ensemble(tables):
    scale(tables, "floor", "duration == 0.8", "diamond_distance", 0.5)
    assert moved(tables) == []


def test_a_changed_verdict_a_lost_row_and_a_lost_table_are_named(tables):
    claims = pd.read_csv(tables / "claims.csv").set_index("id")
    claims.loc["choi-bound", "verdict"] = "does not hold"
    claims.drop("mixing-lemma").to_csv(tables / "claims.csv")
    (tables / "gates.csv").unlink()
    lost_row, turned, lost_table = moved(tables)
    assert "mixing-lemma" in lost_row
    assert "choi-bound: verdict was 'holds' and is 'does not hold'" in turned
    assert "gates.csv" in lost_table
