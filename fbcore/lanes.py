"""Loops over nodes that are sure to be vectorised.

Left to itself, the compiler cannot prove that two rows of one array are apart, and falls back on
scalar code. `sweep` instead calls a function with an index that stands for LANES neighbouring
columns, so that `rows[row, i]` is a pack. For the columns left over, `i` is a plain integer.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    overload,
    register_model,
    type_callable,
)

from fbcore.arrays import Array
from fbcore.jit import inline
from fbcore.packs import LANES, PACK, VECTOR

# What `sweep` hands to its body. It may be shifted by an integer, and is never checked.
Index = Any


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_LANES = _LanesType("lanes")
register_model(_LanesType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, cgutils.intp_t)
)


def _as_lanes(typing: Any, first: Any) -> Any:
    return _LANES(types.intp), lambda context, builder, signature, arguments: arguments[0]


_lanes: Callable[[int], Index] = intrinsic(_as_lanes)
for _shift, _emit in (operator.add, ir.IRBuilder.add), (operator.sub, ir.IRBuilder.sub):
    type_callable(_shift)(lambda context: lambda i, by: _LANES if i == _LANES else None)
    lower_builtin(_shift, _LanesType, types.Integer)(
        lambda context, builder, signature, arguments, emit=_emit: emit(builder, *arguments)
    )


def _is_lanes(array: Any, index: Any) -> bool:
    rows = types.Array(types.float64, 2, "C")
    return bool(array == rows and isinstance(index, types.Tuple) and index[1] == _LANES)


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    rows = context.make_array(kind)(context, builder, array)
    row, column = cgutils.unpack_tuple(builder, index)
    offset = builder.add(builder.mul(row, builder.extract_value(rows.shape, 1)), column)
    return builder.bitcast(builder.gep(rows.data, [offset]), VECTOR.as_pointer())


def _load(typing: Any, rows: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, rows, *arguments), align=8)

    return PACK(rows, index), emit


def _store(typing: Any, rows: Any, index: Any, pack: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, rows, *arguments[:2]), align=8)
        return context.get_dummy_value()

    return types.none(rows, index, PACK), emit


_load_pack, _store_pack = intrinsic(_load), intrinsic(_store)
_OPTIONS = {"jit_options": {"forceinline": True, "_nrt": False, "no_cfunc_wrapper": True}}


def _getitem(rows: Any, index: Any) -> Any:
    return (lambda rows, index: _load_pack(rows, index)) if _is_lanes(rows, index) else None


def _setitem(rows: Any, index: Any, pack: Any) -> Any:
    store = lambda rows, index, pack: _store_pack(rows, index, pack)  # noqa: E731
    return store if _is_lanes(rows, index) else None


overload(operator.getitem, strict=False, **_OPTIONS)(_getitem)
overload(operator.setitem, strict=False, **_OPTIONS)(_setitem)


@inline
def sweep(body: Callable[..., None], count: int, arguments: tuple[Any, ...]) -> None:
    """`body(i, *arguments)` for each of the first `count` columns."""
    whole = count - count % LANES
    for first in range(0, whole, LANES):
        body(_lanes(first), *arguments)
    for i in range(whole, count):
        body(i, *arguments)


def _leading_bits(typing: Any, number: Any, count: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, shift = arguments[0], 64 - count.literal_value
        wide, narrow = ir.IntType(64), ir.IntType(32)
        if number == PACK:
            wide, narrow = ir.VectorType(wide, LANES), ir.VectorType(narrow, LANES)
        bits = builder.lshr(builder.bitcast(value, wide), ir.Constant(wide, shift))
        return builder.sitofp(builder.trunc(bits, narrow), value.type)

    return (number(number, count), emit) if isinstance(count, types.IntegerLiteral) else None


def _shuffle(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(cgutils.int32_t, len(lanes)), lanes)
    return builder.shuffle_vector(first, second, mask)


def _join(builder: Any, vectors: list[Any]) -> Any:
    if len(vectors) == 1:
        return vectors[0]
    half = len(vectors) // 2
    first, second = _join(builder, vectors[:half]), _join(builder, vectors[half:])
    return _shuffle(builder, first, second, list(range(2 * first.type.count)))


def _pair_at(typing: Any, table: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data, whole = context.make_array(table)(context, builder, arguments[0]).data, ir.IntType(32)
        data = builder.bitcast(data, ir.IntType(8).as_pointer())
        two = ir.VectorType(ir.DoubleType(), 2).as_pointer()

        def pair(offset: Any) -> Any:
            place = builder.gep(data, [builder.zext(offset, cgutils.intp_t)])
            return builder.load(builder.bitcast(place, two), align=8)

        if row == PACK:
            wholes = ir.VectorType(whole, LANES)
            places = builder.shl(builder.fptosi(arguments[1], wholes), ir.Constant(wholes, 4))
            pairs = [pair(builder.extract_element(places, whole(lane))) for lane in range(LANES)]
            # Even and odd lanes are joined apart, so that two cheap unpacks finish the job.
            even, odd = _join(builder, pairs[::2]), _join(builder, pairs[1::2])
            firsts = [lane - lane % 2 + LANES * (lane % 2) for lane in range(LANES)]
            found = [_shuffle(builder, even, odd, [i + side for i in firsts]) for side in range(2)]
        else:
            both = pair(builder.shl(builder.fptosi(arguments[1], whole), whole(4)))
            found = [builder.extract_element(both, whole(side)) for side in range(2)]
        return context.make_tuple(builder, signature.return_type, found)

    return types.UniTuple(row, 2)(table, row), emit


# The first `count` bits of a float or of each in a pack, as a whole number.
leading_bits: Callable[[Any, int], Any] = intrinsic(prefer_literal=True)(_leading_bits)
# table[int(row)] of a contiguous table with two columns, for a float or a pack `row`.
pair_at: Callable[[Array, Any], tuple[Any, Any]] = intrinsic(_pair_at)


def whole_packs(count: int) -> int:
    """The least number of columns from `count` up that leaves none over."""
    return -(-count // LANES) * LANES


def aligned_zeros(rows: int, columns: int) -> Array:
    """It starts on a cache line. A pack that straddles two takes five times as long to store."""
    spare = np.zeros(rows * columns + LANES)
    first = -spare.ctypes.data // spare.itemsize % LANES
    return spare[first : first + rows * columns].reshape(rows, columns)
