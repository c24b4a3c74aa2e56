"""Pulses, and the probabilities with which each shot draws them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rqoc.model.arrays import Integers, Reals, as_count, as_probabilities, frozen
from rqoc.model.errors import ArgumentError
from rqoc.model.problem import Problem

MAX_SHOTS = 10**8


class Ensemble:
    """M pulses for one problem. A deterministic pulse is an ensemble of one.

    Args:
        problem: the device and gate.
        amplitudes: (M, N, m) by branch, step and control, or (N, m) for a single pulse.
        probabilities: (M,), equal by default.
        metadata: how it was made (method, seed, convergence), in values that JSON can hold.
        single: (N, m), the best single pulse known, kept for comparison. It is never played.

    A lab's own pulse may lie outside the problem's limits and still be evaluated; see `violation`.
    """

    def __init__(
        self,
        problem: Problem,
        amplitudes: ArrayLike,
        probabilities: ArrayLike | None = None,
        metadata: Mapping[str, Any] | None = None,
        *,
        single: ArrayLike | None = None,
    ) -> None:
        self.problem = problem
        self.amplitudes: Reals = frozen(problem.as_branches(amplitudes))
        self.probabilities: Reals = frozen(as_probabilities(probabilities, len(self.amplitudes)))
        self.metadata = dict(metadata or {})
        self.single: Reals | None = None
        if single is not None:
            self.single = frozen(problem.as_amplitudes(single, "single"))
            if self.single.ndim != 2:
                raise ArgumentError("single", f"expected one pulse, got shape {self.single.shape}")

    def __repr__(self) -> str:
        return f"<Ensemble: probabilities {self.probabilities.round(4).tolist()} for {self.problem!r}>"

    @property
    def branches(self) -> int:
        return len(self.probabilities)

    def violation(self) -> str | None:
        """The first of the problem's limits that a branch breaks, in words; `None` if all hold."""
        problem = self.problem
        return problem.constraints.violation(self.amplitudes, problem.step_duration, problem.names)

    def sample(self, shots: int, *, seed: int = 0) -> Integers:
        """The branch to play in each shot, drawn independently."""
        generator = np.random.default_rng(as_count(seed, "seed", least=0))
        return generator.choice(self.branches, as_count(shots, "shots", MAX_SHOTS), p=self.probabilities)
