"""The wait for the compiler: a notice of it, and a clock that leaves it out."""

import sys
import time
from typing import Any

from numba.core import event

from discunion._jit.decorators import Entry


class _Compilations(event.Listener):
    seconds = 0.0
    _announced = False

    def on_start(self, started: Any) -> None:
        if not isinstance(started.data["dispatcher"], Entry):
            return
        self._began = time.perf_counter()
        if not self._announced and sys.stderr is not None and sys.stderr.isatty():
            print("discunion: compiling for this machine; later runs skip this", file=sys.stderr)
        self._announced = True

    def on_end(self, ended: Any) -> None:
        if isinstance(ended.data["dispatcher"], Entry):
            self.seconds += time.perf_counter() - self._began


_COMPILATIONS = _Compilations()
event.register("numba:compile", _COMPILATIONS)


def running_time() -> float:
    """Seconds from some fixed moment, not counting those spent on compiling."""
    return time.perf_counter() - _COMPILATIONS.seconds
