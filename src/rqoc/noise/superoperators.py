"""Channels as matrices that act on a density matrix read row by row."""

import numpy as np

from rqoc.model.arrays import Complexes, Reals, dagger


def mixed_superoperator(unitaries: Complexes, weights: Reals | None = None) -> Complexes:
    """Of ρ → Σ p_i·U_i·ρ·U_i†, with equal p_i by default."""
    count, size = unitaries.shape[:2]
    vectors = unitaries.reshape(count, -1).T
    choi = (vectors * (1 / count if weights is None else weights)) @ dagger(vectors)
    return choi.reshape(size, size, size, size).swapaxes(1, 2).reshape(size**2, size**2)


def kraus_operators(superoperator: Complexes) -> Complexes:
    """(k, D, d) Kraus operators of a (D², d²) channel."""
    outputs, inputs = (round(size**0.5) for size in superoperator.shape)
    choi = superoperator.reshape(outputs, outputs, inputs, inputs).swapaxes(1, 2)
    values, vectors = np.linalg.eigh(choi.reshape(outputs * inputs, -1))
    kept = values > np.finfo(float).eps * values[-1]
    kraus: Complexes = (vectors[:, kept] * np.sqrt(values[kept])).T.reshape(-1, outputs, inputs)
    return kraus
