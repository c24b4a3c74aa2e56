"""Turning what a caller passes into checked, read-only numbers and arrays."""

import math
import numbers
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rqoc.model.errors import ArgumentError, InputNotice
from rqoc.model.limits import MAX_DIMENSION

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
# An array, nested lists, a scipy sparse matrix or a QuTiP Qobj.
OperatorLike = Any

_ROUNDING = 1e-12
_FOUR_DIGITS = 1e-3


def dagger(matrices: Complexes) -> Complexes:
    return matrices.conj().swapaxes(-1, -2)


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    copy = np.array(array, order="C")
    copy.flags.writeable = False
    return copy


def as_count(value: Any, argument: str, limit: float = math.inf, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise ArgumentError(argument, f"expected a whole number of at least {least}, got {value!r}")
    if int(value) > limit:
        raise ArgumentError(argument, f"{int(value):,} is past the limit of {limit:,}; use a smaller value")
    return int(value)


def as_positive(value: Any, argument: str) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 < float(value) < math.inf:
        raise ArgumentError(argument, f"expected a finite number above 0, got {value!r}")
    return float(value)


def as_complexes(value: Any, argument: str) -> Complexes:
    """A finite complex array, from anything array-like, QuTiP objects and lists of them included."""
    return _as_numbers(_dense(value, argument), argument).astype(np.complex128, copy=False)


def as_reals(value: Any, argument: str) -> Reals:
    array = _as_numbers(value, argument)
    if array.dtype.kind == "c" and array.imag.any():
        raise ArgumentError(argument, "expected real numbers, got complex ones")
    return array.real.astype(np.float64, copy=False)


def as_operator(value: OperatorLike, argument: str, dimension: int | None = None) -> Complexes:
    """A square matrix, of the given dimension if there is one."""
    shape = getattr(value, "shape", ())
    if max(shape, default=0) > MAX_DIMENSION:
        raise ArgumentError(argument, f"shape {shape} is past the limit of dimension {MAX_DIMENSION}")
    matrix = as_complexes(value, argument)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise ArgumentError(argument, f"expected a square matrix, got shape {matrix.shape}")
    size = as_count(len(matrix), argument, MAX_DIMENSION)
    if dimension is not None and size != dimension:
        raise ArgumentError(argument, f"expected a {dimension}×{dimension} matrix, got {size}×{size}")
    return matrix


def as_hermitian(value: OperatorLike, argument: str, dimension: int | None = None) -> Complexes:
    matrix = as_operator(value, argument, dimension)
    defect = np.abs(matrix - dagger(matrix))
    if defect.max() > 100 * _ROUNDING * np.abs(matrix).max():
        row, column = np.unravel_index(defect.argmax(), defect.shape)
        raise ArgumentError(
            argument,
            f"not Hermitian: entry ({row}, {column}) is {matrix[row, column]:.6g} and entry "
            f"({column}, {row}) is {matrix[column, row]:.6g}; add the conjugate of each term",
        )
    return matrix / 2 + dagger(matrix) / 2


def as_unitary(value: OperatorLike, argument: str, dimension: int | None = None) -> Complexes:
    """A unitary matrix. One typed to about four digits becomes the nearest unitary, with a notice."""
    matrix = as_operator(value, argument, dimension)
    left, singular_values, right = np.linalg.svd(matrix)
    defect = np.abs(singular_values - 1).max()
    if defect <= _ROUNDING:
        return matrix
    if defect > _FOUR_DIGITS:
        raise ArgumentError(
            argument,
            f"not unitary: it is {defect:.2g} from the nearest unitary; "
            "check the entries and the normalisation, and give at least four digits",
        )
    warnings.warn(
        f"{argument}: taken as the nearest unitary, which is {defect:.1e} away", InputNotice, stacklevel=4
    )
    return left @ right


def as_probabilities(value: Any, branches: int) -> Reals:
    """A probability for each branch; `None` means equal ones."""
    if value is None:
        return np.full(branches, 1 / branches)
    weights = as_reals(value, "probabilities")
    if weights.shape != (branches,):
        raise ArgumentError(
            "probabilities", f"expected shape ({branches},), one for each branch, got {weights.shape}"
        )
    total = weights.sum()
    if weights.min() < 0 or abs(total - 1) > 1e-9:
        raise ArgumentError(
            "probabilities",
            f"expected non-negative numbers that sum to 1; the least is {weights.min():g}, "
            f"the sum {total:.12g}",
        )
    return weights if abs(total - 1) < 1e-14 else weights / total


def _dense(value: Any, argument: str) -> Any:
    # The superoperator of a gate is itself unitary, and would pass for a gate on twice the qubits.
    if getattr(value, "issuper", False):
        raise ArgumentError(
            argument, "expected an operator, got a superoperator; qutip.to_kraus gives a channel's operators"
        )
    if hasattr(value, "full"):
        return value.full()
    if hasattr(value, "toarray"):
        return value.toarray()
    if isinstance(value, list | tuple):
        return [_dense(item, argument) for item in value]
    return value


def _as_numbers(value: Any, argument: str) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except ValueError:
        raise ArgumentError(argument, "expected an array, got rows of unequal length") from None
    if array.dtype.kind not in "iufc":
        raise ArgumentError(argument, f"expected numbers, got {type(value).__name__} of {array.dtype.name}")
    if not np.isfinite(array).all():
        raise ArgumentError(argument, "holds NaN or infinity; every entry must be a finite number")
    return array
