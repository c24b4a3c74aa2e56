"""Expectation values after an ensemble: exact, and estimated from shots."""

import numpy as np

from rqoc.dynamics.propagation import propagate
from rqoc.model.arrays import OperatorLike, Reals, as_complexes, as_count, as_hermitian, dagger
from rqoc.model.ensemble import MAX_SHOTS, Ensemble
from rqoc.model.errors import ArgumentError


def expectation(ensemble: Ensemble, state: OperatorLike, observable: OperatorLike) -> float:
    """Σ p_i·Tr(O·U_i·ρ·U_i†), for a state vector or density matrix."""
    outcomes, chances = _born_rule(ensemble, state, observable)
    return float(ensemble.probabilities @ chances @ outcomes)


def sample_observable(
    ensemble: Ensemble, state: OperatorLike, observable: OperatorLike, shots: int, *, seed: int = 0
) -> Reals:
    """(shots,) measured eigenvalues. Each shot draws its own branch, then its outcome."""
    outcomes, chances = _born_rule(ensemble, state, observable)
    generator = np.random.default_rng(as_count(seed, "seed", least=0))
    drawn = generator.choice(ensemble.branches, as_count(shots, "shots", MAX_SHOTS), p=ensemble.probabilities)
    measured = np.empty(shots)
    for branch, chance in enumerate(chances):
        played = drawn == branch
        measured[played] = generator.choice(outcomes, played.sum(), p=chance / chance.sum())
    return measured


def _born_rule(ensemble: Ensemble, state: OperatorLike, observable: OperatorLike) -> tuple[Reals, Reals]:
    """The observable's (D,) eigenvalues, and their (M, D) probabilities in each branch."""
    dimension = ensemble.problem.dimension
    density = as_complexes(state, "state")
    if density.shape in ((dimension,), (dimension, 1)):
        density = np.outer(density, density.conj())
    density = as_hermitian(density, "state", dimension)
    if abs(density.trace() - 1) > 1e-9 or np.linalg.eigvalsh(density)[0] < -1e-9:
        raise ArgumentError("state", "expected a unit vector, or a positive matrix of trace 1")
    outcomes, vectors = np.linalg.eigh(as_hermitian(observable, "observable", dimension))
    rotated = dagger(vectors) @ propagate(ensemble.problem, ensemble.amplitudes)
    return outcomes, np.einsum("mij,jk,mik->mi", rotated, density, rotated.conj()).real.clip(min=0)
