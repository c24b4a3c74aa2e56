"""The progress bar of a search."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rqoc import Progress


@contextlib.contextmanager
def progress_bar(title: str = "") -> Iterator[Callable[["Progress"], None] | None]:
    """The optimiser's `progress` argument: a bar on standard error if that is a terminal, else `None`."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(bar_width=20),
        progress.TextColumn("{task.fields[best]}", markup=False),
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        # Each refresh takes the interpreter from the search.
        refresh_per_second=4,
    )
    task = bar.add_task(f"{title}starting", total=1, best="")

    def show(state: "Progress") -> None:
        # A full bar would count as finished, and stop the clock for the later stages.
        done = min(state.fraction, 0.999)
        bar.update(task, description=title + state.stage, completed=done, best=f"ε = {state.distance:.3g}")

    with bar:
        yield show
