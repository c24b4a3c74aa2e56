"""One HTML page with everything in it: no script, and nothing to fetch."""

import base64
import json
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import jinja2

from rqoc.files.atomic import write_text
from rqoc_paper.markup import rounded
from rqoc_paper.project import TIMINGS
from rqoc_paper.tables import read_csv


def run(inputs: list[Path], outputs: list[Path], **_: str) -> None:
    manifest_path, dag, _checked, *notebooks = inputs
    manifest = json.loads(manifest_path.read_bytes())
    files = [Path(name) for name in manifest["sha256"]]
    tables = {path.stem: read_csv(path) for path in files if path.match("results/tables/*.csv")}
    claims, parameters = tables.pop("claims"), tables.pop("parameters")
    loader = jinja2.PackageLoader("rqoc_paper.report", ".")
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["rounded"] = rounded
    page = environment.get_template("page.html").render(
        manifest=manifest,
        figures=[_figure(path) for path in notebooks],
        claims=claims,
        counts=Counter(row["verdict"] for row in claims).most_common(),
        tables=tables,
        parameters=parameters,
        dag=_embedded(dag, "image/svg+xml"),
        timings=_timings(),
    )
    write_text(outputs[0], page)


def _embedded(path: Path, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"


def _figure(notebook: Path) -> dict[str, str]:
    """A notebook opens with a heading and the figure's caption."""
    cells = json.loads(notebook.read_bytes())["cells"]
    opening = next(
        ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"), notebook.stem
    )
    title, _, caption = opening.partition("\n")
    image = _embedded(Path("figures", f"{notebook.stem}.png"), "image/png")
    return {"title": title.lstrip("# "), "caption": caption.strip(), "image": image}


def _timings() -> list[dict[str, Any]]:
    """By stage, the last run of each job whose output is in the folder."""
    by_stage = defaultdict(list)
    for path in TIMINGS.rglob("*.json"):
        if path.relative_to(TIMINGS).with_suffix("").exists():
            timing = json.loads(path.read_bytes())
            by_stage[timing["stage"]].append(timing)
    rows = [
        {
            "stage": stage,
            "jobs": len(jobs),
            "seconds in all": round(sum(job["seconds"] for job in jobs), 1),
            "longest job, s": max(job["seconds"] for job in jobs),
            "most memory, MB": max(job["megabytes"] for job in jobs),
        }
        for stage, jobs in by_stage.items()
    ]
    return sorted(rows, key=lambda row: -row["seconds in all"])
