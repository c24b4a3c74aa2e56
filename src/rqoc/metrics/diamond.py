"""The certified diamond distance from an ensemble, or from any channel, to a gate."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from rqoc.metrics.distance import Distance
from rqoc.metrics.kraus_form import kraus_form
from rqoc.metrics.reduced import reduced_distance
from rqoc.model.arrays import (
    Complexes,
    Integers,
    OperatorLike,
    as_complexes,
    as_count,
    as_probabilities,
    dagger,
)
from rqoc.model.errors import ArgumentError, InputNotice
from rqoc.model.limits import MAX_BRANCHES, MAX_DIMENSION


def diamond_distance(
    unitaries: OperatorLike,
    probabilities: ArrayLike | None,
    target: OperatorLike,
    *,
    subspace: Sequence[int] | Integers | None = None,
) -> Distance:
    """ε = ½‖Σ p_i·U_i(·)U_i† − T(·)T†‖⋄, between bounds that agree to 1e-6 or better for ε ≥ 1e-12.

    Args:
        unitaries: (M, D, D), or one (D, D) matrix. (M, D, d) isometries serve too.
        probabilities: (M,), or `None` for equal ones.
        target: a (d, d) unitary or a (D, d) isometry.
        subspace: the d basis states that a (d, d) target acts on, if d < D. Leaving them counts as error.

    The bounds hold for the exact unitaries nearest to the given ones.
    """
    branches = _isometries(unitaries, "unitaries", stacked=True)
    goal = _isometries(target, "target", stacked=False)[0]
    dimension, size = branches.shape[1], goal.shape[1]
    if subspace is not None:
        states = [as_count(state, "subspace", dimension - 1, least=0) for state in subspace]
        if len(states) != size or len(set(states)) != size:
            raise ArgumentError("subspace", f"expected {size} different states, got {states}")
        if branches.shape[2] == dimension:
            branches = branches[:, :, states]
        if len(goal) == size:
            goal = np.eye(dimension)[:, states] @ goal
    if branches.shape[1:] != goal.shape:
        raise ArgumentError(
            "target",
            f"shape {goal.shape} does not match the unitaries' {branches.shape[1:]}; "
            "for a gate on some of the levels, list them in subspace",
        )
    return reduced_distance(kraus_form(branches, as_probabilities(probabilities, len(branches)), goal))


def kraus_distance(kraus: Complexes, target: Complexes) -> Distance:
    """From the channel with these (k, D, d) Kraus operators to a (D, d) isometry."""
    return reduced_distance(kraus_form(kraus, np.ones(len(kraus)), target))


def _isometries(value: OperatorLike, argument: str, *, stacked: bool) -> Complexes:
    array = as_complexes(value, argument)
    if array.ndim not in (2, 2 + stacked) or not array.size or array.shape[-2] < array.shape[-1]:
        expected = "one or more unitary matrices" if stacked else "a unitary matrix"
        raise ArgumentError(argument, f"expected {expected}, got shape {array.shape}")
    stack = array.reshape(-1, *array.shape[-2:])
    as_count(len(stack), argument, MAX_BRANCHES)
    as_count(stack.shape[1], argument, MAX_DIMENSION)
    with np.errstate(over="ignore", invalid="ignore"):
        defect = np.abs(dagger(stack) @ stack - np.eye(stack.shape[2])).max()
    if not defect <= 2e-3:
        raise ArgumentError(argument, f"not unitary: U†U is {defect:.2g} from the identity")
    if defect <= 1e-12:
        return stack
    if defect > 1e-9:
        warnings.warn(f"{argument}: taken as the nearest unitary, {defect / 2:.0e} away", InputNotice, 3)
    left, _, right = np.linalg.svd(stack, full_matrices=False)
    nearest: Complexes = left @ right
    return nearest
