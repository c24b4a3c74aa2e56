"""Where the checkout is. The pipeline runs from one, as it needs the rules, the config and the notebooks."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT / "src"
# Relative to the output folder.
STATE = Path(".rqoc")
JOBS_LOCK = STATE / "jobs.lock"
BENCHMARKS = Path("results/benchmarks")
MANIFEST = "results/manifest.json"
PRODUCT_FOLDERS = ("results/ensembles", "results/tables", "figures")


def products(folder: Path) -> list[str]:
    """The ensembles, tables and figures in an output folder, relative to it."""
    files = (path for name in PRODUCT_FOLDERS for path in (folder / name).rglob("[!.]*") if path.is_file())
    names = (path.relative_to(folder).as_posix() for path in files)
    return sorted(name for name in names if not name.startswith("figures/published/"))
