"""Each change reruns what it affects, and nothing else."""

import os
import shutil

import pytest
from pipeline.project_copy import differing, products, rows

pytestmark = pytest.mark.xdist_group("quick")

CODE = "\nEDITED = True\n"
RECORD = {"write_manifest", "write_report"}
VERDICTS = {"judge_claims", "check_verdicts", *RECORD}


def figures(plan):
    return {name.removeprefix("figures/").split("_")[0] for name in plan if name.startswith("figures/")}


def rules(plan):
    return set(plan.values())


def test_a_second_run_does_nothing(project, quick):
    assert "Nothing to be done" in project.run(*quick)


def test_timestamps_comments_and_docstrings_rerun_nothing(project, quick, folder):
    patterns = ["src/**/*.py", "Snakefile", "workflow/rules/*.smk", "config/*.yaml"]
    paths = [path for pattern in patterns for path in project.root.glob(pattern)]
    edits = dict.fromkeys(paths, lambda text: f"# A comment.\n\n{text}# Another.\n")
    edits[project.root / "src/rqoc_paper/seeds.py"] = lambda text: text.replace('"""', '"""Reworded. ', 1)
    edits[project.root / "workflow/rules/cnot.smk"] = lambda text: text.replace("RUN\n", "RUN  # Why.\n")
    for path in [*project.root.glob("notebooks/*"), *folder.glob("results/ensembles/**/*.npz")]:
        os.utime(path)
    with project.edited(edits):
        assert project.plan(*quick) == {}


def test_a_notebook_reruns_its_figure_alone(project, quick):
    edit = {
        "notebooks/fig3_noise.ipynb": lambda text: text.replace("journal_style():", "journal_style() as _:")
    }
    with project.edited(edit):
        plan = project.plan(*quick)
    assert (rules(plan), figures(plan)) == ({"draw_figure", *RECORD}, {"fig3"})


def test_the_boundary_code_reruns_no_optimiser(project, quick):
    with project.edited({"src/rqoc/noise/boundary.py": CODE}):
        plan = project.plan(*quick)
    simulations = {"simulate_boundary", "simulate_robust", "scale_pulse_width"}
    tables = {"gather_boundary", "gather_noise", "gather_non_clifford"}
    assert rules(plan) == {*simulations, *tables, "draw_figure", *VERDICTS}
    assert figures(plan) == {"fig3", "figE2"}


def test_the_kernel_reruns_every_ensemble_and_no_symbolic_check(project, quick, folder):
    with project.edited({"src/rqoc/dynamics/kernel/series.py": CODE}):
        plan = project.plan(*quick)
    assert {name for name in products(folder) if name.endswith((".npz", ".png"))} <= plan.keys()
    assert not rules(plan) & {"derive_identities", "check_identities", "tabulate_parameters"}


@pytest.mark.parametrize(
    ("package", "rerun", "kept"),
    [("numba", "run_grape", "derive_identities"), ("sympy", "derive_identities", "run_grape")],
)
def test_another_version_of_a_dependency_reruns_its_users(project, quick, package, rerun, kept):
    # The copy's source comes first on the path, so this is found before the installed package's record.
    record = project.root / f"src/{package}-99.0.dist-info/METADATA"
    with project.edited({record: f"Metadata-Version: 2.1\nName: {package}\nVersion: 99.0\n"}):
        try:
            plan = project.plan(*quick)
        finally:
            shutil.rmtree(record.parent)
    assert rerun in rules(plan)
    assert kept not in rules(plan)


@pytest.mark.parametrize(
    ("change", "stages", "drawn"),
    [
        ("observables.shots=500", "sample_observables gather_observables", "figS2"),
        (
            "rgrape.rounds=6",
            "run_rgrape evaluate_ensemble gather_paper_methods gather_cnot gather_fixed_phase "
            "sample_observables gather_observables",
            "fig2 figS2 figE1",
        ),
    ],
)
def test_a_config_value_reruns_the_stages_that_read_it(project, quick, change, stages, drawn):
    plan = project.plan(*quick, change)
    assert rules(plan) == {*stages.split(), "draw_figure", "tabulate_parameters", *VERDICTS}
    assert figures(plan) == set(drawn.split())
    assert [name for name in plan if "/grape/" in name and "observables" not in change] == []


def test_adding_a_duration_runs_only_its_jobs_and_removing_one_drops_it(project, quick, folder):
    table, before = "results/tables/cnot_paper.csv", products(folder)
    added = [*quick, "cnot.durations=[0.7, 0.75, 0.8]"]
    planned = [
        name for name in project.plan(*added) if name.startswith(("results/ensembles", "results/rows"))
    ]
    assert [name for name in planned if "T0.75." not in name] == ["results/rows/claims.csv"]
    assert len(planned) == 12

    old_rows = rows(folder / table)
    project.run("evaluate", *added)
    assert [name for name in differing(before, products(folder)) if "T0.75." not in name] == [table]
    new_rows = rows(folder / table)
    assert [row for row in new_rows if row["duration"] != "0.75"] == old_rows
    assert len(new_rows) == len(old_rows) + 3

    printed = project.run("evaluate", *quick, "cnot.durations=[0.7, 0.75]")
    assert "2 of 2 steps" in printed
    assert rows(folder / table) == [row for row in new_rows if row["duration"] != "0.8"]


def test_a_deleted_output_is_made_again(project, quick, folder):
    (folder / "figures/figS2_observables.pdf").unlink()
    plan = project.plan(*quick)
    assert (rules(plan), figures(plan)) == ({"draw_figure", *RECORD}, {"figS2"})


def test_nothing_is_trusted_once_snakemakes_records_are_lost(project, quick, folder):
    shutil.rmtree(folder / ".snakemake")
    assert products(folder).keys() <= project.plan(*quick).keys()


def test_an_output_whose_record_is_damaged_is_made_again(project, quick, folder):
    records = sorted((folder / ".snakemake/metadata").iterdir())
    emptied, cut, lost = [path for path in records if '"rule": "sample_observables"' in path.read_text()][:3]
    emptied.write_bytes(b"")
    cut.write_bytes(cut.read_bytes()[:100])
    lost.unlink()
    plan = project.plan(*quick)
    assert list(plan.values()).count("sample_observables") == 3
    assert rules(plan) == {"sample_observables", "gather_observables", "draw_figure", *VERDICTS}
