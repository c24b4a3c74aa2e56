"""A run that goes wrong says so."""

import pytest
from pipeline.project_copy import rows

pytestmark = pytest.mark.xdist_group("quick")

# A fault in the physics: the composite pulses lose their second order.
REGRESSION = """
def kraus_distance(*arguments, exact=kraus_distance):
    distance = exact(*arguments)
    return type("Distance", (), dict.fromkeys(["value", "lower", "upper"], distance.value**0.5))
"""


def test_verify_accepts_what_was_published_and_names_a_regression(project, quick, folder):
    project.run("publish", *quick)
    for name in ("figures/fig2_cnot.png", "results/tables/cnot.csv", "results/manifest.json"):
        assert (folder / name.replace("/", "/published/", 1)).read_bytes() == (folder / name).read_bytes()
    assert not (project.root / "results").exists()
    assert "agree with the snapshot" in project.run("verify", *quick)

    with project.edited({"src/rqoc_paper/stages/scale_pulse_width.py": REGRESSION}):
        printed = project.run("verify", *quick, status=1)
    moved = [line for line in printed.splitlines() if " was " in line and " and is " in line]
    assert {line.partition(",")[0] for line in moved} == {"claims.csv", "pulse_width.csv"}
    assert "id = boundary-error-scaling: verdict was 'holds' and is 'does not hold'" in printed
    assert "pulse_width = 0.05, eta = 0.001: diamond_distance was" in printed


def test_an_unexpected_verdict_fails_the_run_and_leaves_the_table(project, quick, folder):
    printed_form = "flipped_branch_phase: Expr = Integer("
    flip = {"src/rqoc_paper/symbolic/printed.py": lambda text: text.replace(f"{printed_form}-", printed_form)}
    with project.edited(flip):
        printed = project.run(*quick, status=1)
    assert "sign-symmetry: 'does not hold', where 'holds' was expected" in printed
    verdicts = {row["id"]: row["verdict"] for row in rows(folder / "results/tables/claims.csv")}
    assert verdicts["sign-symmetry"] == "does not hold"
