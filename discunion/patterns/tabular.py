"""What patterns and results share that have a `table()`."""

import sys
from typing import Any, TypeVar

import numpy as np

from discunion._checks import Columns

_Class = TypeVar("_Class", bound=type)


def one_row(result: Any) -> Columns:
    """The fields of a named tuple as columns."""
    return {name: np.array([value]) for name, value in result._asdict().items()}


def framed_by_table(cls: _Class) -> _Class:
    """Make `pandas.DataFrame(instance)` raise an error that names `.table()`.

    pandas has no protocol for this. Left alone it makes one nameless column of a named tuple,
    and of a pattern it says only that it was "not properly called". But it first looks for
    attributes that these classes lack, and so it can be told from any other caller.
    """

    def missing(self: Any, name: str) -> Any:
        caller = sys._getframe(1)
        if caller.f_code.co_qualname == "DataFrame.__init__":
            given = caller.f_locals
            if given.get("data") is self and given.get("index") is given.get("columns") is None:
                raise TypeError(
                    f"pandas cannot name the columns of {type(self).__name__}; "
                    "call its table method, as in pandas.DataFrame(result.table())"
                )
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    cls.__getattr__ = missing  # type: ignore[attr-defined]
    return cls
