"""The named basis in which errors are reported: Pauli strings for qubits, Gell-Mann matrices otherwise."""

import itertools

import numpy as np

from rqoc.model.arrays import Complexes, Reals
from rqoc.model.paulis import pauli, pauli_coefficients, pauli_strings, qubit_count, site_label


def basis_labels(size: int) -> list[str]:
    """Names of the size² − 1 traceless Hermitian basis matrices, each with Tr(B²) = size."""
    if qubits := qubit_count(size):
        return [site_label(letters) for letters in pauli_strings(qubits)[1:]]
    return [f"{letter}({j},{k})" for letter, j, k in _gell_mann_places(size)]


def basis_matrix(size: int, index: int) -> Complexes:
    if qubits := qubit_count(size):
        return pauli("".join("IXYZ"[digit] for digit in np.unravel_index(index + 1, (4,) * qubits)))
    return _gell_mann(size, *_gell_mann_places(size)[index])


def basis_coefficients(hermitian: Complexes) -> Reals:
    """The coefficient of each basis matrix. The identity's is left out."""
    size = len(hermitian)
    if qubit_count(size):
        return pauli_coefficients(hermitian)[1:].real
    overlaps = [np.vdot(_gell_mann(size, *place), hermitian).real for place in _gell_mann_places(size)]
    return np.array(overlaps) / size


def _gell_mann_places(size: int) -> list[tuple[str, int, int]]:
    pairs = [(letter, j, k) for j, k in itertools.combinations(range(size), 2) for letter in "XY"]
    return pairs + [("Z", 0, k) for k in range(1, size)]


def _gell_mann(size: int, letter: str, j: int, k: int) -> Complexes:
    matrix = np.zeros((size, size), dtype=complex)
    if letter == "Z":
        matrix[range(k + 1), range(k + 1)] = [*[1] * k, -k]
    else:
        matrix[j, k], matrix[k, j] = (1, 1) if letter == "X" else (-1j, 1j)
    return matrix * (size**0.5 / np.linalg.norm(matrix))
