"""Rows of single floats that stay in the processor's vector registers.

Numba vectorises only long loops over memory, and these rows are short and carried from one period
to the next. Nothing is reordered or fused, so results are the same on every processor.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

WIDTH = 16
_ROW, _INDEX = ir.VectorType(ir.FloatType(), WIDTH), ir.IntType(32)


class VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"float32x{WIDTH}")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _ROW)


VECTOR = VectorType()


def _pointer(context: Any, builder: Any, kind: Any, array: Any, row: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.gep(builder.bitcast(data, _ROW.as_pointer()), [row])


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, WIDTH), order))


def _load(_: Any, rows: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_pointer(context, builder, rows, *values), align=4)

    return VECTOR(rows, types.intp), emit


def _store(_: Any, rows: Any, row: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _pointer(context, builder, rows, *values[:2]), align=4)

    return types.void(rows, types.intp, VECTOR), emit


def _repeated(_: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.insert_element(ir.Constant(_ROW, None), values[0], _INDEX(0))
        return _shuffled(builder, first, [0] * WIDTH)

    return VECTOR(types.float32), emit


def _total(_: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sums, half = values[0], WIDTH
        while half := half // 2:
            sums = builder.fadd(sums, _shuffled(builder, sums, [i ^ half for i in range(WIDTH)]))
        return builder.extract_element(sums, _INDEX(0))

    return types.float32(VECTOR), emit


def _head(_: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _shuffled(builder, values[0], [0] * WIDTH)

    return VECTOR(VECTOR), emit


def _by_lane(operation: Callable[[Any, Any, Any], Any]) -> Any:
    def typed(_: Any, left: Any, right: Any) -> Any:
        return VECTOR(VECTOR, VECTOR), lambda _, builder, __, values: operation(builder, *values)

    return intrinsic(typed)


load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
repeated: Any = intrinsic(_repeated)
total: Any = intrinsic(_total)
head: Any = intrinsic(_head)
plus = _by_lane(lambda builder, a, b: builder.fadd(a, b))
smaller = _by_lane(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
minus = _by_lane(lambda builder, a, b: builder.fsub(a, b))
times = _by_lane(lambda builder, a, b: builder.fmul(a, b))
larger = _by_lane(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
