"""A finite pattern of points, which may have types."""

import unicodedata
from typing import Any, TypeAlias

import numpy as np

from discunion import _notebook
from discunion._checks import Array, ArrayLike, Columns, Floats, refusal
from discunion.errors import InputError, named, note
from discunion.patterns.crs import CrsLike
from discunion.patterns.discs import Discs
from discunion.patterns.ground import MAX_DISTORTION
from discunion.patterns.pattern import Pattern
from discunion.patterns.tables import frames
from discunion.patterns.tables.columns import ColumnRequest, Role, is_marks, shown
from discunion.patterns.tables.plausibility import note_spellings
from discunion.patterns.tables.table import Table

_TYPE = Role("type", "types", may_be_qualified=True)


class Points(Pattern):
    """An immutable pattern of points.

    Wherever a function takes points without types, an (n, 2) array serves too.

    Parameters
    ----------
    locations : array_like, shape (n, 2), or data frame
        A frame's columns are found by name, and it may give the types too.
    types : array_like, shape (n,), optional
        A label for each point: whole numbers or text. Text is put in Unicode's composed form
        (NFC), so that an accent gives one type however it was typed.
    crs : pyproj.CRS, int or str, optional
        The projected coordinate system, such as 32633 or "EPSG:32633". It follows the pattern
        through indexing, and plays no part in equality.

    Examples
    --------
    >>> import discunion as du
    >>> cells = du.Points([(0, 0), (1, 0), (5, 5)], types=["on", "off", "on"])
    >>> cells[cells.types == "on"]
    <Points: 2, with types>
    """

    __slots__ = ("_types",)
    _ITEM = "point"

    def __init__(
        self, locations: ArrayLike, types: ArrayLike | None = None, crs: CrsLike = None
    ) -> None:
        self._centers, self._crs, table = frames.located("locations", locations, "point", crs)
        if types is None and table:
            index = type_column(table, None)
            note_mixtures(table, index)
            types = None if index is None else table.columns[index]
        self._types = None if types is None else _labels(self._column("types", np.array(types)))

    @property
    def locations(self) -> Floats:
        """The locations, as a read-only (n, 2) array."""
        return self._centers

    @property
    def types(self) -> Array | None:
        """The types, as a read-only (n,) array, or None."""
        return self._types

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: x, y and, if there are types, type."""
        x, y = self._centers.T.copy()
        return {"x": x, "y": y} | ({} if self._types is None else {"type": self._types.copy()})

    def _sketch(self) -> str:
        return _notebook.sketch("patterns", "plot_points", self)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self._centers, dtype=dtype)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Points):
            return NotImplemented
        same_types = np.array_equal(np.asarray(self._types), np.asarray(other._types))
        return same_types and super().__eq__(other)

    def __reduce__(self) -> tuple[Any, ...]:
        return Points, (self._centers, self._types, self._crs)

    def __repr__(self) -> str:
        return f"<Points: {len(self)}{'' if self._types is None else ', with types'}>"


PointsLike: TypeAlias = Points | ArrayLike


def as_points(points: PointsLike, *, needs_types: bool = True) -> Points:
    """Return `points` as `Points`. A frame's types are read only if the caller `needs_types`."""
    if isinstance(points, Points):
        return points
    if isinstance(points, Discs):
        raise InputError("points are needed here, not discs; pass discs.centers to drop the radii")
    if frames.is_frame(points):
        request = frames.point_request({}, max_distortion=MAX_DISTORTION)
        table = frames.frame_table(points, request)
        index = type_column(table, None) if needs_types else None
        note_mixtures(table, index)
        types = None if index is None else table.columns[index]
        locations, _, crs = table.placed(table.points())
        return Points(locations, types, crs)
    return Points(points)


def normal_label(label: Any) -> Any:
    """`label` in the one form that all its spellings in Unicode share."""
    return unicodedata.normalize("NFC", label) if isinstance(label, str) else label


def type_column(table: Table, choice: str | int | None) -> int | None:
    """The index of the chosen column of types, or of the one named so; None if there is none."""
    if choice == "":
        return None
    others = table.others()
    if choice is None and not any(_TYPE.rank(table.headers[i]) is not None for i in others):
        for name in filter(is_marks, (table.headers[i] for i in others)):
            note(f"{shown(name)} is not used; if it holds types, pass {named('type_column=')}")
        texts = [i for i in others if table.columns[i].dtype == object]
        return texts[0] if len(texts) == 1 and texts[0] > 1 and not any(table.headers) else None
    chosen: dict[str, str | int] = {axis: table.found[axis] + 1 for axis in "xy"}
    needs = ((Role("x", ""),), (Role("y", ""),), (_TYPE,))
    request = ColumnRequest(needs, chosen | ({} if choice is None else {"type": choice}), True)
    return request.find(table.headers)["type"]


def note_mixtures(table: Table, index: int | None) -> None:
    """Note pooled points of several images, and types in column `index` that look alike."""
    table.note_pooling([] if index is None else [index])
    if index is not None:
        note_spellings(table.headers[index], table.columns[index])


def _labels(array: Array) -> Array:
    if array.dtype == object and len({type(label) for label in array}) == 1:
        array = np.array(array.tolist())
    if array.dtype.kind == "f" and np.all((array == np.round(array)) & (np.abs(array) < 2**53)):
        array = array.astype(np.int64)
    if len(array) and array.dtype.kind not in "iubU":
        raise refusal("types", "must be all whole numbers or all text, with none missing")
    if array.dtype.kind == "U" and len(array) and array.view(np.uint32).max(initial=0) > 127:
        labels, which = np.unique(array, return_inverse=True)
        array = np.array(list(map(normal_label, labels.tolist())))[which]
    array.flags.writeable = False
    return array
