"""The dynamics by the compiled kernel."""

import threading
from collections.abc import Callable

import numpy as np

from rqoc.dynamics.devices import Devices
from rqoc.dynamics.kernel.batches import evolve, pull_back
from rqoc.dynamics.kernel.sweeps import scratch_size, tape_size
from rqoc.dynamics.threads import in_shares
from rqoc.model.arrays import Complexes, Reals

# Slices × D³ in a batch, below which waking a thread costs more than it saves.
_WORTH_THREADS = 50_000


class CompiledDynamics:
    """A `Dynamics` that keeps its working memory between calls, for each thread apart."""

    def __init__(self, devices: Devices, inputs: Complexes) -> None:
        self._system, self._controls, self._inputs = devices.system, devices.controls, inputs
        self._tapes_by_thread: dict[int, Reals] = {}

    def __call__(self, coefficients: Reals) -> tuple[Complexes, Callable[[Complexes], Reals]]:
        system, inputs, (count, slices, _) = self._system, self._inputs, coefficients.shape
        coefficients, dimension = np.ascontiguousarray(coefficients), len(inputs)
        tapes, spare_size = self._tapes(count, tape_size(dimension, slices)), scratch_size(dimension)
        ends = np.empty((count, *inputs.shape), dtype=complex)
        unitaries = np.empty((count, dimension, dimension), dtype=complex)
        is_large = count * slices * dimension**3 > _WORTH_THREADS

        def forward(own: slice) -> None:
            scratch = np.empty(spare_size)
            evolve(system, inputs, coefficients[own], tapes[own], scratch, unitaries[own], ends[own])

        def back(slope: Complexes) -> Reals:
            slope, gradient = np.ascontiguousarray(slope), np.empty((count, slices, self._controls))

            def backward(own: slice) -> None:
                spare = np.empty(spare_size), np.empty((dimension, dimension), dtype=complex)
                known = coefficients[own], tapes[own], unitaries[own]
                pull_back(system, inputs, *known, *spare, slope[own], gradient[own])

            in_shares(backward, count, threaded=is_large)
            return gradient

        in_shares(forward, count, threaded=is_large)
        return ends, back

    def _tapes(self, count: int, size: int) -> Reals:
        tapes = self._tapes_by_thread.get(thread := threading.get_ident())
        if tapes is None or len(tapes) < count or tapes.shape[1] != size:
            tapes = self._tapes_by_thread[thread] = np.empty((count, size))
        return tapes
