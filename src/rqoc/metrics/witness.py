"""The floor that a witness puts under the ε of every mixture of some pulses.

Take (D, d) operators A_k with Σ‖A_k‖₁² ≤ 1, and W(U) = Σ|Tr(A_k†·U)|². With A = Y·X†, that is the chance
that the input vec X, with an ancilla, passes the test vec Y. A mixture passes no more often than its best
branch, and ε bounds every difference of chances, so ε ≥ W(target) − max W(U).
"""

import numpy as np

from rqoc.model.arrays import Complexes, Reals


def witness_gaps(witness: Complexes, ends: Complexes, target: Complexes) -> Reals:
    """W(target) − W(U) for each of (M, D, d) end points."""
    chances = (np.abs(np.tensordot([target, *ends], witness.conj(), ((1, 2), (1, 2)))) ** 2).sum(axis=1)
    gaps: Reals = chances[0] - chances[1:]
    return gaps


def witness_floor(witness: Complexes, ends: Complexes, target: Complexes) -> float:
    return float(witness_gaps(witness, ends, target).min())
