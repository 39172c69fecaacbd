"""What patterns of discs, points and segments share."""

from typing import Any, Self, cast

import numpy as np

from discunion import _checks, _notebook
from discunion._checks import Array, Columns, Floats
from discunion.patterns.crs import Crs
from discunion.patterns.tabular import framed_by_table

_MOST_SKETCHED = 20_000


@framed_by_table
class Pattern:
    """An immutable table of items in the plane.

    Its `__reduce__` gives its class and arguments: columns, dicts of columns or None, then `crs`.
    """

    __slots__ = ("_centers", "_crs")
    _ITEM = "centre"
    _centers: Floats
    _crs: "Crs | None"

    @property
    def crs(self) -> "Crs | None":
        """The coordinate system as a `pyproj.CRS`, or None if none is stated."""
        return self._crs

    def __len__(self) -> int:
        return len(self._centers)

    def __getitem__(self, index: Any) -> Self:
        kind, (*columns, crs) = cast(Any, self.__reduce__())
        rows = np.atleast_1d(np.arange(len(self))[index])
        return kind(*(_taken(column, rows) for column in columns), crs)

    def __eq__(self: Any, other: Any) -> bool:
        is_alike = isinstance(other, self.__reduce__()[0])
        return np.array_equal(self, other) if is_alike else NotImplemented

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self)}>"

    def _repr_html_(self) -> str:
        heading = repr(self)[1:-1] + ("" if self._crs is None else f", in {self._crs.name}")
        sketch = self._sketch() if 0 < len(self) <= _MOST_SKETCHED else ""
        return _notebook.page(heading, _notebook.table(self.table(), most_rows=6), sketch)

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`."""
        raise NotImplementedError

    def _sketch(self) -> str:
        """A picture for a notebook."""
        raise NotImplementedError

    def _column(self, name: str, array: Array) -> Array:
        """`array`, read-only, if it has an entry for each item."""
        if array.shape != (n := len(self),):
            fault = f"must have shape ({n},), one for each {self._ITEM}, not {array.shape}"
            raise _checks.refusal(name, fault)
        array.flags.writeable = False
        return array

    def _numbers(self, name: str, values: Any) -> Floats:
        """A column of floats, from as many or from one for all."""
        array = _checks.float_array(name, values)
        return self._column(name, array if array.ndim else np.full(len(self), array))


def _taken(column: Any, rows: Array) -> Any:
    if isinstance(column, dict):
        return {name: each[rows] for name, each in column.items()}
    return None if column is None else column[rows]
