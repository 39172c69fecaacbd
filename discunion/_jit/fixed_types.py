"""Calls that skip numba's look at their arguments, which takes microseconds for a large state."""

import functools
from typing import Any, cast

import numba

from discunion._jit.decorators import Function


def fixed_types(function: Function) -> Function:
    """An `entry` whose arguments always have the types of its first call. Nothing checks that."""
    if numba.config.DISABLE_JIT:
        return function
    compiled = None

    @functools.wraps(function, updated=())
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        if compiled is None:
            compiled = cast(Any, function).compile(tuple(map(numba.typeof, arguments)))
        return compiled(*arguments)

    return cast(Function, call)
