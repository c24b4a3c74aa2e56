"""The two series of the method in `sweeps`: a step's exponential, and an integral over the step."""

from math import comb, factorial, perm

import numpy as np

from rqoc.compiling import inner
from rqoc.dynamics.kernel.lanes import conjugate, everywhere, nth, size_of
from rqoc.dynamics.kernel.matrices import Matrices, below, combine, multiply
from rqoc.model.arrays import Integers, Reals

# Longer steps are halved first. Up to here neither series loses more than a digit to cancellation.
MAX_NORM = 4.0
_EXPONENTIAL_ERROR = 2e-17
_INTEGRAL_ERROR = 1e-11
_FOURS, _ORDERS = range(1, 8), range(1, 17)


def _economised(degree: int, reach: float) -> Reals:
    """Coefficients of exp(a) for a = iθ with |θ| ≤ reach. They reach twice as far as Taylor's.

    Each higher power of Taylor's series is traded for lower ones, by taking off a Chebyshev polynomial.
    """
    series = np.array([1 / factorial(k) for k in range(4 * _FOURS[-1] + 20)])
    for n in range(len(series) - 1, degree, -1):
        for k in range(1, n // 2 + 1):
            series[n - 2 * k] -= series[n] * n / (n - k) * comb(n - k, k) * (reach / 2) ** (2 * k)
    return series[: 4 * _FOURS[-1] + 1]


# The largest ‖A‖ for which a polynomial of degree 4n, and a rule with n derivatives, is good enough.
_POLYNOMIAL_REACH = np.array(
    [2 * (_EXPONENTIAL_ERROR / 2 * factorial(4 * n + 1)) ** (1 / (4 * n + 1)) for n in _FOURS]
)
_POLYNOMIALS = np.array([_economised(4 * n, _POLYNOMIAL_REACH[n - 1]) for n in _FOURS])
_RULE_REACH = np.array(
    [(_INTEGRAL_ERROR * comb(2 * n, n) * factorial(2 * n + 1)) ** (1 / (2 * n)) / 2 for n in _ORDERS]
)
_RULE = np.array([[comb(n, j) / perm(2 * n, j) if j <= n else 0 for j in _ORDERS] for n in _ORDERS])


@inner
def _order(reach: np.ndarray, norm: float) -> int:
    order = 1
    while order < len(reach) and reach[order - 1] < norm:
        order += 1
    return order


@inner
def exponentiate(
    a: Matrices, norm: float, sparse: Integers, blocks: Integers, spare: Matrices, out: Matrices
) -> None:
    """out = exp(a), by Horner's rule in a⁴ (Paterson and Stockmeyer). `spare` is four matrices."""
    a2, a3, a4, higher = spare, nth(spare, 1), nth(spare, 2), nth(spare, 3)
    multiply(a, sparse, a, blocks, a2, 1.0)
    multiply(a, sparse, a2, blocks, a3, -1.0)
    multiply(a, sparse, a3, blocks, a4, 1.0)
    fours = _order(_POLYNOMIAL_REACH, norm)
    series = _POLYNOMIALS[fours - 1]
    weight, tail = series[4 * fours], a4
    for power in range(4 * fours - 4, -1, -4):
        c1, c2, c3 = series[power + 1], series[power + 2], series[power + 3]
        for i in range(size_of(a)):
            for place in range(1, blocks[i, 0] + 1):
                j = blocks[i, place]
                out[i, j] = weight * tail[i, j] + c3 * a3[i, j] + c2 * a2[i, j] + c1 * a[i, j]
            out[i, i] = out[i, i] + everywhere(series[power])
        if power:
            multiply(a4, blocks, out, blocks, higher, 0.0)
            weight, tail = 1.0, higher


@inner
def integrate(
    a: Matrices,
    norm: float,
    sparse: Integers,
    blocks: Integers,
    start: Matrices,
    end: Matrices,
    spare: Matrices,
    out: Matrices,
) -> None:
    """out = ∫₀¹ K(s) ds for K′ = [a, K], from K(0) = `start` and K(1) = `end`, by Hermite's rule."""
    order = _order(_RULE_REACH, norm)
    sign = 1.0 if order % 2 else -1.0
    weight = _RULE[order - 1, order - 1]
    combine(weight, start, sign * weight, end, blocks, out)
    for derivative in range(order - 2, -1, -1):
        multiply(a, sparse, out, blocks, spare, 0.0)
        sign, weight = -sign, _RULE[order - 1, derivative]
        for i in range(size_of(a)):
            for place in range(1, below(blocks, i) + 1):
                j = blocks[i, place]
                # For anti-Hermitian a and Hermitian K, [a, K] = aK + (aK)†.
                entry = spare[i, j] + conjugate(spare[j, i]) + weight * (start[i, j] + sign * end[i, j])
                out[j, i], out[i, j] = conjugate(entry), entry
