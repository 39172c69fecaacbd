"""The decorators, from numba's documented interface alone.

Nothing is kept on disk. numba's own cache misses a change to a callee in another file, so after an
upgrade it could run old code, and a damaged file in it fails the call.
"""

import functools
from collections.abc import Callable
from typing import Any

import numba
from numba.extending import overload, register_jitable

OPTIONS: dict[str, Any] = {
    "fastmath": False,  # it would leak into callees and ruin the exact arithmetic
    "error_model": "numpy",
    "nogil": True,
}
INNER_OPTIONS: dict[str, Any] = {}  # for a user's function, which only compiled code calls

entry = numba.njit(**OPTIONS)
kernel = inlined = register_jitable(**OPTIONS)


def method(declaration: Callable[..., Any]) -> Callable[..., Any]:
    """A function that calls the method of this name on its first argument."""
    name = declaration.__name__

    @functools.wraps(declaration)
    def call(owner: Any, *arguments: Any) -> Any:
        return getattr(owner, name)(*arguments)

    @overload(call, jit_options=OPTIONS, strict=False)
    def choose(*arguments: Any) -> Any:
        return getattr(arguments[0].instance_class, name)

    return call


def fixed_types(function: Callable[..., Any]) -> Callable[..., Any]:
    """`function` as it is."""
    return function


@kernel
def prefetch(array: Any, index: int) -> None:
    """Nothing: the load starts when the element is used."""
