"""The response of a pulse to coherent noise H + ηV."""

import numpy as np
from numpy.typing import ArrayLike

from rqoc.dynamics.kernel.system import build_system
from rqoc.dynamics.propagation import propagate, propagate_system
from rqoc.model.arrays import Complexes, OperatorLike, Reals, as_hermitian, dagger
from rqoc.model.ensemble import Ensemble
from rqoc.model.problem import Problem


def noise_generator(problem: Problem, amplitudes: ArrayLike, operator: OperatorLike) -> Complexes:
    """F_V = ∫ U(t)†·V·U(t) dt, so that H + ηV gives U·exp(−iηF_V + O(η²)). Shape (..., D, D).

    It is exact: the corner of the propagator of [[H, V], [0, H]] is −i·U·F_V (Van Loan).
    """
    noise, size = as_hermitian(operator, "operator", problem.dimension), problem.dimension
    # F_V is linear in V. Making V small here keeps it from shortening the kernel's steps.
    scale = problem.duration * np.linalg.norm(noise, 2) or 1.0
    drift = np.kron(np.eye(2), problem.drift) + np.kron([[0, 1], [0, 0]], noise / scale)
    system = build_system(drift, np.kron(np.eye(2), problem.controls).astype(complex), problem.step_duration)
    blocks = propagate_system(system, problem.as_amplitudes(amplitudes))
    generator: Complexes = 1j * scale * dagger(blocks[..., :size, :size]) @ blocks[..., :size, size:]
    return generator


def noise_sensitivity(ensemble: Ensemble) -> Reals:
    """For each noise operator, ‖Σ p_i·F_V,i‖ on the subspace without its trace: about dε/dη near η = 0."""
    problem, sizes = ensemble.problem, []
    inclusion = np.eye(problem.dimension)[:, problem.subspace]
    unitaries = propagate(problem, ensemble.amplitudes)
    # Branches treat the levels outside the subspace differently, so their errors are compared at the end.
    phases = np.exp(-1j * np.angle(np.tensordot(unitaries @ inclusion, problem.target_isometry.conj(), 2)))
    for operator in problem.noise:
        columns = noise_generator(problem, ensemble.amplitudes, operator) @ inclusion
        traces = np.trace(inclusion.T @ columns, axis1=1, axis2=2) / len(problem.subspace)
        changes = unitaries @ (columns - traces[:, np.newaxis, np.newaxis] * inclusion)
        sizes.append(np.linalg.norm(np.tensordot(ensemble.probabilities * phases, changes, 1), 2))
    return np.array(sizes)


def perturbed(ensemble: Ensemble, perturbation: OperatorLike) -> Ensemble:
    """The same pulses, on a device whose drift is off by `perturbation`."""
    problem = ensemble.problem
    drift = problem.drift + as_hermitian(perturbation, "perturbation", problem.dimension)
    return Ensemble(
        problem.replace(drift=drift), ensemble.amplitudes, ensemble.probabilities, ensemble.metadata
    )
