"""The state of one optimisation: the best found so far, and the reasons to stop."""

import contextlib
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from rqoc.dynamics.threads import parallel_map, thread_count
from rqoc.metrics.distance import Distance
from rqoc.metrics.evaluation import branch_infidelities, ensemble_distance, gate_columns
from rqoc.model.ensemble import Ensemble
from rqoc.model.problem import Problem
from rqoc.optimization.descent import Candidate
from rqoc.optimization.result import StopReason

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# A single pulse with this ε makes the gate exactly, for any device.
EXACT = 1e-7
_NEGLIGIBLE_PROBABILITY, _RARE = 1e-7, 1e-3


@dataclass(frozen=True)
class Progress:
    """The `stage` under way, the `fraction` of that stage done, and the best ε so far."""

    stage: str
    fraction: float
    distance: float


class Record(NamedTuple):
    ensemble: Ensemble
    distance: Distance
    score: float
    converged: bool


class Search:
    """Stages offer candidates to this, and poll `stopped`, on which they hand in what they have."""

    def __init__(
        self,
        problem: Problem,
        start: Candidate,
        *,
        goal: float = 0.0,
        infidelity_goal: float = 0.0,
        time_budget: float = np.inf,
        progress: Callable[[Progress], object] | None = None,
        score: Callable[[Ensemble], float] | None = None,
    ) -> None:
        self.problem, self.goal, self.infidelity_goal = problem, goal, infidelity_goal
        self.reason: StopReason | None = None
        self.floor = 1.0
        self._deadline, self._progress, self._score = time.monotonic() + time_budget, progress, score
        self.best = self.single = self._judge(start.likeliest())
        self.offer(start)

    def stopped(self) -> bool:
        if self.reason is None and time.monotonic() > self._deadline:
            self.reason = "time budget"
        return self.reason is not None

    def offer(self, candidate: Candidate) -> Record:
        """Certify a candidate, and keep it if it is the best ensemble or the best single pulse."""
        record = self._judge(candidate)
        if record.ensemble.branches == 1 and record.score <= self.single.score:
            self.single = record
        # Fewer branches are easier to play, so more must earn their place.
        handicap = 1 + 1e-6 * (record.ensemble.branches > self.best.ensemble.branches)
        if record.score * handicap <= self.best.score:
            self.best = record
        if self.reason is None and self._score is None:
            if self.single.distance.upper <= min(EXACT, self.goal or EXACT):
                self.best, self.reason = self.single, "exact"
            elif self.best.distance.upper <= self.goal or self._infidelity(self.best) <= self.infidelity_goal:
                self.reason = "goal"
        return record

    def drop_idle_branches(self) -> None:
        """A branch that is hardly ever played, and hardly matters, is not worth its upload."""
        ensemble = self.best.ensemble
        kept = np.where(ensemble.probabilities < _RARE / ensemble.branches, 0, ensemble.probabilities)
        if not kept.all():
            record = self._judge(Candidate(ensemble.amplitudes, kept, converged=self.best.converged))
            if record.score <= min((1 + _RARE / 10) * self.best.score, self.single.score):
                self.best = record

    def report(self, stage: str, fraction: float = 0.0) -> None:
        if self._progress:
            try:
                self._progress(Progress(stage, fraction, self.best.distance.value))
            except KeyboardInterrupt:
                self.reason = "interrupted"

    def map(
        self, stage: str, function: Callable[[Item], Outcome], items: Sequence[Item], *, threaded: bool = True
    ) -> list[Outcome]:
        """The outcomes, in order, of as many items as there is time for."""
        outcomes: list[Outcome] = []
        batch = thread_count() * max(1, len(items) // 16) if threaded else 1
        while len(outcomes) < len(items):
            self.report(stage, len(outcomes) / len(items))
            if self.stopped():
                break
            outcomes += parallel_map(function, items[len(outcomes) : len(outcomes) + batch])
        return outcomes

    @contextlib.contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """The first Ctrl-C stops the search. A second raises `KeyboardInterrupt` as usual."""

        def stop(*_: object) -> None:
            self.reason = "interrupted"
            signal.signal(signal.SIGINT, signal.default_int_handler)

        is_main = threading.current_thread() is threading.main_thread()
        may_handle = is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if may_handle:
            signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            if may_handle:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    def _judge(self, candidate: Candidate) -> Record:
        played = candidate.weights > _NEGLIGIBLE_PROBABILITY
        weights = candidate.weights[played]
        ensemble = Ensemble(self.problem, candidate.pulses[played], weights / weights.sum())
        self.floor = min(self.floor, float(branch_infidelities(self.problem, gate_columns(ensemble)).min()))
        distance = ensemble_distance(ensemble)
        score = self._score(ensemble) if self._score else distance.value
        return Record(ensemble, distance, score, candidate.converged)

    def _infidelity(self, record: Record) -> float:
        ensemble = record.ensemble
        return float(ensemble.probabilities @ branch_infidelities(self.problem, gate_columns(ensemble)))
