"""Linear algebra on 8 matrices at once. An output never shares memory with a factor.

Row i of a pattern is a count, then that many columns in rising order, and last of all how many of them are at
most i. Every matrix lives on `blocks`, the pattern of the levels that the Hamiltonian joins. Its other
entries are neither read nor written.
"""

from typing import Any

from llvmlite import binding

from rqoc.compiling import inner
from rqoc.dynamics.kernel.lanes import add_product, conjugate, everywhere, shifted, size_of
from rqoc.model.arrays import Integers

Matrices = Any

# The columns of a product whose sums fit into the registers together. The result does not depend on it.
_WIDTH = 4 if binding.get_host_cpu_features().get("avx512f") else 2


@inner
def multiply(
    a: Matrices, pattern: Integers, b: Matrices, blocks: Integers, out: Matrices, sign: float
) -> None:
    """out = a·b, where `a` is zero outside `pattern`. A `sign` other than 0 promises that out† = sign·out."""
    for first in range(1, size_of(a) + 1, _WIDTH):
        for i in range(size_of(a)):
            last = blocks[i, 0]
            if first > last or (sign and blocks[i, first] > i):
                continue
            # Past the edge, the last column is just computed again.
            j0, j1 = blocks[i, first], blocks[i, min(first + 1, last)]
            j2, j3 = blocks[i, min(first + 2, last)], blocks[i, min(first + 3, last)]
            sum0 = sum1 = sum2 = sum3 = everywhere(0j)
            for place in range(1, pattern[i, 0] + 1):
                k = pattern[i, place]
                factor = a[i, k]
                sum0, sum1 = add_product(sum0, factor, b[k, j0]), add_product(sum1, factor, b[k, j1])
                if _WIDTH == 4:
                    sum2, sum3 = add_product(sum2, factor, b[k, j2]), add_product(sum3, factor, b[k, j3])
            out[i, j0], out[i, j1] = sum0, sum1
            if _WIDTH == 4:
                out[i, j2], out[i, j3] = sum2, sum3
    if sign:
        for i in range(size_of(a)):
            for place in range(1, below(blocks, i)):
                j = blocks[i, place]
                out[j, i] = sign * conjugate(out[i, j])


@inner
def below(blocks: Integers, i: int) -> int:
    """The place of the diagonal in row i, before which the entries below it lie."""
    return blocks[i, -1]


@inner
def rotate(unitary: Matrices, blocks: Integers, hermitian: Matrices, spare: Matrices, out: Matrices) -> None:
    """out = unitary·hermitian·unitary†. Here `out` may be `hermitian`."""
    multiply(unitary, blocks, hermitian, blocks, spare, 0.0)
    for i in range(size_of(spare)):
        for place in range(1, below(blocks, i) + 1):
            j = blocks[i, place]
            spare[i, j], spare[j, i] = conjugate(spare[j, i]), conjugate(spare[i, j])
    multiply(unitary, blocks, spare, blocks, out, 1.0)


@inner
def combine(x: float, a: Matrices, y: float, b: Matrices, blocks: Integers, out: Matrices) -> None:
    """out = x·a + y·b. Here `out` may be either."""
    for i in range(size_of(a)):
        for place in range(1, blocks[i, 0] + 1):
            j = blocks[i, place]
            out[i, j] = x * a[i, j] + y * b[i, j]


@inner
def copy(a: Matrices, blocks: Integers, out: Matrices) -> None:
    for i in range(size_of(a)):
        for place in range(1, blocks[i, 0] + 1):
            j = blocks[i, place]
            out[i, j] = a[i, j]


@inner
def clear(blocks: Integers, out: Matrices) -> None:
    for i in range(size_of(out)):
        for place in range(1, blocks[i, 0] + 1):
            out[i, blocks[i, place]] = everywhere(0j)


@inner
def shift_lanes(a: Matrices, distance: int, blocks: Integers, out: Matrices) -> None:
    """Move each matrix up `distance` lanes, and put the identity in the lanes left empty."""
    for i in range(size_of(a)):
        for place in range(1, blocks[i, 0] + 1):
            j = blocks[i, place]
            entry = a[i, j]
            for _ in range(distance):
                entry = shifted(entry, everywhere(1.0 if i == j else 0.0))
            out[i, j] = entry
