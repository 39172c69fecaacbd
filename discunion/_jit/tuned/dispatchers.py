"""The decorators, as subclasses of numba's dispatcher."""

import functools
from collections.abc import Callable
from typing import Any

import numba
from numba import types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from discunion._jit.tuned import prefetching
from discunion._jit.tuned.cache import SourceKeyedCache
from discunion._jit.tuned.linking import LinkOnlyCompiler, WholeProgramCompiler
from discunion._jit.tuned.thrift import thrifty

OPTIONS: dict[str, Any] = {
    "fastmath": False,  # it would leak into callees and ruin the exact arithmetic
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "forceinline": False,  # or it would be inherited from the caller
    "_nrt": False,
}
INNER_OPTIONS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_NOPYTHON = OPTIONS | {"nopython": True}

prefetch = prefetching.prefetch


def entry(function: Callable[..., Any]) -> Any:
    """A dispatcher that optimises `function` with all its callees, and caches the result."""
    return _Entry(function, _NOPYTHON | {"nogil": True})


def kernel(function: Callable[..., Any]) -> Any:
    """A dispatcher that stops at LLVM's intermediate code."""
    return _Kernel(function, _NOPYTHON | INNER_OPTIONS)


def inlined(function: Callable[..., Any]) -> Any:
    """The same, for LLVM to inline."""
    return _Kernel(function, _NOPYTHON | INNER_OPTIONS | {"forceinline": True})


def method(declaration: Callable[..., Any]) -> Any:
    """A dispatcher that borrows the code of a method of its first argument."""
    return _Method(declaration, _NOPYTHON)


def fixed_types(function: Any) -> Callable[..., Any]:
    """A function that goes straight to the code compiled for its first call."""
    compiled = None

    @functools.wraps(function, updated=())
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        if compiled is None:
            compiled = function.compile(tuple(map(numba.typeof, arguments)))
        return compiled(*arguments)

    return call


class _Kernel(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], targetoptions: dict[str, bool]) -> None:
        super().__init__(function, targetoptions=targetoptions, pipeline_class=LinkOnlyCompiler)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.py_func(*arguments, **keywords)

    def add_overload(self, compiled: Any) -> None:
        self.overloads[tuple(compiled.signature.args)] = compiled

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        # Otherwise each constant argument and each width of integer compiles a copy of its own.
        keywords = {name: _widened(argument) for name, argument in dict(keywords).items()}
        return super().get_call_template(tuple(map(_widened, arguments)), keywords)


class _Method(_Kernel):
    def __call__(self, owner: Any, *arguments: Any) -> Any:
        return getattr(owner, self.__name__)(*arguments)

    def compile(self, signature: Any) -> Any:
        implementation = getattr(signature[0].instance_class, self.__name__)
        implementation.compile(signature)
        self.overloads[signature] = implementation.overloads[signature]
        return self.overloads[signature].entry_point


def _widened(argument: Any) -> Any:
    return types.int64 if isinstance(argument, types.Integer) else types.unliteral(argument)


class _Entry(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], targetoptions: dict[str, bool]) -> None:
        super().__init__(function, targetoptions=targetoptions, pipeline_class=WholeProgramCompiler)
        if function.__module__.startswith("discunion."):
            self._cache = SourceKeyedCache(function)

    @global_compiler_lock
    def compile(self, signature: Any) -> Any:
        """Compile for `signature`, or load that from the cache."""
        with thrifty():
            return super().compile(signature)
