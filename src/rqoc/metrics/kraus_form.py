"""A channel's Kraus operators, rewritten so that its difference from a gate holds only small numbers."""

from typing import NamedTuple

import numpy as np

from rqoc.model.arrays import Complexes, Reals, dagger

_EPSILON = float(np.finfo(np.float64).eps)
# As small as the processor allows: 1e-19 on x86, and the same as above where long double is double.
_EXTENDED_EPSILON = float(np.finfo(np.longdouble).eps)


class KrausForm(NamedTuple):
    """The same channel, with only operator 0 overlapping the target.

    Attributes:
        operators: (k, D, d) Kraus operators. All but the first are orthogonal to the target.
        shortfall: target − operators[0], computed without cancellation.
        infidelity: the process infidelity.
        rounding: how far rounding can have moved the diamond distance.
    """

    operators: Complexes
    shortfall: Complexes
    infidelity: float
    rounding: float


def kraus_form(operators: Complexes, weights: Reals, target: Complexes) -> KrausForm:
    """For ρ → Σ weights[i]·operators[i]·ρ·operators[i]†, which keeps the trace, and a (D, d) isometry."""
    size = target.shape[1]
    # The branches' first-order errors cancel in these few lines, so they get extra digits.
    kraus = np.sqrt(weights.astype(np.longdouble))[:, np.newaxis] * operators.reshape(len(weights), -1)
    goal = target.ravel().astype(np.clongdouble)
    overlaps = kraus @ goal.conj() / (goal @ goal.conj())
    errors = kraus - np.outer(overlaps, goal)
    overlap = np.linalg.norm(overlaps)
    direction = overlaps / overlap if overlap else overlaps
    mean_error = direction.conj() @ errors
    spread = (errors - np.outer(direction, mean_error)).astype(complex)

    _, sizes, basis = np.linalg.svd(spread, full_matrices=False)
    others = (sizes[:, np.newaxis] * basis)[sizes > 1e-9 * sizes[0]].reshape(-1, *target.shape)
    coherent = mean_error.astype(complex).reshape(target.shape)
    squares = dagger(coherent) @ coherent + (dagger(others) @ others).sum(axis=0)
    infidelity = min(float(squares.trace().real) / size, 1.0)
    alpha = float(overlap)
    defect = 0.0
    if alpha > 0.5:
        # Trace preservation fixes the Hermitian part of target†·coherent, which in the inputs is rounded.
        inside = dagger(target) @ coherent
        repair = (infidelity * np.eye(size) - squares) / (2 * alpha) - (inside + dagger(inside)) / 2
        coherent = coherent + target @ repair
        defect = float(np.linalg.norm(repair))
    shortfall = infidelity / (1 + alpha) * target - coherent
    rounding = 2 * _EXTENDED_EPSILON + 8 * (defect + size * _EPSILON) * (infidelity**0.5 + defect)
    return KrausForm(np.array([alpha * target + coherent, *others]), shortfall, infidelity, rounding)
