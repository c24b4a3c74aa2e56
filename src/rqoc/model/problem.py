"""A device, a gate, and the time to make it in."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rqoc.model import limits
from rqoc.model.arrays import (
    Complexes,
    Integers,
    OperatorLike,
    Reals,
    as_count,
    as_hermitian,
    as_positive,
    as_reals,
    as_unitary,
    frozen,
)
from rqoc.model.constraints import Constraints
from rqoc.model.errors import ArgumentError
from rqoc.model.paulis import qubit_count


class Problem:
    """Make `target` with H(t) = drift + Σ_j f_j(t)·controls[j], where each f_j is constant on each step.

    ħ = 1 and nothing is multiplied by 2π. Operators are arrays or QuTiP objects. A problem is checked when
    it is made and never changes; `replace` makes a changed copy.

    Args:
        drift: (D, D) Hermitian.
        controls: m Hermitian (D, D) operators, as a list or as a mapping from their names.
        target: (d, d) unitary. Its global phase does not matter.
        duration: the gate time T.
        steps: the number N of equal steps. Step 0 acts first.
        bounds: a number b for [−b, b], or a list with a number, a (low, high) pair or `None` for each
            control. `None` is no bound.
        dims: the levels of each site, site 1 first. By default those of a QuTiP drift, else qubits if D is a
            power of two, else one site.
        subspace: the d basis states that the target acts on. By default all if d = D, else those with every
            site in its lowest two levels. Leaving them counts as error.
        pair_bounds: {(i, q): r} keeps √(f_i² + f_q²) ≤ r. Controls are given by name or index.
        slew: the largest |Δf|/Δt between neighbouring steps: one number, or one for each control.
        zero_ends: whether every control is zero in the first and last step.
        noise: Hermitian (D, D) operators V. An optimised ensemble cancels H + ηV to first order in η.
        time_unit, amplitude_unit: labels for plots and exports. They scale nothing.
    """

    def __init__(
        self,
        drift: OperatorLike,
        controls: Sequence[OperatorLike] | Mapping[str, OperatorLike] | Complexes,
        target: OperatorLike,
        duration: float,
        steps: int,
        bounds: Any = None,
        *,
        dims: Sequence[int] | None = None,
        subspace: Sequence[int] | Integers | None = None,
        pair_bounds: Mapping[tuple[Any, Any], float] | None = None,
        slew: float | Sequence[float | None] | None = None,
        zero_ends: bool = False,
        noise: Sequence[OperatorLike] | Complexes = (),
        time_unit: str | None = None,
        amplitude_unit: str | None = None,
    ) -> None:
        self.duration = as_positive(duration, "duration")
        self.steps = as_count(steps, "steps", limits.MAX_STEPS)
        self.drift: Complexes = frozen(as_hermitian(drift, "drift"))
        self.dimension = len(self.drift)
        self.controls = _operators(controls, "controls", self.dimension, least=1)
        self.names = _names(controls)
        limits.check_storage(1, self.steps, self.dimension, len(self.names))
        self.noise = _operators(noise, "noise", self.dimension, least=0)
        self.target: Complexes = frozen(as_unitary(target, "target"))
        self.dims = _dims(dims, drift, self.dimension)
        self.subspace = _subspace(subspace, self.dims, len(self.target))
        self.constraints = Constraints.parse(self.names, bounds, pair_bounds, slew, zero_ends)
        if zero_ends and self.steps < 3:
            raise ArgumentError("steps", f"zero ends leave nothing of {steps} step(s); use at least 3")
        self.time_unit = _label(time_unit, "time_unit")
        self.amplitude_unit = _label(amplitude_unit, "amplitude_unit")
        self.step_duration = self.duration / self.steps
        isometry = np.zeros((self.dimension, len(self.target)), dtype=complex)
        isometry[self.subspace] = self.target
        # The (D, d) matrix that columns `subspace` of a perfect propagator equal, up to a phase.
        self.target_isometry: Complexes = frozen(isometry)
        self._check_phase()
        self._sealed = True

    def __setattr__(self, name: str, value: Any) -> None:
        if hasattr(self, "_sealed"):
            raise AttributeError(f"a Problem never changes; use problem.replace({name}=...)")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"<Problem: dims {self.dims}, controls {self.names}, {self.steps} steps in {self.duration:g}>"

    def replace(self, **changes: Any) -> "Problem":
        """A copy with some arguments changed, such as `problem.replace(duration=0.7)`."""
        kept = ("drift", "target", "duration", "steps", "dims", "subspace", "noise")
        arguments = {name: getattr(self, name) for name in (*kept, "time_unit", "amplitude_unit")}
        arguments["controls"] = dict(zip(self.names, self.controls, strict=True))
        return Problem(**(arguments | self.constraints.arguments() | changes))

    def as_amplitudes(self, value: Any, argument: str = "amplitudes") -> Reals:
        """A real (..., N, m) array. Bounds are not checked."""
        amplitudes = as_reals(value, argument)
        if amplitudes.shape[-2:] != (self.steps, len(self.names)):
            raise ArgumentError(
                argument,
                f"expected shape (..., {self.steps}, {len(self.names)}), steps by controls, "
                f"got {amplitudes.shape}",
            )
        return amplitudes

    def as_branches(self, value: Any, argument: str = "amplitudes") -> Reals:
        """A real (M, N, m) array; a single (N, m) pulse is one branch."""
        amplitudes = self.as_amplitudes(value, argument)
        if amplitudes.ndim > 3 or not amplitudes.size:
            raise ArgumentError(argument, f"expected branches by steps by controls, got {amplitudes.shape}")
        branches = amplitudes.reshape(-1, self.steps, len(self.names))
        as_count(len(branches), "branches", limits.MAX_BRANCHES)
        return branches

    def _check_phase(self) -> None:
        reach = np.abs(self.constraints.extent()).max(axis=0)
        with np.errstate(over="ignore"):
            driven = np.where(np.isfinite(reach), reach, 0) @ np.abs(self.controls).max(axis=(1, 2))
            phase = self.duration * (np.abs(self.drift).max() + driven)
        if phase > limits.MAX_PHASE:
            raise ArgumentError(
                "duration",
                f"‖H‖ × duration reaches {phase:.2g} and the limit is {limits.MAX_PHASE:.0e}; "
                "check that times, frequencies and bounds are in matching units",
            )


def _operators(value: Any, argument: str, dimension: int, least: int) -> Complexes:
    operators = list(value.values()) if isinstance(value, Mapping) else value
    if not isinstance(operators, list | tuple) and np.ndim(operators) != 3:
        raise ArgumentError(argument, "expected a list of operators; put a single one in brackets")
    if not least <= len(operators) <= limits.MAX_CONTROLS:
        raise ArgumentError(argument, f"expected {least} to {limits.MAX_CONTROLS}, got {len(operators)}")
    matrices = [as_hermitian(item, f"{argument}[{index}]", dimension) for index, item in enumerate(operators)]
    return frozen(np.array(matrices, dtype=complex).reshape(-1, dimension, dimension))


def _names(controls: Any) -> tuple[str, ...]:
    if not isinstance(controls, Mapping):
        return tuple(f"f{index}" for index in range(1, len(controls) + 1))
    for name in controls:
        if not isinstance(name, str) or not name.strip() or not name.isprintable() or len(name) > 200:
            raise ArgumentError("controls", f"a name is 1 to 200 printable characters, got {name!r:.60}")
    return tuple(controls)


def _label(value: Any, argument: str) -> str | None:
    if value is not None and not (isinstance(value, str) and value.isprintable()):
        raise ArgumentError(argument, f"expected printable text, got {value!r:.60}")
    return value


def _dims(dims: Any, drift: OperatorLike, dimension: int) -> tuple[int, ...]:
    if dims is None and hasattr(drift, "dims"):
        dims = [levels for levels in drift.dims[0] if levels > 1]
    if dims is None:
        qubits = qubit_count(dimension)
        dims = [2] * qubits if qubits else [dimension]
    if not isinstance(dims, list | tuple | np.ndarray):
        raise ArgumentError("dims", f"expected a list with the levels of each site, got {dims!r}")
    sites = tuple(as_count(levels, "dims", limits.MAX_DIMENSION, least=2) for levels in dims)
    if math.prod(sites) != dimension:
        raise ArgumentError("dims", f"{list(sites)} does not multiply to the drift's dimension, {dimension}")
    return sites


def _subspace(subspace: Any, dims: tuple[int, ...], size: int) -> Integers:
    dimension = math.prod(dims)
    if subspace is None:
        if size == dimension:
            subspace = range(size)
        elif size == 2 ** len(dims):
            subspace = [np.ravel_multi_index(s, dims) for s in itertools.product((0, 1), repeat=len(dims))]
        else:
            raise ArgumentError(
                "target",
                f"a {size}×{size} gate fits neither the {dimension} levels of dims {list(dims)} nor the "
                "lowest two of each site; change the gate or dims, or list its states in subspace",
            )
    if not isinstance(subspace, list | tuple | range | np.ndarray):
        raise ArgumentError("subspace", f"expected a list of basis states, got {subspace!r}")
    states = [as_count(state, "subspace", dimension - 1, least=0) for state in subspace]
    if len(states) != size or len(set(states)) != size:
        raise ArgumentError("subspace", f"expected {size} different states, as the target has, got {states}")
    return frozen(np.array(states, dtype=np.int64))
