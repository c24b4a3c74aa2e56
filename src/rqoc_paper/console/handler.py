"""The logger plugin: it hears Snakemake's events, and prints little. Snakemake's log file has the rest."""

import logging
import sys
from collections.abc import Iterable
from pathlib import Path

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from rqoc_paper.console.jobs import Job, counted, remember
from rqoc_paper.console.progress import Display
from rqoc_paper.console.summaries import failure, last_lines, plan, summary
from rqoc_paper.running.preparing import output_folder

_NOTHING_TO_DO = "Nothing to be done"
_IDLE = "Assuming unrestricted shared filesystem"
_PASSED_ON = (_NOTHING_TO_DO, "Complete log", "Terminating")
# What Snakemake says around a failed job, which `failure` has said better.
_REPEATED = ("RuleException", "Exiting because a job", "WorkflowError:\nAt least one job")


class LogHandler(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = False
    has_filter = True
    has_formatter = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        self._display = Display(sys.stdout if self.common_settings.dryrun else sys.stderr)
        self._quiet = {str(getattr(each, "name", each)).lower() for each in self.common_settings.quiet or ()}
        self._folder: Path | None = None
        self._running: dict[int, Job] = {}
        self._done: list[Job] = []
        self._total, self._is_closed, self._has_failed, self._was_idle = 0, False, False, False

    def emit(self, record: logging.LogRecord) -> None:
        event, info = getattr(record, "event", None), vars(record)
        if event == LogEvent.WORKFLOW_STARTED:
            self._folder = output_folder()
        elif self._folder is None:
            # No run: Snakemake lints, lists or reports, or the Snakefile is wrong.
            if not record.getMessage().startswith(_IDLE):
                self._pass_on(record)
            return
        elif event == LogEvent.RUN_INFO:
            self._total = info["stats"]["total"]
        elif event == LogEvent.JOB_INFO:
            self._running[info["jobid"]] = Job.of(record)
        elif event == LogEvent.JOB_FINISHED and not self.common_settings.dryrun:
            self._finished(self._running.pop(info["job_id"]), self._folder)
        elif event == LogEvent.JOB_ERROR and self._running.pop(info["jobid"], None):
            self._display.say("\n".join(failure(Job.of(record), self._folder)))
        self._has_failed |= record.levelno >= logging.ERROR
        self._was_idle |= record.getMessage().startswith(_NOTHING_TO_DO)
        if self._is_wanted(record, event):
            self._pass_on(record)
        if self._total and not self.common_settings.dryrun and not self._quiet & {"all", "progress"}:
            self._display.show(len(self._done), self._total, counted(_working(self._running.values())))

    def close(self) -> None:
        self._display.close()
        if self._folder and not self._is_closed and not self._has_failed and "all" not in self._quiet:
            for line in self._last_words(self._folder):
                self._display.say(line)
        self._is_closed = True
        super().close()

    def _finished(self, job: Job, folder: Path) -> None:
        self._done.append(job)
        remember(job, folder)
        if any(log.endswith(".shown.log") for log in job.logs):
            self._display.say("\n".join(line for log in job.logs for line in last_lines(folder / log)))

    def _is_wanted(self, record: logging.LogRecord, event: LogEvent | None) -> bool:
        if self.common_settings.verbose:
            return True
        if event in (LogEvent.JOB_INFO, LogEvent.SHELLCMD):
            return self.common_settings.printshellcmds
        if event == LogEvent.JOB_ERROR:
            return False
        if record.levelno >= logging.WARNING:
            return not record.getMessage().startswith(_REPEATED)
        return record.getMessage().startswith(_PASSED_ON) and "all" not in self._quiet

    def _pass_on(self, record: logging.LogRecord) -> None:
        if (text := self.format(record)) not in ("", "None"):
            self._display.say(text)

    def _last_words(self, folder: Path) -> list[str]:
        if self.common_settings.dryrun:
            return list(plan(jobs, folder)) if (jobs := _working(self._running.values())) else []
        if self._was_idle:
            return list(summary([], folder))
        if len(self._done) < max(self._total, 1):
            return []
        return [f"Finished in {self._display.elapsed()}.", *summary(self._done, folder)]


def _working(jobs: Iterable[Job]) -> list[Job]:
    """Without the targets, which only name files."""
    return [job for job in jobs if job.command]
