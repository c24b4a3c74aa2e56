"""The two series of the method in `sweeps`: a step's exponential, and an integral over the step."""

from math import comb, factorial, perm

import numpy as np

from rqoc.compiling import inner
from rqoc.dynamics.kernel.lanes import conjugate, everywhere, nth, size_of
from rqoc.dynamics.kernel.matrices import Matrices, combine, multiply
from rqoc.model.arrays import Integers

# Longer steps are halved first. Up to here neither series loses a digit to cancellation.
MAX_NORM = 2.0
_EXPONENTIAL_ERROR = 1e-16
_INTEGRAL_ERROR = 1e-13
_ORDERS = range(1, 13)

_TAYLOR = np.array([1 / factorial(k) for k in range(4 * _ORDERS[-1] + 1)])
# The largest ‖A‖ for which a polynomial of degree 4n, and a rule with n derivatives, is good enough.
_TAYLOR_REACH = np.array([(_EXPONENTIAL_ERROR * factorial(4 * n + 1)) ** (1 / (4 * n + 1)) for n in _ORDERS])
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
    a: Matrices, norm: float, sparse: Integers, dense: Integers, spare: Matrices, out: Matrices
) -> None:
    """out = exp(a), by Horner's rule in a⁴ (Paterson and Stockmeyer). `spare` is four matrices."""
    a2, a3, a4, higher = spare, nth(spare, 1), nth(spare, 2), nth(spare, 3)
    multiply(a, sparse, a, a2)
    multiply(a, sparse, a2, a3)
    multiply(a, sparse, a3, a4)
    degree = 4 * _order(_TAYLOR_REACH, norm)
    for power in range(degree - 4, -1, -4):
        if power == degree - 4:
            weight, tail = _TAYLOR[degree], a4
        else:
            multiply(a4, dense, out, higher)
            weight, tail = 1.0, higher
        c1, c2, c3 = _TAYLOR[power + 1], _TAYLOR[power + 2], _TAYLOR[power + 3]
        for i in range(size_of(a)):
            for j in range(size_of(a)):
                out[i, j] = weight * tail[i, j] + c3 * a3[i, j] + c2 * a2[i, j] + c1 * a[i, j]
            out[i, i] = out[i, i] + everywhere(_TAYLOR[power])


@inner
def integrate(
    a: Matrices, norm: float, sparse: Integers, start: Matrices, end: Matrices, spare: Matrices, out: Matrices
) -> None:
    """out = ∫₀¹ K(s) ds for K′ = [a, K], from K(0) = `start` and K(1) = `end`, by Hermite's rule."""
    order = _order(_RULE_REACH, norm)
    sign = 1.0 if order % 2 else -1.0
    weight = _RULE[order - 1, order - 1]
    combine(weight, start, sign * weight, end, out)
    for derivative in range(order - 2, -1, -1):
        multiply(a, sparse, out, spare)
        sign, weight = -sign, _RULE[order - 1, derivative]
        for i in range(size_of(a)):
            for j in range(i + 1):
                # For anti-Hermitian a and Hermitian K, [a, K] = aK + (aK)†.
                entry = spare[i, j] + conjugate(spare[j, i]) + weight * (start[i, j] + sign * end[i, j])
                out[j, i], out[i, j] = conjugate(entry), entry
