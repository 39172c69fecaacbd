"""A disk cache for compiled code that is keyed on all of the package's sources.

numba's own cache notices neither an edit to a callee in another file nor changed flags, and
processes that compile at the same moment can overwrite each other's index.
"""

import contextlib
import functools
import hashlib
import pickle
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import FunctionCache

_PACKAGE = Path(__file__).parents[1]


class SourceKeyedCache(FunctionCache):
    """One file for each compiled signature, named by a hash of everything it depends on."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled code for `signature`, or None."""
        context.refresh()
        if _mentions_foreign_class(signature):
            return None
        try:
            payload = pickle.loads(self._path(signature, context.codegen()).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        return self._impl.rebuild(context, payload)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep `compiled` if there is somewhere to keep it."""
        if _mentions_foreign_class(signature) or not self._impl.check_cachable(compiled):
            return
        path = self._path(signature, compiled.codegen)
        partial = path.with_suffix(f".{uuid.uuid4().hex}.tmp")
        with contextlib.suppress(OSError):
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                partial.write_bytes(serialize.dumps(self._impl.reduce(compiled)))
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
            self._drop_outdated()

    def _stem(self) -> str:
        return f"{self._py_func.__module__}.{self._py_func.__name__}"

    def _path(self, signature: Any, codegen: Any) -> Path:
        setting = (numba.__version__, np.__version__, numba.config.BOUNDSCHECK)
        key = repr((signature, codegen.magic_tuple(), self._impl.filename_base, setting))
        name = f"{self._stem()}-{_sources_digest()}-{_digest(key.encode())}.nbc"
        return Path(self.cache_path, name)

    def _drop_outdated(self) -> None:
        for path in Path(self.cache_path).glob(f"{self._stem()}-*.nbc"):
            if _sources_digest() not in path.name:
                path.unlink(missing_ok=True)


@functools.cache
def _sources_digest() -> str:
    sources = (path.read_bytes() for path in sorted(_PACKAGE.rglob("*.py")))
    return _digest(b"".join(source for source in sources if b"discunion._jit" in source))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _mentions_foreign_class(signature: Any) -> bool:
    """Whether the code calls methods of a user's class, whose source the key does not cover."""
    return any(not cls.__module__.startswith("discunion.") for cls in _classes(signature))


def _classes(types: Any) -> Iterator[type]:
    for member in types:
        if isinstance(member, numba.types.BaseNamedTuple):
            yield member.instance_class
        if isinstance(member, numba.types.BaseTuple):
            yield from _classes(member)
