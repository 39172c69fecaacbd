"""Asking for memory ahead of its use. A large pattern spends most of its time waiting for it."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function, int32_t, voidptr_t
from numba.extending import lower_builtin, type_callable
from numpy.typing import NDArray

_READ, _EVERY_LEVEL, _DATA = 0, 3, 1
_WORD = 8  # an element no larger lies within one line of the cache


def prefetch(array: NDArray[Any], index: int) -> None:
    """Start to load an element of a contiguous array. Any index is harmless, even NONE."""


@type_callable(prefetch)
def _type(context: Any) -> Callable[..., Any]:
    return lambda array, index: types.none


@lower_builtin(prefetch, types.Array, types.Integer)
def _lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (array_type, index_type), (array, index) = signature.args, arguments
    data = context.make_array(array_type)(context, builder, array).data
    element = builder.gep(data, [context.cast(builder, index, index_type, types.intp)])
    size = context.get_abi_sizeof(context.get_data_type(array_type.dtype))
    kind = ir.FunctionType(ir.VoidType(), [voidptr_t, int32_t, int32_t, int32_t])
    load = get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    for offset in [0] if size <= _WORD else [0, size - 1]:
        address = builder.gep(builder.bitcast(element, voidptr_t), [int32_t(offset)])
        builder.call(load, [address, *map(int32_t, (_READ, _EVERY_LEVEL, _DATA))])
    return context.get_dummy_value()
