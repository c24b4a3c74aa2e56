"""Propagators, and the GRAPE cost with its exact gradient."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from rqoc.dynamics.kernel.branches import propagate_branches
from rqoc.dynamics.kernel.sweeps import scratch_size, tape_size
from rqoc.dynamics.kernel.system import System
from rqoc.dynamics.mixture import Mixture, system_of
from rqoc.model.arrays import Complexes, Reals, as_probabilities
from rqoc.model.errors import ArgumentError
from rqoc.model.limits import MAX_PHASE
from rqoc.model.problem import Problem

Cost = Literal["aligned", "printed"]


def propagate(problem: Problem, amplitudes: ArrayLike) -> Complexes:
    """U = exp(−iH_{N−1}·dt)···exp(−iH_0·dt), from amplitudes (..., N, m) to unitaries (..., D, D)."""
    return propagate_system(system_of(problem), problem.as_amplitudes(amplitudes))


def propagate_system(system: System, amplitudes: Reals) -> Complexes:
    *batch, steps, controls = amplitudes.shape
    dimension = len(system.dense)
    pulses = _checked(system, amplitudes).reshape(-1, steps, controls)
    unitaries = np.empty((len(pulses), dimension, dimension), dtype=complex)
    tape = np.empty((1, tape_size(dimension, steps)))
    propagate_branches(system, pulses, tape, np.empty(scratch_size(dimension)), unitaries)
    return unitaries.reshape(*batch, dimension, dimension)


def cost_and_gradient(
    problem: Problem, amplitudes: ArrayLike, probabilities: ArrayLike | None = None, *, cost: Cost = "aligned"
) -> tuple[float, Reals]:
    """G = ‖Σ p_i·e^{iφ_i}·U_i − target‖²_F on the subspace's columns, and its exact gradient.

    Args:
        amplitudes: (M, N, m), or (N, m) for one pulse. The gradient has the same shape.
        probabilities: (M,), equal by default.
        cost: "aligned" takes φ_i = −arg Tr(target†·U_i). "printed" takes φ_i = 0, and so depends on the
            target's global phase.
    """
    pulses = _checked(system_of(problem), problem.as_branches(amplitudes))
    weights = np.ascontiguousarray(as_probabilities(probabilities, len(pulses)))
    mixture = Mixture(problem, len(pulses), aligned=is_aligned(cost))
    value = mixture.average(pulses, weights)
    return value, mixture.gradients(pulses, weights, mixture.residual)[0].reshape(np.shape(amplitudes))


def is_aligned(cost: Cost) -> bool:
    if cost not in ("aligned", "printed"):
        raise ArgumentError("cost", f"expected 'aligned' or 'printed', got {cost!r}")
    return cost == "aligned"


def _checked(system: System, amplitudes: Reals) -> Reals:
    if amplitudes.size and (np.abs(amplitudes) @ system.norms[1:]).max() > MAX_PHASE:
        raise ArgumentError(
            "amplitudes", f"a step turns by more than {MAX_PHASE:.0e} radians; check the units"
        )
    return np.ascontiguousarray(amplitudes)
