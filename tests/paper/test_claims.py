"""The numerical claims, judged on the published tables and on corrupted copies of them."""

import numpy as np
import pandas as pd
import pytest

from rqoc_paper.claims.claim import Verdict
from rqoc_paper.claims.evidence import Evidence
from rqoc_paper.project import ROOT
from rqoc_paper.settings import Settings
from rqoc_paper.stages import check_verdicts
from rqoc_paper.stages.judge_claims import CLAIMS
from rqoc_paper.tables import read_csv, write_csv

PUBLISHED = {path.stem: path for path in (ROOT / "results/published/tables").glob("*.csv")}
BY_ID = {claim.id: claim for claim in CLAIMS}
PAPERS = Settings().portable()
ERROR = "diamond_distance"

# For each claim: a table, the rows and column to spoil, and the value to put there.
CORRUPTIONS = {
    "mixing-lemma": ("inequalities", "inequality == 'mixing lemma'", "largest_ratio", "1.001"),
    "choi-bound": ("inequalities", "inequality == 'Choi bound'", "largest_ratio", "1.001"),
    "observable-bound": ("inequalities", "inequality == 'observable bias'", "largest_ratio", "1.001"),
    "candidate-bounds": (
        "inequalities",
        "inequality == 'bang-off-bang, cos τ < 0'",
        "largest_ratio",
        "1.001",
    ),
    "deterministic-optimum": ("single_qubit", "bound == 1 and angle == 0.8", "grape", "0.4"),
    "randomized-optimum": ("single_qubit", "bound == 1 and angle == 0.8", "rgrape", "0.1"),
    "strict-speedup": ("speedup", "tolerance == 0.1", "randomized_time", "2.2"),
    "weak-drive-is-needed": ("single_qubit", "bound == 2 and angle == 0.99", "grape", "0.9"),
    "short-time-is-needed": ("single_qubit", "angle > 1", "grape", "0.9"),
    "standard-sdp-agrees": ("cnot_paper", "duration == 0.7", "standard_sdp", "0.1"),
    "printed-cost-bounds-error": ("cnot_paper", "method == 'rgrape'", ERROR, "0.5"),
    "four-branches-are-quadratic": ("cnot_paper", "method == 'symmetry'", ERROR, "0.5"),
    "rgrape-matches-symmetry": ("cnot_paper", "method == 'rgrape'", ERROR, "0.5"),
    "rgrape-finds-the-advantage": ("cnot", "method == 'rgrape'", ERROR, "0.5"),
    "zx-dominates": ("cnot_paper", "duration == 0.7", "largest_error", "Z1 Z2"),
    "y1-bias-is-suppressed": ("observables", "method == 'symmetry'", "bias", "0.2"),
    "x1-improves-less": ("observables", "method == 'rgrape'", "bias", "0.2"),
    "z1-is-insensitive": ("observables", "observable == 'Z1'", "bias", "0.2"),
    "reference-is-exact": ("reference", "upper > 0", "upper", "1e-8"),
    "bare-is-linear": ("noise", "protocol == 'bare' and eta < 0.001", ERROR, "1e-8"),
    "naive-twirl-is-linear": ("noise", "protocol == 'naive' and eta < 0.001", ERROR, "1e-8"),
    "composite-twirl-is-quadratic": ("noise", "protocol == 'composite' and eta < 0.001", ERROR, "1e-5"),
    "boundary-error-scaling": ("pulse_width", "pulse_width == 0.02", ERROR, "1e-6"),
    "ensembles-reach-the-floor": ("floor", "duration == 0.8", ERROR, "0.0065"),
    "analytic-limit": ("floor", "duration == 0.5", "floor", "0.05"),
    "other-gates-reach-the-floor": ("gates", "target == 'CZ'", ERROR, "0.5"),
    "robust-without-boundary-pulses": ("noise_non_clifford", "eta == 0.001", ERROR, "4e-6"),
    "robust-ensemble-beats-robust-pulse": ("noise", "protocol == 'robust_single'", ERROR, "1e-9"),
    "minimum-time-is-found": ("min_time", "system == 'single_qubit'", "randomized_time", "2.0"),
}


def verdict(name, tables=PUBLISHED, **changes):
    config = {key: value | changes[key] if key in changes else value for key, value in PAPERS.items()}
    return BY_ID[name].assess(Evidence(tables, config, PAPERS)).verdict


def replaced(folder, table, frame):
    frame.to_csv(folder / "spoilt.csv", index=False)
    return PUBLISHED | {table: folder / "spoilt.csv"}


@pytest.mark.parametrize("name", BY_ID)
def test_the_published_tables_give_the_expected_and_the_published_verdict(name):
    published = {row["id"]: row["verdict"] for row in read_csv(PUBLISHED["claims"])}
    assert verdict(name) == BY_ID[name].expected == published[name]


@pytest.mark.parametrize("is_blank", [False, True])
@pytest.mark.parametrize("name", CORRUPTIONS)
def test_a_wrong_or_missing_value_fails_the_claim(name, is_blank, tmp_path):
    table, rows, column, text = CORRUPTIONS[name]
    frame = pd.read_csv(PUBLISHED[table])
    value = text if column == "largest_error" else float(text)
    frame.loc[frame.query(rows).index, column] = np.nan if is_blank else value
    assert verdict(name, replaced(tmp_path, table, frame)) == Verdict.FAILS


def test_every_claim_is_shown_to_turn():
    assert set(BY_ID) - set(CORRUPTIONS) == {"matched-budget", "boundary-pulses-fit-the-model"}


def test_the_failed_claim_would_hold_on_better_numbers(tmp_path):
    frame = pd.read_csv(PUBLISHED["noise"])
    frame[ERROR] = frame.eta**2
    assert verdict("boundary-pulses-fit-the-model", replaced(tmp_path, "noise", frame)) == Verdict.HOLDS


@pytest.mark.parametrize(("iterations", "wanted"), [(120_000, Verdict.HOLDS), (50_000, Verdict.FAILS)])
def test_the_budget_claim_follows_the_budgets(iterations, wanted):
    config = PAPERS | {"grape": {"iterations": iterations}}
    assert BY_ID["matched-budget"].assess(Evidence(PUBLISHED, config, config)).verdict == wanted


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("zx-dominates", {"grape": {"iterations": 100}}),
        ("four-branches-are-quadratic", {"model": {"bound": 5.0}}),
        ("ensembles-reach-the-floor", {"best": {"starts": 2}}),
        ("robust-without-boundary-pulses", {"robust": {"duration": 1.0}}),
    ],
)
def test_a_smaller_budget_or_another_model_is_not_assessed(name, changes):
    assert verdict(name, **changes) == Verdict.NOT_ASSESSED


@pytest.mark.parametrize(
    ("name", "table", "kept"),
    [
        ("four-branches-are-quadratic", "cnot_paper", "duration < 0.8"),
        ("bare-is-linear", "noise", "eta == 0.01"),
        ("boundary-error-scaling", "pulse_width", "pulse_width == 0.1"),
        ("weak-drive-is-needed", "single_qubit", "bound <= 1"),
    ],
)
def test_a_grid_too_small_is_not_assessed(name, table, kept, tmp_path):
    tables = replaced(tmp_path, table, pd.read_csv(PUBLISHED[table]).query(kept))
    assert verdict(name, tables) == Verdict.NOT_ASSESSED


@pytest.mark.parametrize(
    ("kind", "is_papers", "stops"),
    [("figure", True, True), ("figure", False, False), ("symbolic", False, True)],
)
def test_an_unexpected_verdict_stops_the_run_and_is_named(kind, is_papers, stops, tmp_path):
    row = {"id": "odd-one", "kind": kind, "measured": "3", "verdict": "not assessed", "expected": "holds"}
    write_csv(tmp_path / "rows.csv", [row])
    arguments = [tmp_path / "rows.csv"], [tmp_path / "checked"]
    if stops:
        with pytest.raises(SystemExit, match="odd-one"):
            check_verdicts.run(*arguments, is_papers=is_papers, table="claims.csv")
    else:
        check_verdicts.run(*arguments, is_papers=is_papers, table="claims.csv")
    assert (tmp_path / "checked").exists() != stops
