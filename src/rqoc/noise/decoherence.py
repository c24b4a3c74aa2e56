"""The error of an ensemble, with or without Lindblad decoherence."""

from collections.abc import Sequence

import numpy as np
import scipy.linalg

from rqoc.metrics.evaluation import Evaluation, evaluate_channel
from rqoc.metrics.superoperators import kraus_operators
from rqoc.model.arrays import Complexes, OperatorLike, as_operator, as_positive, dagger
from rqoc.model.ensemble import Ensemble
from rqoc.model.errors import ArgumentError
from rqoc.model.limits import MAX_PHASE
from rqoc.model.problem import Problem
from rqoc.model.products import product_operator

MAX_OPEN_DIMENSION = 32
Times = float | Sequence[float] | None


def evaluate(
    ensemble: Ensemble,
    *,
    t1: Times = None,
    t2: Times = None,
    collapse: Sequence[OperatorLike] | Complexes = (),
) -> Evaluation:
    """The certified ε, infidelity, leakage and coherent error components of the averaged channel.

    Args:
        t1, t2: relaxation and coherence times in the problem's time unit: one number, or one for each site.
            They add the collapse operators a/√T1 and n·√(2/T2 − 1/T1).
        collapse: further operators L, each adding L·ρ·L† − ½{L†L, ρ} to dρ/dt, like QuTiP's `c_ops`.
    """
    problem = ensemble.problem
    if len(getattr(collapse, "shape", ())) == 2:
        raise ArgumentError("collapse", "expected a list of operators; put a single one in brackets")
    jumps = [as_operator(item, f"collapse[{k}]", problem.dimension) for k, item in enumerate(collapse)]
    jumps += _relaxation(problem, t1, t2)
    return evaluate_channel(ensemble, _open_channel(ensemble, jumps) if jumps else None)


def _relaxation(problem: Problem, t1: Times, t2: Times) -> list[Complexes]:
    jumps = []
    decays, dephasings = _rates(t1, "t1", len(problem.dims)), _rates(t2, "t2", len(problem.dims))
    for site, (decay, dephasing) in enumerate(zip(decays, dephasings, strict=True), 1):
        if decay:
            jumps.append(decay**0.5 * product_operator(f"a{site}", problem.dims))
        if 0 < 2 * dephasing < decay * (1 - 1e-12):
            raise ArgumentError("t2", f"{1 / dephasing:g} is above 2·T1 = {2 / decay:g}, its physical limit")
        if 2 * dephasing > decay:
            jumps.append((2 * dephasing - decay) ** 0.5 * product_operator(f"n{site}", problem.dims))
    return jumps


def _rates(times: Times, argument: str, sites: int) -> list[float]:
    each = list(times) if isinstance(times, list | tuple | np.ndarray) else [times] * sites
    if len(each) != sites:
        raise ArgumentError(argument, f"expected one time, or one for each of {sites} sites, got {len(each)}")
    return [0.0 if time is None or time == np.inf else 1 / as_positive(time, argument) for time in each]


def _open_channel(ensemble: Ensemble, jumps: list[Complexes]) -> Complexes:
    problem, identity = ensemble.problem, np.eye(ensemble.problem.dimension)
    if problem.dimension > MAX_OPEN_DIMENSION:
        raise ArgumentError(
            "collapse",
            f"dimension {problem.dimension} is past the limit of {MAX_OPEN_DIMENSION} for decoherence",
        )
    if max(np.abs(jump).max() for jump in jumps) > (MAX_PHASE / problem.duration) ** 0.5:
        raise ArgumentError("collapse", f"a rate is over {MAX_PHASE:.0e} per gate; check the units of time")
    damping = sum(dagger(jump) @ jump for jump in jumps) / 2
    refill = sum(np.kron(jump, jump.conj()) for jump in jumps)
    inclusion = identity[:, problem.subspace]
    total = np.zeros((problem.dimension**2, len(problem.subspace) ** 2), dtype=complex)
    for pulse, probability in zip(ensemble.amplitudes, ensemble.probabilities, strict=True):
        states = np.kron(inclusion, inclusion)
        for amplitudes in pulse:
            decay = -1j * (problem.drift + np.tensordot(amplitudes, problem.controls, 1)) - damping
            liouvillian = np.kron(decay, identity) + np.kron(identity, decay.conj()) + refill
            states = scipy.linalg.expm(problem.step_duration * liouvillian) @ states
        total += probability * states
    return kraus_operators(total)
