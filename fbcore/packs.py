"""Packs of LANES numbers that compiled code computes with as if each were one float.

A sweep along the radius cannot be vectorised, but the same sweep at eight nodes can. Written with
packs it reads as scalar code, and runs three times as fast as loops over the nodes do.
Packs exist in compiled code only, and no index is checked.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from fbcore.arrays import Array

LANES = 8
SCRATCH = 48

# A type checker knows neither one pack nor a run of them.
Pack = Any
Packs = Any


class _PackType(types.Type):  # type: ignore[misc]
    pass


class _PacksType(types.Type):  # type: ignore[misc]
    pass


PACK, _PACKS = _PackType("pack"), _PacksType("packs")
VECTOR = ir.VectorType(ir.DoubleType(), LANES)
register_model(_PackType)(lambda manager, kind: models.PrimitiveModel(manager, kind, VECTOR))
register_model(_PacksType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, VECTOR.as_pointer())
)


def assemble(builder: Any, numbers: list[Any]) -> Any:
    vector = VECTOR(ir.Undefined)
    for lane, number in enumerate(numbers):
        vector = builder.insert_element(vector, number, cgutils.int32_t(lane))
    return vector


def _elementwise(function: Any, count: int, emit: Callable[..., Any]) -> None:
    """Let `function` take packs, and plain numbers beside them."""

    def result(*kinds: Any) -> Any:
        return PACK if PACK in kinds else None

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = [
            value
            if kind == PACK
            else assemble(builder, [context.cast(builder, value, kind, types.float64)] * LANES)
            for value, kind in zip(arguments, signature.args, strict=True)
        ]
        return emit(builder, *vectors)

    if count == 1:
        type_callable(function)(lambda context: lambda x: result(x))
        lower_builtin(function, _PackType)(lower)
        return
    type_callable(function)(lambda context: lambda x, y: result(x, y))
    for kinds in (_PackType, _PackType), (_PackType, types.Number), (types.Number, _PackType):
        lower_builtin(function, *kinds)(lower)


def _llvm(name: str) -> Callable[..., Any]:
    def call(builder: Any, x: Any) -> Any:
        kind, full_name = ir.FunctionType(VECTOR, [VECTOR]), f"llvm.{name}.v{LANES}f64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, full_name), [x])

    return call


for _name, _emit in (
    ("add", ir.IRBuilder.fadd),
    ("sub", ir.IRBuilder.fsub),
    ("mul", ir.IRBuilder.fmul),
    ("truediv", ir.IRBuilder.fdiv),
):
    _elementwise(getattr(operator, _name), 2, _emit)
    _elementwise(getattr(operator, f"i{_name}"), 2, _emit)
_elementwise(max, 2, lambda builder, x, y: builder.select(builder.fcmp_ordered("<", x, y), y, x))
_elementwise(min, 2, lambda builder, x, y: builder.select(builder.fcmp_ordered("<", y, x), y, x))
_elementwise(abs, 1, _llvm("fabs"))
_elementwise(math.sqrt, 1, _llvm("sqrt"))
_elementwise(math.log, 1, _llvm("log"))

# packs[j] is a pack, and pack[lane] a float.
_ITEMS = {_PACKS: PACK, PACK: types.float64}
type_callable(operator.getitem)(lambda context: lambda whole, index: _ITEMS.get(whole))
type_callable(operator.setitem)(
    lambda context: lambda whole, index, item: types.none if whole == _PACKS else None
)
lower_builtin(operator.getitem, _PackType, types.Integer)(
    lambda context, builder, signature, arguments: builder.extract_element(*arguments)
)
lower_builtin(operator.getitem, _PacksType, types.Integer)(
    lambda context, builder, signature, arguments: builder.load(
        builder.gep(arguments[0], [arguments[1]]), align=8
    )
)


def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    packs, index, pack = arguments
    builder.store(pack, builder.gep(packs, [index]), align=8)
    return context.get_dummy_value()


lower_builtin(operator.setitem, _PacksType, types.Integer, _PackType)(_store)


def _filled(typing: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return assemble(builder, [arguments[0]] * LANES)

    return PACK(types.float64), emit


def _gather(typing: Any, numbers: Any, first: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(numbers)(context, builder, arguments[0])
        last = builder.sub(array.nitems, array.nitems.type(1))
        wanted = [builder.add(arguments[1], last.type(lane)) for lane in range(LANES)]
        places = [builder.select(builder.icmp_signed("<", i, last), i, last) for i in wanted]
        return assemble(builder, [builder.load(builder.gep(array.data, [i])) for i in places])

    return PACK(numbers, types.intp), emit


def _pick(typing: Any, packs: Any, places: Any, offset: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        numbers = builder.bitcast(arguments[0], ir.DoubleType().as_pointer())
        numbers = builder.gep(numbers, [arguments[2]])
        whole = builder.fptosi(arguments[1], ir.VectorType(cgutils.int32_t, LANES))
        places = [builder.extract_element(whole, cgutils.int32_t(lane)) for lane in range(LANES)]
        return assemble(builder, [builder.load(builder.gep(numbers, [i])) for i in places])

    return PACK(packs, places, types.intp), emit


def _rows_from(typing: Any, table: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(table)(context, builder, arguments[0]).data
        return builder.gep(builder.bitcast(data, VECTOR.as_pointer()), [arguments[1]])

    return _PACKS(table, types.intp), emit


def _skip(typing: Any, packs: Any, count: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [arguments[1]])

    return _PACKS(packs, types.intp), emit


def _scratch(typing: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once(builder, VECTOR, size=SCRATCH)

    return _PACKS(), emit


# One number in every lane.
filled: Callable[[float], Pack] = intrinsic(_filled)
# numbers[first : first + LANES] of a contiguous array. Lanes beyond its end repeat the last one.
gather: Callable[[Array, int], Pack] = intrinsic(_gather)
# For each lane, the single number that lies at int(place) + offset in a run of packs.
pick: Callable[[Packs, Pack, int], Pack] = intrinsic(_pick)
# A view of table[row:], for a contiguous table of LANES columns.
rows_from: Callable[[Array, int], Packs] = intrinsic(_rows_from)
# A view of packs[count:].
skip: Callable[[Packs, int], Packs] = intrinsic(_skip)
# Room for SCRATCH packs, which lasts until the calling function returns.
scratch: Callable[[], Packs] = intrinsic(_scratch)
