"""A user's own file in config/problems."""

import pytest
from pipeline.project_copy import rows

pytestmark = pytest.mark.xdist_group("small")

FILE, NAME = """config/problems/Bo's "$HOME" {qubit} $x^$.yaml""", "Bo_s___HOME___qubit___x__"
PROBLEM = """
drift: {Z1: 1.0}
controls: {f: {operator: X1, bound: 1}}
target: Y
duration: 2
steps: 6
sweep: {durations: [1.8], branches: 2}
"""


def test_a_problem_file_becomes_a_target_that_follows_its_content(project, folder):
    command = [f"problem_{NAME}", "--directory", folder]
    with project.edited({FILE: PROBLEM}):
        project.run(*command)
    (row,) = rows(folder / f"results/tables/problems/{NAME}.csv")
    assert float(row["diamond_distance"]) == pytest.approx(float(row["single"]) ** 2, rel=1e-3)
    assert {path.name for path in folder.glob("figures/problems/*")} == {
        f"{NAME}.{ending}" for ending in ("csv", "pdf", "png")
    }
    with project.edited({FILE: f"# My qubit.\n{PROBLEM}"}):
        assert project.plan(*command) == {}
    with project.edited({FILE: PROBLEM.replace("bound: 1", "bound: 2")}):
        assert project.plan(*command)[row["ensemble"]] == "optimize_problem"


@pytest.mark.parametrize(
    ("text", "named"),
    [(PROBLEM.replace("steps", "stepz"), "stepz"), (PROBLEM.replace("Z1: 1.0", "Z1: 1j"), "drift")],
    ids=["misspelt", "not Hermitian"],
)
def test_a_broken_problem_file_is_named_before_anything_runs(project, folder, text, named):
    with project.edited({"config/problems/broken.yaml": text}):
        printed = project.run("problem_broken", "--directory", folder, status=2)
    assert "broken.yaml" in printed
    assert named in printed
    assert "Traceback" not in printed


def test_a_broken_problem_file_does_not_stop_the_default_run(project, folder):
    with project.edited({"config/problems/broken.yaml": "drift: ["}):
        plan = project.plan("--directory", folder)
    assert "results/report.html" in plan
    assert [name for name in plan if "problems" in name] == []
