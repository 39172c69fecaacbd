"""The decorators that compile functions. They do nothing under NUMBA_DISABLE_JIT=1."""

import contextlib
import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from discunion._jit.cache import SourceKeyedCache
from discunion._jit.linking import LinkOnlyCompiler, WholeProgramCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "nopython": True,
    "fastmath": False,  # it would leak into callees and ruin the exact arithmetic
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "forceinline": False,  # or it would be inherited from the caller
    "_nrt": False,
}


def entry(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    return _compiled(Entry, function, nogil=True)


def kernel(function: Function) -> Function:
    """Compile a function that other compiled code calls. Called from Python, it is interpreted."""
    return _compiled(_Kernel, function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """Compile a `kernel` into its callers: for small functions, and those called in one place."""
    return _compiled(_Kernel, function, no_cpython_wrapper=True, forceinline=True)


def method(declaration: Function) -> Function:
    """Declare a function that calls the method of the same name on its first argument.

    That argument is a named tuple whose method is a `kernel`. The choice is made at compile time,
    so the call costs nothing and only the classes in use are compiled.
    """
    if numba.config.DISABLE_JIT:
        return cast(Function, functools.partial(_call_method, declaration.__name__))
    return cast(Function, _Method(declaration, targetoptions=_OPTIONS))


def _call_method(name: str, owner: Any, *arguments: Any) -> Any:
    return getattr(owner, name)(*arguments)


def _compiled(dispatcher: type, function: Function, **options: bool) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    return cast(Function, dispatcher(function, targetoptions=_OPTIONS | options))


class _Kernel(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], targetoptions: dict[str, bool]) -> None:
        super().__init__(function, targetoptions=targetoptions, pipeline_class=LinkOnlyCompiler)

    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)

    def add_overload(self, compiled: Any) -> None:
        self.overloads[tuple(compiled.signature.args)] = compiled

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        # Otherwise each constant argument and each width of integer compiles a copy of its own.
        return super().get_call_template(tuple(map(_widened, arguments)), keywords)


class _Method(_Kernel):
    def __call__(self, *arguments: Any) -> Any:
        return _call_method(self.__name__, *arguments)

    def compile(self, signature: Any) -> Any:
        implementation = getattr(signature[0].instance_class, self.__name__)
        implementation.compile(signature)
        self.overloads[signature] = implementation.overloads[signature]
        return self.overloads[signature].entry_point


def _widened(argument: Any) -> Any:
    return types.int64 if isinstance(argument, types.Integer) else types.unliteral(argument)


class Entry(CPUDispatcher):
    """What `entry` makes of a function."""

    def __init__(self, function: Callable[..., Any], targetoptions: dict[str, bool]) -> None:
        super().__init__(function, targetoptions=targetoptions, pipeline_class=WholeProgramCompiler)
        self._wants_cache = function.__module__.startswith("discunion.")

    @global_compiler_lock  # or a second thread would find no cache yet, and compile
    def compile(self, signature: Any) -> Any:
        """Compile for `signature`, or load that from the cache."""
        if self._wants_cache:
            self._wants_cache = False
            with contextlib.suppress(RuntimeError):  # numba found nowhere to write
                self._cache = SourceKeyedCache(self.py_func)
        return super().compile(signature)
