"""Reading a problem, its sweep and its collapse operators from YAML."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rqoc.files.operators import implied_dims, is_matrix, npy_path, read_matrix, read_operator
from rqoc.files.problem_schema import CollapseSection, ProblemSection
from rqoc.files.reading import blaming
from rqoc.files.schema import validated
from rqoc.files.units import TIME_UNITS
from rqoc.files.yaml_file import read_yaml
from rqoc.model.arrays import Complexes, as_hermitian, as_unitary
from rqoc.model.errors import ArgumentError, InputError
from rqoc.model.gates import named_gate
from rqoc.model.limits import MAX_CONTROLS, MAX_DIMENSION
from rqoc.model.paulis import qubit_count
from rqoc.model.problem import Problem

_DEFAULT_SWEEP = (0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3)


class Sweep(NamedTuple):
    """The durations to optimise a problem at, in rising order, and the branches of each ensemble."""

    durations: tuple[float, ...]
    branches: int


def load_problem(path: str | Path) -> Problem:
    """The problem in a file. With `units`, 2π is folded into the drift, the controls and the noise."""
    section, folder = _section(path), Path(path).parent
    with blaming(path):
        dims = section.dims or implied_dims(section.operators(), folder)
        # Checked before 2π goes in, so that a message quotes the numbers that were typed.
        operators = [
            as_hermitian(read_operator(written, key, dims, folder), key)
            for key, written in section.operators().items()
        ]
        target = _target(section, dims, folder)
    # Outside the block, so that the notice about a rounded target names the file too.
    target = as_unitary(target, f"{path}: target")
    with blaming(path):
        return _problem(section, operators, target, dims)


def load_sweep(path: str | Path) -> Sweep:
    """The `sweep` of a problem file. By default, 0.7 to 1.3 times its duration, with 4 branches."""
    section = _section(path)
    # Rounded, so that 0.7 × 0.8 is listed as 0.56.
    default = [
        section.duration if factor == 1 else float(f"{factor * section.duration:.12g}")
        for factor in _DEFAULT_SWEEP
    ]
    return Sweep(tuple(sorted(section.sweep.durations or default)), section.sweep.branches)


def referenced_files(path: str | Path) -> list[Path]:
    """The .npy files that `load_problem` reads, each once. They need not exist yet."""
    section = _section(path)
    paths = (npy_path(item, Path(path).parent) for item in (*section.operators().values(), section.target))
    return list(dict.fromkeys(path for path in paths if path))


def load_collapse_operators(path: str | Path, problem: Problem) -> Complexes:
    """(k, D, D) Lindblad operators L, from a list of them or a table of them by name.

    Each entry is an operator, or `{operator: A, rate: γ}` for L = √γ·A. A rate is per unit of the problem's
    time, such as 1/T1. It is never multiplied by 2π.
    """
    data = read_yaml(path)
    if not isinstance(data, list | dict) or not 1 <= len(data) <= MAX_CONTROLS:
        raise InputError(
            f"{path}: expected a list or table of 1 to {MAX_CONTROLS} collapse operators; "
            "write each as in `- {operator: a1, rate: 1e-5}`"
        )
    entries = data if isinstance(data, dict) else {f"[{index}]": entry for index, entry in enumerate(data)}
    with blaming(path):
        return np.array([_collapse(entry, key, problem, Path(path).parent) for key, entry in entries.items()])


def _section(path: str | Path) -> ProblemSection:
    data = read_yaml(path)
    if data is None:
        raise InputError(f"{path}: is empty; a problem needs controls, target, duration and steps")
    return validated(ProblemSection, data, str(path))


def _target(section: ProblemSection, dims: list[int], folder: Path) -> Complexes:
    if is_matrix(section.target):
        return read_matrix(section.target, "target", folder)
    if not isinstance(section.target, str | dict):
        raise InputError("target: expected a gate; give a name such as CNOT, a matrix or a .npy file")
    states = 2 ** len(dims) if section.subspace is None else len(section.subspace)
    qubits = qubit_count(states)
    if qubits is None or states > MAX_DIMENSION:
        raise InputError(
            f"subspace: a gate on qubits cannot act on {states} state(s); list 2, 4, 8... states, "
            "or give the target as a matrix"
        )
    if isinstance(section.target, dict):
        return read_operator(section.target, "target", [2] * qubits, folder)
    with blaming("target"):
        return named_gate(section.target, qubits)


def _problem(
    section: ProblemSection, operators: list[Complexes], target: Complexes, dims: list[int]
) -> Problem:
    controls = section.controls
    with np.errstate(over="ignore", invalid="ignore"):
        drift, *rest = (operator * (2 * math.pi if section.units else 1) for operator in operators)
    pair_bounds: dict[Any, float] = {tuple(map(str, p.controls)): p.bound for p in section.pair_bounds}
    if len(pair_bounds) < len(section.pair_bounds):
        raise InputError("pair_bounds: a pair is listed twice; keep one of them")
    try:
        return Problem(
            drift,
            dict(zip(controls, rest[: len(controls)], strict=True)),
            target,
            section.duration,
            section.steps,
            [list(c.bound) if isinstance(c.bound, tuple) else c.bound for c in controls.values()],
            dims=dims,
            subspace=section.subspace,
            pair_bounds=pair_bounds,
            slew=[control.slew for control in controls.values()],
            zero_ends=section.zero_ends,
            noise=rest[len(controls) :],
            time_unit=TIME_UNITS[section.units] if section.units else None,
            amplitude_unit=section.units,
        )
    except ArgumentError as error:
        keys = {
            f"{argument}[{index}]": f"controls.{name}.{key}"
            for index, name in enumerate(controls)
            for argument, key in [("controls", "operator"), ("bounds", "bound"), ("slew", "slew")]
        }
        raise InputError(f"{keys.get(error.argument, error.argument)}: {error.reason}") from None


def _collapse(entry: Any, key: str, problem: Problem, folder: Path) -> Complexes:
    if isinstance(entry, dict) and {name.lower() for name in entry} & {"operator", "rate"}:
        section = validated(CollapseSection, entry, key)
        return math.sqrt(section.rate) * read_operator(
            section.operator, f"{key}.operator", problem.dims, folder
        )
    return read_operator(entry, key, problem.dims, folder)
