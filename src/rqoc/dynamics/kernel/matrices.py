"""Linear algebra on 8 matrices at once. An output never shares memory with a factor."""

from typing import Any

from rqoc.compiling import inner
from rqoc.dynamics.kernel.lanes import add_product, conjugate, everywhere, shifted, size_of
from rqoc.model.arrays import Integers

Matrices = Any


@inner
def multiply(a: Matrices, pattern: Integers, b: Matrices, out: Matrices) -> None:
    """out = a·b. Row i of `pattern` is a count, then that many columns where row i of `a` is not zero."""
    size = size_of(a)
    # Four columns at a time fill the registers; past the edge, the last column is just computed again.
    for j0 in range(0, size, 4):
        j1, j2, j3 = min(j0 + 1, size - 1), min(j0 + 2, size - 1), min(j0 + 3, size - 1)
        for i in range(size):
            sum0 = sum1 = sum2 = sum3 = everywhere(0j)
            for place in range(pattern[i, 0]):
                k = pattern[i, place + 1]
                factor = a[i, k]
                sum0 = add_product(sum0, factor, b[k, j0])
                sum1 = add_product(sum1, factor, b[k, j1])
                sum2 = add_product(sum2, factor, b[k, j2])
                sum3 = add_product(sum3, factor, b[k, j3])
            out[i, j0], out[i, j1], out[i, j2], out[i, j3] = sum0, sum1, sum2, sum3


@inner
def rotate(unitary: Matrices, dense: Integers, hermitian: Matrices, spare: Matrices, out: Matrices) -> None:
    """out = unitary·hermitian·unitary†. Here `out` may be `hermitian`."""
    multiply(unitary, dense, hermitian, spare)
    for i in range(size_of(spare)):
        for j in range(i + 1):
            spare[i, j], spare[j, i] = conjugate(spare[j, i]), conjugate(spare[i, j])
    multiply(unitary, dense, spare, out)


@inner
def combine(x: float, a: Matrices, y: float, b: Matrices, out: Matrices) -> None:
    """out = x·a + y·b. Here `out` may be either."""
    for i in range(size_of(a)):
        for j in range(size_of(a)):
            out[i, j] = x * a[i, j] + y * b[i, j]


@inner
def copy(a: Matrices, out: Matrices) -> None:
    for i in range(size_of(a)):
        for j in range(size_of(a)):
            out[i, j] = a[i, j]


@inner
def fill_diagonal(value: complex, out: Matrices) -> None:
    """out = value·I."""
    for i in range(size_of(out)):
        for j in range(size_of(out)):
            out[i, j] = everywhere(0j)
        out[i, i] = everywhere(value)


@inner
def shift_lanes(a: Matrices, distance: int, out: Matrices) -> None:
    """Move each matrix up `distance` lanes, and put the identity in the lanes left empty."""
    for i in range(size_of(a)):
        for j in range(size_of(a)):
            entry = a[i, j]
            for _ in range(distance):
                entry = shifted(entry, everywhere(1.0 if i == j else 0.0))
            out[i, j] = entry
