"""Pauli strings. Qubit 1 is the leftmost letter and the leftmost Kronecker factor."""

import functools
import itertools
from collections.abc import Iterable

import numpy as np

from rqoc.model.arrays import Complexes, frozen
from rqoc.model.errors import ArgumentError

PAULIS: dict[str, Complexes] = {
    "I": frozen(np.eye(2, dtype=complex)),
    "X": frozen(np.array([[0, 1], [1, 0]], dtype=complex)),
    "Y": frozen(np.array([[0, -1j], [1j, 0]])),
    "Z": frozen(np.array([[1, 0], [0, -1]], dtype=complex)),
}


def kron(factors: Iterable[Complexes]) -> Complexes:
    return functools.reduce(np.kron, factors, np.ones((1, 1), dtype=complex))


def pauli(letters: str) -> Complexes:
    """The matrix of a string such as "ZX", which is Z on qubit 1 and X on qubit 2.

    Example:
        >>> rqoc.pauli("ZI").real.diagonal()
        array([ 1.,  1., -1., -1.])
    """
    if not letters or not set(letters) <= set(PAULIS):
        raise ArgumentError("letters", f"expected a string of I, X, Y and Z, got {letters!r}")
    return kron(PAULIS[letter] for letter in letters)


def pauli_strings(qubits: int) -> list[str]:
    """All 4ⁿ strings, the identity first."""
    return ["".join(letters) for letters in itertools.product(PAULIS, repeat=qubits)]


def local_pauli_strings(qubits: int) -> list[str]:
    """The 3n strings that act on one qubit."""
    return ["I" * site + letter + "I" * (qubits - site - 1) for site in range(qubits) for letter in "XYZ"]


def site_label(letters: str) -> str:
    """The name of a string in a problem file: "ZIX" is "Z1 X3"."""
    return " ".join(f"{letter}{site}" for site, letter in enumerate(letters, 1) if letter != "I") or "I"


def qubit_count(dimension: int) -> int | None:
    """n if the dimension is 2ⁿ with n ≥ 1."""
    qubits = dimension.bit_length() - 1
    return qubits if qubits and dimension == 2**qubits else None


def pauli_coefficients(operator: Complexes) -> Complexes:
    """Tr(P·operator)/2ⁿ for each P of `pauli_strings`, taken one qubit at a time."""
    basis = np.array(list(PAULIS.values())) / 2
    blocks = operator[np.newaxis]
    while (half := blocks.shape[-1] // 2) >= 1:
        split = blocks.reshape(-1, 2, half, 2, half)
        blocks = np.einsum("pji,siajb->spab", basis, split).reshape(-1, half, half)
    return blocks.ravel()
