"""The operators tried as symmetries: products of Paulis and level parities, with like sites exchanged.

Each has one entry in each column, so that a few entries of g†·X·g can be tested for all of them at once.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from rqoc.model.arrays import Complexes, Integers
from rqoc.model.paulis import PAULIS
from rqoc.model.problem import Problem
from rqoc.symmetry.transformation import KINDS, Kind, act, hamiltonian_sign, traceless_vectors

_PROBES = 12
# With more sites than this, only exchanges of two, the mirror image and a shift are tried.
_ALL_PERMUTATIONS_UP_TO = 4


def plausible_operators(problem: Problem) -> Iterator[tuple[Complexes, Kind]]:
    """The candidates that pass a quick test on the target and the drift."""
    identity = np.eye(problem.dimension, dtype=complex)
    target = problem.target_isometry @ identity[problem.subspace]
    drift = _uncontrolled_drift(problem)
    local_rows, local_phases = _local_products(problem.dims)
    for order in _site_orders(problem.dims):
        columns = _permutation(problem.dims, order)
        for kind in KINDS:
            ratios = _ratios(target, act(kind, identity, target), local_rows, local_phases, columns)
            passed = (np.abs(ratios - ratios[:, :1]) < 1e-6).all(axis=1) & (np.abs(ratios[:, 0]) > 0.5)
            image = hamiltonian_sign(kind) * act(kind, identity, drift)
            passed &= (np.abs(_ratios(drift, image, local_rows, local_phases, columns) - 1) < 1e-6).all(
                axis=1
            )
            for index in np.flatnonzero(passed):
                yield identity[:, local_rows[index, columns]] * local_phases[index, columns], kind


def operator_label(dims: tuple[int, ...], operator: Complexes) -> str | None:
    """The name of a candidate, up to a phase, such as "Z1 X2" or "P1 with sites (2, 1)"."""
    rows = np.abs(operator).argmax(axis=0)
    digits = np.array(np.unravel_index(rows, dims))
    strides = [math.prod(dims[site + 1 :]) for site in range(len(dims))]
    order = tuple(np.argsort([np.abs(digits[:, s] - digits[:, 0]).argmax() for s in strides]).tolist())
    if [dims[site] for site in order] != list(dims):
        return None
    remainder = operator[:, np.argsort(_permutation(dims, order))]
    words = []
    for site, levels in enumerate(dims):
        blocks = remainder.reshape(levels, len(remainder) // levels, levels, -1)
        parts = {
            name: np.einsum("ij,iajb->ab", g.conj(), blocks) / levels for name, g in _local(levels).items()
        }
        name = max(parts, key=lambda name: float(np.linalg.norm(parts[name])))
        remainder = parts[name]
        words += [f"{name}{site + 1}"] * (name != "I")
    if abs(abs(remainder.item()) - 1) > 1e-9:
        return None
    moved = f" with sites {tuple(site + 1 for site in order)}" * (list(order) != sorted(order))
    return (" ".join(words) or "I") + moved


def _local(levels: int) -> dict[str, Complexes]:
    if levels == 2:
        return PAULIS
    return {"I": np.eye(levels, dtype=complex), "P": np.diag((-1.0 + 0j) ** np.arange(levels)).round()}


def _local_products(dims: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """For each product of one local operator a site, the row and the value of the entry in each column."""
    rows, phases = np.zeros((1, 1), dtype=np.int16), np.ones((1, 1), dtype=np.complex64)
    for levels in dims:
        operators = np.array(list(_local(levels).values()), dtype=np.complex64)
        site_rows = np.abs(operators).argmax(axis=1).astype(np.int16)
        phases = np.kron(phases, operators.sum(axis=1))
        rows = (levels * rows[:, None, :, None] + site_rows[None, :, None, :]).reshape(phases.shape)
    return rows, phases


def _site_orders(dims: tuple[int, ...]) -> list[tuple[int, ...]]:
    sites = tuple(range(len(dims)))
    if len(dims) <= _ALL_PERMUTATIONS_UP_TO:
        orders = list(itertools.permutations(sites))
    else:
        pairs = itertools.combinations(sites, 2)
        swaps = [tuple({a: b, b: a}.get(site, site) for site in sites) for a, b in pairs]
        orders = [sites, sites[::-1], (*sites[1:], 0), *swaps]
    return [order for order in orders if tuple(dims[site] for site in order) == dims]


def _permutation(dims: tuple[int, ...], order: tuple[int, ...]) -> Integers:
    """Where each basis state goes when site k takes the level of site order[k]."""
    levels = np.unravel_index(np.arange(math.prod(dims)), dims)
    return np.asarray(np.ravel_multi_index([levels[site] for site in order], dims))


def _uncontrolled_drift(problem: Problem) -> Complexes:
    """The part of the drift that no control can offset, which a symmetry must therefore keep."""
    drift, controls = traceless_vectors(problem.drift[np.newaxis])[0], traceless_vectors(problem.controls)
    controls = controls / np.linalg.norm(controls, axis=1, keepdims=True).clip(min=1e-300)
    rest = drift - np.linalg.lstsq(controls.T, drift)[0] @ controls
    rest[np.abs(rest) <= 1e-7 * np.abs(drift).max()] = 0
    return np.asarray(rest.view(np.complex128).reshape(problem.drift.shape))


def _ratios(
    old: Complexes, new: Complexes, rows: Integers, phases: Complexes, columns: Integers
) -> Complexes:
    """For each candidate g, entries of g†·new·g divided by those of `old`, at a spread of large ones."""
    large = np.argwhere(np.abs(old) > 0.1 * np.abs(old).max())
    a, b = large[np.random.default_rng(0).permutation(len(large))[:_PROBES]].T
    i, j = columns[a], columns[b]
    ratios: Complexes = phases[:, i].conj() * new[rows[:, i], rows[:, j]] * phases[:, j] / old[a, b]
    return ratios
