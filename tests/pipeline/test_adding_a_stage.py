"""docs/adding-a-stage.md, followed to the letter."""

import re

import nbformat
import pytest
from pipeline.project_copy import rows

pytestmark = pytest.mark.xdist_group("pipeline")


def edits_of(page):
    steps = re.findall(
        r"^(New file|New notebook|In|Append to) `(.*)`:\n((?:\n```(?s:.*?)\n```\n)+)", page, re.M
    )
    for action, path, text in steps:
        blocks = re.findall(r"```\w+\n(.*?)```", text, re.DOTALL)
        if action == "New notebook":
            cells = [nbformat.v4.new_markdown_cell(blocks[0]), nbformat.v4.new_code_cell(blocks[1])]
            yield path, nbformat.writes(nbformat.v4.new_notebook(cells=cells))
        elif action == "In":
            kept, added = (line[1:] for line in blocks[0].splitlines(keepends=True))
            yield path, lambda old, kept=kept, added=added: old.replace(kept, kept + added)
        else:
            yield path, blocks[0]


def test_the_page_gives_a_table_a_figure_and_a_verdict_that_are_published(project, quick, folder):
    page = (project.root / "docs/adding-a-stage.md").read_text("utf-8")
    (command,) = re.findall(r"^\./reproduce (.*)", page, re.MULTILINE)
    with project.edited(dict(edits_of(page))):
        project.run("manifest", *command.split(), "--directory", folder)
    one, two, _ = (float(row["diamond_distance"]) for row in rows(folder / "results/tables/branches.csv"))
    assert two == pytest.approx(one**2, rel=1e-2)
    verdicts = {row["id"]: row["verdict"] for row in rows(folder / "results/tables/claims.csv")}
    assert verdicts["two-branches-suffice"] == "holds"
    manifest = (folder / "results/manifest.json").read_text()
    assert all(name in manifest for name in ("branches/3.npz", "tables/branches.csv", "figB_branches.png"))
    assert "results/ensembles/branches/3.npz" in (folder / "results/tables/pulses.csv").read_text()
