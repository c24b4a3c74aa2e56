"""The kernel's entry points: propagating branches, averaging them, and the gradient of that average."""

from numba import types

from rqoc.compiling import array_of, entry, inner
from rqoc.dynamics.kernel.sweeps import sweep_forward, sweep_gradient
from rqoc.dynamics.kernel.system import SYSTEM, System
from rqoc.model.arrays import Complexes, Integers, Reals

# Below this overlap with the target a branch has no phase to speak of, and is left as it is.
NO_OVERLAP = 1e-10

PULSES = array_of(types.float64, 3)
WEIGHTS = array_of(types.float64, 1)
TAPES = array_of(types.float64, 2, writable=True)
SCRATCH = array_of(types.float64, 1, writable=True)
UNITARIES = array_of(types.complex128, 3, writable=True)
MATRIX = array_of(types.complex128, 2, writable=True)
# The target as a (D, d) isometry, its subspace, and whether each branch's phase is aligned to it.
GOAL = types.Tuple([array_of(types.complex128, 2), array_of(types.int64, 1), types.boolean])
Goal = tuple[Complexes, Integers, bool]


@inner
def _overlap(matrix: Complexes, unitary: Complexes, subspace: Integers) -> complex:
    """Tr(matrix†·unitary[:, subspace])."""
    total = 0j
    for i in range(matrix.shape[0]):
        for j in range(matrix.shape[1]):
            total += matrix[i, j].conjugate() * unitary[i, subspace[j]]
    return total


@inner
def _alignment(goal: Goal, unitary: Complexes) -> tuple[complex, float]:
    """The phase that makes the overlap τ with the target positive, and 1/|τ|; or 1 and 0 for no alignment."""
    target, subspace, aligned = goal
    overlap = _overlap(target, unitary, subspace)
    size = (overlap.real**2 + overlap.imag**2) ** 0.5
    if not aligned or size < NO_OVERLAP:
        return 1 + 0j, 0.0
    return overlap.conjugate() * (1 / size), 1 / size


@entry(SYSTEM, PULSES, TAPES, SCRATCH, UNITARIES)
def propagate_branches(
    system: System, pulses: Reals, tapes: Reals, scratch: Reals, unitaries: Complexes
) -> None:
    """Fill `unitaries`. One tape for all the branches serves where no gradient is wanted."""
    for branch in range(len(pulses)):
        sweep_forward(system, pulses[branch], tapes[branch % len(tapes)], scratch, unitaries[branch])


@entry(GOAL, UNITARIES, WEIGHTS, MATRIX)
def average_branches(goal: Goal, unitaries: Complexes, weights: Reals, residual: Complexes) -> float:
    """Fill `residual` with R = Σ p_i·e^{iφ_i}·U_i − target, and return ‖R‖².

    Summing the squares keeps the digits that 2d − 2|Tr| would cancel.
    """
    target, subspace, _ = goal
    for i in range(target.shape[0]):
        for j in range(target.shape[1]):
            residual[i, j] = -target[i, j]
    for branch in range(len(unitaries)):
        factor = weights[branch] * _alignment(goal, unitaries[branch])[0]
        for i in range(target.shape[0]):
            for j in range(target.shape[1]):
                residual[i, j] += factor * unitaries[branch, i, subspace[j]]
    cost = 0.0
    for value in residual.flat:
        cost += value.real**2 + value.imag**2
    return cost


@entry(
    *(SYSTEM, GOAL, PULSES, WEIGHTS, TAPES, SCRATCH, UNITARIES, MATRIX, MATRIX),
    *(array_of(types.float64, 3, writable=True), SCRATCH),
)
def differentiate_branches(
    system: System,
    goal: Goal,
    pulses: Reals,
    weights: Reals,
    tapes: Reals,
    scratch: Reals,
    unitaries: Complexes,
    slope: Complexes,
    seed: Complexes,
    by_pulse: Reals,
    by_weight: Reals,
) -> None:
    """Fill the gradients of a cost with dG = 2·Re Tr(slope†·dR). `seed` is a spare (D, D) matrix."""
    target, subspace, _ = goal
    for branch in range(len(pulses)):
        unitary = unitaries[branch]
        phase, inverse_overlap = _alignment(goal, unitary)
        response = phase * _overlap(slope, unitary, subspace)
        by_weight[branch] = 2 * response.real
        # The aligning phase moves with the pulse, which adds a multiple of the target to the slope.
        through_phase = 1j * response.imag * inverse_overlap
        seed.fill(0j)
        for i in range(target.shape[0]):
            for j in range(target.shape[1]):
                factor = (
                    -1j * weights[branch] * phase * (slope[i, j] + through_phase * target[i, j]).conjugate()
                )
                for k in range(len(unitary)):
                    seed[subspace[j], k] += factor * unitary[i, k]
        sweep_gradient(system, pulses[branch], tapes[branch], scratch, seed, by_pulse[branch])
