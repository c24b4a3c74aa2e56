"""How far a run is: one live line on a terminal, and elsewhere a line for each tenth."""

import time
from typing import TextIO

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column

_MILESTONES = 10


class Display:
    def __init__(self, stream: TextIO) -> None:
        self._stream, self._started, self._milestone = stream, time.monotonic(), -1
        console = Console(file=stream)
        self._is_live = console.is_interactive and stream.isatty()
        names = Column(no_wrap=True, overflow="ellipsis", ratio=1)
        self._bar = Progress(
            BarColumn(bar_width=24),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False, table_column=names),
            console=console,
            expand=True,
            transient=True,
            refresh_per_second=4,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._task = self._bar.add_task("")

    def show(self, done: int, total: int, running: str) -> None:
        if self._is_live:
            self._bar.update(self._task, completed=done, total=total, description=running)
            self._bar.start()
        elif running and (milestone := _MILESTONES * done // total) > self._milestone:
            self._milestone = milestone
            self.say(f"[{self.elapsed()}] {done} of {total} steps done; running {running}")

    def say(self, text: str) -> None:
        if self._bar.live.is_started:
            self._bar.console.print(text, markup=False, highlight=False, emoji=False, soft_wrap=True)
        else:
            print(text, file=self._stream, flush=True)

    def elapsed(self) -> str:
        return "{}:{:02}".format(*divmod(round(time.monotonic() - self._started), 60))

    def close(self) -> None:
        if self._bar.live.is_started:
            self._bar.stop()
