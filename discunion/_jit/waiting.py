"""The wait for the compiler: a notice of it, a count, and a clock that leaves it out."""

import contextlib
import sys
import time
from typing import Any

from discunion._jit import public
from discunion._jit.decorators import backend, entries

_NOTICE = "discunion: compiling for this machine" + (
    "" if backend is public else "; later runs skip this"
)


class _Compilations:
    seconds, count = 0.0, 0
    _announced = False

    def on_start(self, started: Any) -> None:
        if not _is_of_entry(started):
            return
        self._began = time.perf_counter()
        if not self._announced and sys.stderr is not None and sys.stderr.isatty():
            print(_NOTICE, file=sys.stderr)
        self._announced = True

    def on_end(self, ended: Any) -> None:
        if _is_of_entry(ended):
            self.seconds += time.perf_counter() - self._began
            self.count += 1


def _is_of_entry(event: Any) -> bool:
    return getattr(event.data.get("dispatcher"), "py_func", None) in entries


def _listen() -> _Compilations:
    with contextlib.suppress(Exception):  # without numba's events, compiling counts as running
        from numba.core import event

        listener = type("Listener", (_Compilations, event.Listener), {})()
        event.register("numba:compile", listener)
        return listener
    return _Compilations()


_COMPILATIONS = _listen()


def n_compilations() -> int:
    """How many entries this process has compiled, as against loaded."""
    return _COMPILATIONS.count


def running_time() -> float:
    """Seconds from some fixed moment, not counting those spent on compiling."""
    return time.perf_counter() - _COMPILATIONS.seconds
