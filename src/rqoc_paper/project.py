"""Where the checkout is. The pipeline runs from one, as it needs the rules, the config and the notebooks."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT / "src"
# Relative to the output folder.
STATE = Path(".snakemake")
JOBS_LOCK = STATE / "jobs.lock"
TIMINGS = Path("results/timings")
