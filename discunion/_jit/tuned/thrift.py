"""Savings that hold while one of the package's entries compiles, and leave no trace afterwards.

numba's lock keeps other threads from compiling meanwhile.
"""

import contextlib
import gc
from collections.abc import Callable, Iterator
from typing import Any

from numba.core.types.functions import BaseFunction


@contextlib.contextmanager
def thrifty() -> Iterator[None]:
    """Remember the types of calls, and collect no garbage.

    The compiler makes millions of objects, which the collector would search over and over.
    """
    collects, resolve = gc.isenabled(), BaseFunction.get_call_type
    try:
        gc.disable()
        BaseFunction.get_call_type = _remembering(resolve)  # type: ignore[method-assign]
        yield
    finally:
        BaseFunction.get_call_type = resolve  # type: ignore[method-assign]
        if collects:
            gc.enable()


def _remembering(resolve: Callable[..., Any]) -> Callable[..., Any]:
    """`resolve` with a memory, or numba tries all its definitions of `+` at every sum.

    The answers must not outlast the entry. Between two entries a user's code may compile `max`
    with fastmath, and numba links in whichever version it resolved last.
    """
    resolved: dict[Any, Any] = {}

    def resolve_once(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        key = function, tuple(arguments), tuple(dict(keywords).items())
        if key not in resolved:
            resolved[key] = resolve(function, context, arguments, keywords)
        return resolved[key]

    return resolve_once
