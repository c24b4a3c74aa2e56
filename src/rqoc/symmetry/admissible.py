"""Whether a change of amplitudes maps every playable pulse to a playable pulse."""

import numpy as np

from rqoc.model.arrays import Reals
from rqoc.model.constraints import Constraints
from rqoc.model.errors import SymmetryError
from rqoc.model.problem import Problem

_ROUNDING = 1e-13


def require_admissible(problem: Problem, matrix: Reals, offset: Reals) -> None:
    """Raise `SymmetryError` unless f → matrix·f + offset provably keeps all of the problem's limits."""
    limits, names = problem.constraints, problem.names
    highest = np.array([_largest(limits, row) for row in matrix]) + offset
    lowest = offset - np.array([_largest(limits, -row) for row in matrix])
    reach = np.maximum(highest, -lowest)
    slack = _ROUNDING * np.where(np.isfinite(reach), reach, 0)
    for index, name in enumerate(names):
        if (
            lowest[index] < limits.low[index] - slack[index]
            or highest[index] > limits.high[index] + slack[index]
        ):
            raise SymmetryError(
                f"it would take control {name!r} over [{lowest[index]:g}, {highest[index]:g}], "
                f"outside its bounds [{limits.low[index]:g}, {limits.high[index]:g}]"
            )
        used = matrix[index] != 0
        if np.abs(matrix[index, used]) @ limits.slew[used] > limits.slew[index] * (1 + _ROUNDING):
            raise SymmetryError(f"it would break the slew limit of control {name!r}")
        if limits.zero_ends and offset[index]:
            raise SymmetryError(f"it would shift control {name!r} away from zero at the ends")
    for pair, radius in zip(limits.pairs, limits.radii, strict=True):
        magnitude = np.hypot(*reach[pair])
        for source, source_radius in zip(limits.pairs, limits.radii, strict=True):
            if not np.delete(matrix[pair], source, axis=1).any():
                turned = np.linalg.norm(matrix[np.ix_(pair, source)], 2) * source_radius
                magnitude = min(magnitude, turned + np.hypot(*offset[pair]))
        if magnitude > radius * (1 + _ROUNDING):
            raise SymmetryError(
                f"it would break the joint bound of {names[pair[0]]!r} and {names[pair[1]]!r}"
            )


def _largest(limits: Constraints, row: Reals) -> float:
    """An upper bound on row·f over the amplitudes f of one step."""
    low, high = limits.extent()
    terms = row * np.where(row > 0, high, np.where(row < 0, low, 0))
    on_discs = np.minimum(terms[limits.pairs].sum(axis=1), limits.radii * np.hypot(*row[limits.pairs].T))
    return float(np.delete(terms, limits.pairs.ravel()).sum() + on_discs.sum())
