"""What a term of the objective sees, and what it returns."""

from typing import NamedTuple, Protocol

import numpy as np

from rqoc.model.arrays import Complexes, Reals


class Cost(NamedTuple):
    """A term's (S,) values, and its gradient by each array of the `Trial` that it used, in its shape.

    For the complex end points, the gradient is ∂/∂Re + i·∂/∂Im.
    """

    value: Reals
    by_amplitudes: Reals | None = None
    by_probabilities: Reals | None = None
    by_ends: Complexes | None = None
    by_waveforms: Reals | None = None


class Trial(NamedTuple):
    """S ensembles of M branches, which a solver tries at once on K devices.

    Attributes:
        amplitudes: (S, M, N, m).
        probabilities: (S, M).
        ends: (S, M, K, D, d), what each branch does to the gate's inputs, with its free phases aligned.
            Device 0 is the nominal one.
        waveforms: (S, M, L, m), the amplitudes after the filter.
        target: (D, d), the end point of a perfect pulse.
        residual: (S, K, D, d), R = Σ p_i·ends[i] − target.
    """

    amplitudes: Reals
    probabilities: Reals
    ends: Complexes
    waveforms: Reals
    target: Complexes
    residual: Complexes

    def of_residual(self, value: Reals, by_residual: Complexes) -> Cost:
        """The cost that depends on `residual` alone, with this gradient by it."""
        starts, branches = self.probabilities.shape
        if branches == 1:
            return Cost(value, by_ends=by_residual[:, np.newaxis])
        by_probabilities = np.vecdot(
            by_residual.reshape(starts, 1, -1), self.ends.reshape(starts, branches, -1)
        )
        by_ends = self.probabilities.reshape(starts, branches, 1, 1, 1) * by_residual[:, np.newaxis]
        return Cost(value, by_probabilities=by_probabilities.real, by_ends=by_ends)


class Term(Protocol):
    """A part of the objective. It may be called from several threads at once."""

    def __call__(self, trial: Trial, /) -> Cost: ...


def overlap(first: Complexes, second: Complexes) -> Reals:
    """Re Tr(first†·second), summed over all but the first axis."""
    return np.vecdot(first.reshape(len(first), -1), second.reshape(len(second), -1)).real
