"""Two numba types that make the kernel's arithmetic SIMD by construction.

`Lanes` is 8 complex numbers, held as a vector of real parts and a vector of imaginary parts. It has +,
`add_product`, and * by a real scalar. `Matrices` points at 8 square matrices stored entry by entry, so that
`a[i, j]` is a `Lanes`. LLVM maps the vectors to whatever the processor has: AVX-512, AVX2 or NEON.

Each intrinsic takes the types of its arguments and returns a signature and the code that it stands for.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 8
_ALIGNMENT = 8 * LANES
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_ENTRY = ir.LiteralStructType([_VECTOR, _VECTOR])
_INDEX = ir.IntType(64)
_MATRICES = ir.LiteralStructType([_ENTRY.as_pointer(), _INDEX])
_FUSE = ["contract"]


class _Lanes(types.Type):
    pass


class _Matrices(types.Type):
    pass


Lanes, Matrices = _Lanes("Lanes"), _Matrices("Matrices")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _ENTRY))
register_model(_Matrices)(lambda manager, kind: models.PrimitiveModel(manager, kind, _MATRICES))


def storage(count: int, size: int) -> int:
    """The doubles that `count` matrices need, with room to align them."""
    return count * size * (size | 1) * 2 * LANES + LANES


def _pack(builder: Any, kind: Any, first: Any, second: Any) -> Any:
    return builder.insert_value(builder.insert_value(kind(ir.Undefined), first, 0), second, 1)


def _unpack(builder: Any, pair: Any) -> tuple[Any, Any]:
    return builder.extract_value(pair, 0), builder.extract_value(pair, 1)


def _shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), LANES)(order))


def _broadcast(builder: Any, scalar: Any) -> Any:
    vector = builder.insert_element(_VECTOR(ir.Undefined), scalar, _INDEX(0))
    return _shuffle(builder, vector, vector, [0] * LANES)


def _address(builder: Any, matrices: Any, row: Any, column: Any) -> Any:
    start, size = _unpack(builder, matrices)
    # An odd row length keeps the entries of a column out of one cache set.
    offset = builder.add(builder.mul(row, builder.or_(size, _INDEX(1))), column)
    return builder.gep(start, [offset], inbounds=True)


def _operation(function: Any, result: Any, *operands: Any) -> Callable[[Callable[..., Any]], None]:
    """Teach numba that `function(*operands)` gives `result`, by the decorated code."""

    def register(emit: Callable[..., Any]) -> None:
        def binary(a: Any, b: Any) -> Any:
            return result if (a, b) == operands else None

        def ternary(a: Any, b: Any, c: Any) -> Any:
            return result if (a, b, c) == operands else None

        type_callable(function)(lambda _: binary if len(operands) == 2 else ternary)
        lower_builtin(function, *operands)(lambda _, builder, __, values: emit(builder, *values))

    return register


@_operation(operator.add, Lanes, Lanes, Lanes)
def _add(builder: Any, a: Any, b: Any) -> Any:
    parts = zip(_unpack(builder, a), _unpack(builder, b), strict=True)
    return _pack(builder, _ENTRY, *(builder.fadd(x, y, flags=_FUSE) for x, y in parts))


@_operation(operator.mul, Lanes, types.float64, Lanes)
def _scale(builder: Any, factor: Any, a: Any) -> Any:
    factors = _broadcast(builder, factor)
    return _pack(builder, _ENTRY, *(builder.fmul(factors, x, flags=_FUSE) for x in _unpack(builder, a)))


@_operation(operator.getitem, Lanes, Matrices, types.UniTuple(types.int64, 2))
def _load(builder: Any, matrices: Any, index: Any) -> Any:
    return builder.load(_address(builder, matrices, *_unpack(builder, index)), align=_ALIGNMENT)


@_operation(operator.setitem, types.none, Matrices, types.UniTuple(types.int64, 2), Lanes)
def _store(builder: Any, matrices: Any, index: Any, value: Any) -> Any:
    builder.store(value, _address(builder, matrices, *_unpack(builder, index)), align=_ALIGNMENT)
    return ir.IntType(8).as_pointer()(None)


@intrinsic
def add_product(_: Any, total: Any, a: Any, b: Any) -> Any:
    """total + a·b, in four fused multiply-adds."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        (real, imag), (a_real, a_imag), (b_real, b_imag) = (_unpack(builder, value) for value in values)
        real = builder.fadd(real, builder.fmul(a_real, b_real, flags=_FUSE), flags=_FUSE)
        imag = builder.fadd(imag, builder.fmul(a_real, b_imag, flags=_FUSE), flags=_FUSE)
        real = builder.fsub(real, builder.fmul(a_imag, b_imag, flags=_FUSE), flags=_FUSE)
        imag = builder.fadd(imag, builder.fmul(a_imag, b_real, flags=_FUSE), flags=_FUSE)
        return _pack(builder, _ENTRY, real, imag)

    return Lanes(Lanes, Lanes, Lanes), emit


@intrinsic
def conjugate(_: Any, a: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        real, imag = _unpack(builder, values[0])
        return _pack(builder, _ENTRY, real, builder.fneg(imag))

    return Lanes(Lanes), emit


@intrinsic
def everywhere(_: Any, number: Any) -> Any:
    """The same number in each lane."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return _pack(builder, _ENTRY, *(_broadcast(builder, x) for x in _unpack(builder, values[0])))

    return Lanes(types.complex128), emit


@intrinsic
def shifted(_: Any, a: Any, fill: Any) -> Any:
    """Each number moved up one lane, with lane 0 taken from `fill`."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        parts = zip(*(_unpack(builder, value) for value in values), strict=True)
        return _pack(
            builder, _ENTRY, *(_shuffle(builder, x, y, [LANES, *range(LANES - 1)]) for x, y in parts)
        )

    return Lanes(Lanes, Lanes), emit


@intrinsic
def lane(_: Any, a: Any, index: Any) -> Any:
    """The number in one lane."""

    def emit(context: Any, builder: Any, __: Any, values: Any) -> Any:
        parts = (builder.extract_element(x, values[1]) for x in _unpack(builder, values[0]))
        return _pack(builder, context.get_value_type(types.complex128), *parts)

    return types.complex128(Lanes, types.int64), emit


@intrinsic
def with_lane(_: Any, a: Any, index: Any, real: Any) -> Any:
    """A copy with the real part of one lane replaced."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        reals, imags = _unpack(builder, values[0])
        return _pack(builder, _ENTRY, builder.insert_element(reals, values[2], values[1]), imags)

    return Lanes(Lanes, types.int64, types.float64), emit


@intrinsic
def matrices_in(_: Any, buffer: Any, size: Any) -> Any:
    """The first size × size matrices in an array of `storage` doubles, which the caller keeps alive."""

    def emit(context: Any, builder: Any, __: Any, values: Any) -> Any:
        address = builder.ptrtoint(context.make_array(buffer)(context, builder, values[0]).data, _INDEX)
        aligned = builder.and_(builder.add(address, _INDEX(_ALIGNMENT - 1)), _INDEX(-_ALIGNMENT))
        return _pack(builder, _MATRICES, builder.inttoptr(aligned, _ENTRY.as_pointer()), values[1])

    return Matrices(buffer, types.int64), emit


@intrinsic
def nth(_: Any, first: Any, index: Any) -> Any:
    """The matrices stored `index` places after `first`."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        size = builder.extract_value(values[0], 1)
        start = _address(builder, values[0], builder.mul(values[1], size), _INDEX(0))
        return _pack(builder, _MATRICES, start, size)

    return Matrices(Matrices, types.int64), emit


@intrinsic
def size_of(_: Any, matrices: Any) -> Any:
    return types.int64(Matrices), lambda _, builder, __, values: builder.extract_value(values[0], 1)
