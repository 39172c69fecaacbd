"""A chain whose trace also holds what a user's function finds in its patterns."""

import copy
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, Self

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion.errors import InputError, named
from discunion.samplers.chain import Process, Tuning
from discunion.samplers.diagnostics.readings import Activity


class Observed(Process):
    """A `process` in discrete time. The first pattern settles the names of the further columns."""

    def __init__(self, process: Process, observe: Callable[[Any], Any]) -> None:
        if not callable(observe):
            raise InputError(f"{named('observe')} must be a function of a pattern, not {observe!r}")
        self.model, self._process, self._observe = process.model, process, observe
        self._names = list(self._observation())
        if taken := set(self._names) & {*process.statistics(), "step", "time", "chain"}:
            raise InputError(f"{named('observe')} returns {min(taken)!r}, a name that is taken")

    def advance(self, start: int, stop: int, thin: int, trace: Floats) -> None:
        """Pause at each row of the trace. The process fills only its first columns."""
        for row in range(start // thin, stop // thin):
            self._process.advance(start, (row + 1) * thin, thin, trace)
            start, found = (row + 1) * thin, self._observation()
            if found.keys() != set(self._names):
                raise InputError(
                    f"{named('observe')} returned {self._names} at first, and now {list(found)}"
                )
            trace[row, len(self._process.statistics()) :] = [found[name] for name in self._names]
        self._process.advance(start, stop, thin, trace)

    def statistics(self) -> Mapping[str, type]:
        """The model's, and then the observed ones."""
        return {**self._process.statistics(), **dict.fromkeys(self._names, float)}

    def items(self) -> Records:
        """The pattern as it stands."""
        return self._process.items()

    def acceptance(self) -> dict[str, float]:
        """That of the process."""
        return self._process.acceptance()

    def activity(self) -> Activity:
        """That of the process."""
        return self._process.activity()

    def tuning(self) -> Tuning:
        """That of the process."""
        return self._process.tuning()

    def _observation(self) -> Mapping[str, Any]:
        given = self._observe(self.model.reference.pattern(self.items()))
        found = given._asdict() if hasattr(given, "_asdict") else given
        if not isinstance(found, Mapping) or not all(
            isinstance(name, str) and isinstance(value, Real | np.bool_)
            for name, value in found.items()
        ):
            raise InputError(
                f"{named('observe')} must return a dict or named tuple of numbers, "
                f"not {given!r:.80}"
            )
        return found

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """The function is the user's own, and may keep what it sees."""
        twin = copy.copy(self)
        twin._process = copy.deepcopy(self._process, memo)
        return twin
