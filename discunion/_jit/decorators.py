"""The decorators that compile functions, and the choice of how they do it.

`tuned` overrides private parts of numba, and serves if it passes its check. Otherwise `public`
does the same work more slowly. Under NUMBA_DISABLE_JIT=1 nothing is compiled.
"""

import functools
import logging
import os
from collections.abc import Callable
from typing import Any, Protocol, TypeVar, cast, overload

import numba

from discunion._jit import public

Function = TypeVar("Function", bound=Callable[..., Any])


def is_plain_asked_for() -> bool:
    """Whether the user wants numba's documented interface alone."""
    return os.environ.get("DISCUNION_PLAIN_NUMBA", "") not in ("", "0")


def _choose_backend() -> Any:
    if numba.config.DISABLE_JIT or is_plain_asked_for():
        return public
    try:
        from discunion._jit.tuned import dispatchers, self_check

        self_check.run()
    except Exception as error:  # a part that has changed can fail in any way
        # Not a warning, which a filter could turn into the failure that this is here to prevent.
        logging.getLogger("discunion").warning(
            "discunion cannot use its fast compiler with numba %s (%s: %.100s). Results are the "
            "same, but each run compiles anew and is slower. Upgrade discunion, or install an "
            "older numba.",
            numba.__version__,
            type(error).__name__,
            str(error).partition("\n")[0],
        )
        return public
    return dispatchers


backend = _choose_backend()
entries: set[Callable[..., Any]] = set()  # as they were before they were decorated

# prefetch(array, index) starts to load an element of a contiguous array. Any index is harmless.
prefetch: Callable[[Any, int], None] = backend.prefetch


class _Decorator(Protocol):
    @overload
    def __call__(self, function: Function) -> Function: ...
    @overload
    def __call__(self, *, negative_indices: bool) -> Callable[[Function], Function]: ...


def _with_options(compiled: Callable[[Any], Any]) -> _Decorator:
    """Let a decorator be used bare, or with `negative_indices=False`.

    That promises that no index in the function counts from the end of an array, unless it is a
    constant. It spares numba's test of each index's sign, and does not extend to callees.
    """

    @functools.wraps(compiled)
    def decorate(function: Any = None, *, negative_indices: bool = True) -> Any:
        if function is None:
            return functools.partial(decorate, negative_indices=negative_indices)
        function.negative_indices = negative_indices
        return compiled(function)

    return cast(_Decorator, decorate)


@_with_options
def entry(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    entries.add(function)
    return cast(Function, backend.entry(function))


@_with_options
def kernel(function: Function) -> Function:
    """Compile a function that other compiled code calls. Called from Python, it is interpreted."""
    return cast(Function, backend.kernel(function))


@_with_options
def inlined(function: Function) -> Function:
    """Compile a `kernel` into its callers: for small functions, and those called in one place."""
    return cast(Function, backend.inlined(function))


def method(declaration: Function) -> Function:
    """Declare a function that calls the method of the same name on its first argument.

    That argument is a named tuple whose method is a `kernel`. The choice is made at compile time,
    so the call costs nothing and only the classes in use are compiled.
    """
    return cast(Function, backend.method(declaration))


def fixed_types(function: Function) -> Function:
    """An `entry` whose arguments always have the types of its first call. Nothing checks that.

    Its calls skip numba's look at their arguments, which takes microseconds for a large state.
    """
    return cast(Function, backend.fixed_types(function))
