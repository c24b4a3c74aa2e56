"""The few lines with which a run, a dry run or a failed job ends."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from rqoc_paper.console.jobs import Job, causes, counted
from rqoc_paper.formats.tables import read_csv
from rqoc_paper.project import products

_MOST_CAUSES = _MOST_RULES = 8
_LOG_LINES = 25
_CLAIMS, _REPORT = "results/tables/claims.csv", "results/report.html"
_KINDS = {".npz": "ensemble", ".csv": "table", ".png": "figure"}


def plan(jobs: list[Job], folder: Path) -> Iterator[str]:
    """What a dry run would do, and why."""
    jobs = sorted(jobs, key=lambda job: job.rule)
    remade = {name for job in jobs for name in job.outputs}
    by_cause, followers = defaultdict(list), []
    for job in jobs:
        own = causes(job, folder, remade)
        for cause in own:
            by_cause[cause].append(job)
        if not own:
            followers.append(job)
    yield f"Would run {_plural(len(jobs), 'job')}. Add -p to list them."
    lines = [f"{cause}: {_some(own)}" for cause, own in by_cause.items()]
    if len(lines) > _MOST_CAUSES:
        lines[_MOST_CAUSES - 1 :] = [f"and {len(lines) - _MOST_CAUSES + 1} more causes"]
    if followers:
        lines.append(f"following from these: {_some(followers)}")
    for line in lines:
        yield textwrap.fill(line, 110, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)


def summary(jobs: list[Job], folder: Path) -> Iterator[str]:
    """What was made and kept, the verdicts, and where to read on."""
    made = {name for job in jobs for name in job.outputs}
    yield f"Made: {_tally(made)}. Kept: {_tally(set(products(folder)) - made)}."

    def age(name: str) -> str:
        return "" if name in made else ", from an earlier run"

    if (folder / _CLAIMS).exists():
        from rqoc_paper.claims.catalogue import counts  # only now, as it needs pandas

        parts = counts(read_csv(folder / _CLAIMS))
        for part, whose in [("paper", "The paper's"), ("ours", "Our")]:
            verdicts = ", ".join(f"{verdict} {count}" for verdict, count in parts[part].most_common())
            yield f"{whose} {parts[part].total()} claims{age(_CLAIMS)}: {verdicts}."
    if (folder / _REPORT).exists():
        yield f"The report{age(_REPORT)}: {folder / _REPORT}"


def failure(job: Job, folder: Path) -> Iterator[str]:
    yield f"Error in rule {job.rule}" + (f", making {job.outputs[0]}:" if job.outputs else ":")
    for log in job.logs:
        yield from (f"  {line}" for line in last_lines(folder / log))
        yield f"Its log: {folder / log}"


def last_lines(log: Path) -> list[str]:
    lines = log.read_text("utf-8", "replace").splitlines() if log.exists() else []
    return lines if len(lines) <= _LOG_LINES else ["...", *lines[-_LOG_LINES:]]


def _some(jobs: list[Job]) -> str:
    rules = list(dict.fromkeys(job.rule for job in jobs))
    if len(rules) <= _MOST_RULES:
        return counted(jobs)
    others = [job for job in jobs if job.rule not in rules[:_MOST_RULES]]
    return f"{counted(job for job in jobs if job not in others)} and {_plural(len(others), 'other job')}"


def _tally(names: Iterable[str]) -> str:
    """A figure counts once, by its PNG, and a table by its CSV."""
    paths = (Path(name) for name in names if name.startswith("results/tables/") or not name.endswith(".csv"))
    counts = Counter(path.suffix for path in paths)
    return ", ".join(_plural(counts[end], kind) for end, kind in _KINDS.items() if counts[end]) or "nothing"


def _plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
