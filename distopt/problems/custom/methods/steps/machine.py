"""The few things that compiled Python cannot say."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _call(_: Any, address: Any, trials: Any, scores: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        word = ir.IntType(64)
        function = builder.inttoptr(values[0], ir.FunctionType(word, [word, word]).as_pointer())
        return builder.call(function, values[1:])

    return types.int64(types.int64, types.uint64, types.uint64), emit


def _copy(_: Any, source: Any, target: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        old, new = (context.make_array(source)(context, builder, value) for value in values)
        cgutils.raw_memcpy(builder, new.data, old.data, old.nitems, old.itemsize)
        return context.get_dummy_value()

    return (types.void(source, target), emit) if source == target and source.is_c_contig else None


call_address: Any = intrinsic(_call)  # of a C function from two pointers to a whole number
copy: Any = intrinsic(_copy)  # between two rows of one length, far faster than a loop
take_gil: Any = types.ExternalFunction("PyGILState_Ensure", types.int32())
give_gil: Any = types.ExternalFunction("PyGILState_Release", types.void(types.int32))
