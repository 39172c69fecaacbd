"""A disk cache for compiled code that is keyed on all the sources that the code can come from.

numba's own cache notices neither an edit to a callee in another file nor changed flags, and
processes that compile at the same moment can overwrite each other's index.
"""

import contextlib
import functools
import hashlib
import pickle
import re
import sys
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from discunion._jit.folders import cache_folders

_ROOT = Path(__file__).parents[3]
_IMPORT = re.compile(r"^from (discunion[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_COMPILER = "discunion._jit.tuned.dispatchers"  # no top-level import leads to it
_CHECKSUM_BYTES = 32
_NAME_LENGTH = 10  # a file's name then has at most 40 characters; Windows allows a path 260

unsaved: list[str] = []  # what went wrong, each time that compiled code could not be kept


class SourceKeyedCache(NullCache):
    """One file for each compiled signature, named by a hash of everything it depends on.

    Whatever goes wrong with a file, the cost is a compilation and never the call.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled code for `signature`, or None."""
        rtsys.initialize(context)  # numba would also import all that it can compile, which is slow
        if _mentions_foreign_class(signature):
            return None
        for folder in cache_folders():
            with contextlib.suppress(Exception):
                path = folder / self._file_name(signature, context.codegen())
                content = path.read_bytes()
                payload = content[_CHECKSUM_BYTES:]
                # Damaged machine code would load, and then crash or give wrong numbers.
                if content[:_CHECKSUM_BYTES] == _checksum(path, payload):
                    return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep `compiled` if there is somewhere to keep it."""
        if _mentions_foreign_class(signature) or compiled.library.has_dynamic_globals:
            return
        try:
            *_, folder = cache_folders()
            path = folder / self._file_name(signature, compiled.codegen)
            _replace(path, serialize.dumps(compiled._reduce()))
        except Exception as error:
            unsaved.append(getattr(error, "strerror", None) or repr(error))

    def _file_name(self, signature: Any, codegen: Any) -> str:
        function, python = self._function, (sys.version_info[:2], getattr(sys, "abiflags", ""))
        versions = python, numba.__version__, llvmlite.__version__, np.__version__
        setting = codegen.magic_tuple(), versions, numba.config.BOUNDSCHECK
        key = repr((function.__module__, function.__qualname__, signature, setting))
        modules = {function.__module__, _COMPILER, *(cls.__module__ for cls in _classes(signature))}
        sources = b"".join(map(_source, sorted(_with_imports(modules))))
        stem = f"{function.__name__[:_NAME_LENGTH]}-{_digest(key.encode())}"
        return f"{stem}-{_digest(sources)}.nbc"


def _replace(path: Path, payload: bytes) -> None:
    partial = path.with_name(f"{uuid.uuid4().hex}.tmp")
    path.parent.mkdir(parents=True, exist_ok=True)
    _drop_outdated(path)
    try:
        partial.write_bytes(_checksum(path, payload) + payload)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + payload).digest()


def _drop_outdated(current: Path) -> None:
    stem, _ = current.name.rsplit("-", 1)
    for path in current.parent.glob(f"{stem}-*.nbc"):
        if path != current:
            with contextlib.suppress(OSError):
                path.unlink()


def _with_imports(modules: set[str]) -> set[str]:
    """`modules`, and those of the package that they import, directly or not."""
    found: set[str] = set()
    while unread := modules - found:
        found |= unread
        modules = modules.union(*map(_imports, unread))
    return found


@functools.cache
def _imports(module: str) -> set[str]:
    """The modules that `module` imports from, and the names it imports, which may be modules."""
    names = set()
    for home, imported in _IMPORT.findall(_source(module).decode()):
        names |= {home, *(f"{home}.{name}" for name in re.findall(r"\w+", imported))}
    return names - {"discunion"}


@functools.cache
def _source(module: str) -> bytes:
    path = _ROOT.joinpath(*module.split("."))
    with contextlib.suppress(OSError):
        return (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_bytes()
    return b""


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _mentions_foreign_class(signature: Any) -> bool:
    """Whether the code calls methods of a user's class, whose source the key does not cover."""
    return any(not cls.__module__.startswith("discunion.") for cls in _classes(signature))


def _classes(types: Any) -> Iterator[type]:
    for member in types:
        if isinstance(member, numba.types.BaseNamedTuple):
            yield member.instance_class
        if isinstance(member, numba.types.BaseTuple):
            yield from _classes(member)
