"""A map of numbers or of classes, such as elevation or soil, on a grid of pixels."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from typing import Any, TypeAlias

import numpy as np

from discunion import _checks, _notebook
from discunion._checks import Array, ArrayLike, Columns, Floats
from discunion.errors import InputError, named
from discunion.patterns.binary_image import checked_shape
from discunion.patterns.crs import Crs, CrsLike, planar_crs
from discunion.patterns.tables.columns import is_gap, shown
from discunion.patterns.tabular import framed_by_table
from discunion.windows import Rectangle

MAX_CLASSES = 256
Classes: TypeAlias = bool | Mapping[Any, Any] | Sequence[Any] | None
_called: ContextVar[list["Raster"] | None] = ContextVar("called", default=None)


@framed_by_table
class Raster:
    """An immutable grid of values. Call it with x and y for the value of the pixel there.

    Parameters
    ----------
    values : array_like, shape (rows, columns)
        Numbers, with NaN or a mask where one is missing, or the labels of classes as text.
        `values[0]` is the top row, as in image files.
    window : Rectangle
        What the grid covers, from the outer edges of its pixels. These need not be square.
    classes : True, dict or list, optional
        Says that the numbers stand for classes. True makes a class of each number, a dict gives
        each number its label, and a list holds the labels of 0, 1, 2 and so on.
    crs : pyproj.CRS, int or str, optional
        The projected coordinate system of `window`.

    Examples
    --------
    >>> import discunion as du
    >>> height = du.Raster([[5, 6, 7], [1, 2, 3]], du.Rectangle(0, 0, 3, 2))
    >>> height([0.5, 2.5, 9], [1.5, 0.5, 9])
    array([ 5.,  3., nan])
    >>> soil = du.Raster([[10, 30]], du.Rectangle(0, 0, 2, 1), classes={10: "clay", 30: "sand"})
    >>> soil.classes, soil.values
    (('clay', 'sand'), array([[0., 1.]]))
    """

    __slots__ = ("_classes", "_crs", "_values", "_window")

    def __init__(
        self, values: ArrayLike, window: Rectangle, classes: Classes = None, crs: CrsLike = None
    ) -> None:
        if not isinstance(window, Rectangle):
            raise InputError(
                f"the {named('window')} of a raster must be a Rectangle, not "
                f"{type(window).__name__}; for another outline, put NaN outside it"
            )
        self._window, self._crs = window, planar_crs(crs)
        self._values, self._classes = _coded(values, classes)
        self._values.flags.writeable = False

    @property
    def values(self) -> Floats:
        """The pixels, read-only, with NaN where missing. For classes, indices into `classes`."""
        return self._values

    @property
    def classes(self) -> tuple[str, ...] | None:
        """The labels of the classes, or None if the values are quantities."""
        return self._classes

    @property
    def window(self) -> Rectangle:
        """The rectangle that the grid covers."""
        return self._window

    @property
    def crs(self) -> "Crs | None":
        """The coordinate system as a `pyproj.CRS`, or None if none is stated."""
        return self._crs

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._values.shape

    @property
    def pixel_size(self) -> tuple[float, float]:
        """The width and the height of a pixel."""
        (xmin, ymin, xmax, ymax), (rows, columns) = self._window.bounds, self.shape
        return (xmax - xmin) / columns, (ymax - ymin) / rows

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The value at each place, or NaN outside. A pixel holds its left and lower edges."""
        if (called := _called.get()) is not None and not any(each is self for each in called):
            called.append(self)
        (xmin, ymin, xmax, ymax), (width, height) = self._window.bounds, self.pixel_size
        xs, ys = np.asarray(x, float), np.asarray(y, float)
        inside = (xs >= xmin) & (xs <= xmax) & (ys >= ymin) & (ys <= ymax)
        column = np.where(inside, (xs - xmin) / width, 0).astype(np.intp)
        row = np.where(inside, (ys - ymin) / height, 0).astype(np.intp)
        rows, columns = self.shape
        found = self._values[rows - 1 - np.minimum(row, rows - 1), np.minimum(column, columns - 1)]
        return np.where(inside, found, np.nan)[()]

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: x and y of each known pixel's centre, and its value."""
        known = ~np.isnan(self._values)
        x, y = pixel_centres(self._window, self.shape)
        value: Array = self._values[known]
        if self._classes is not None:
            value = np.array(self._classes, object)[value.astype(int)]
        return {"x": x[known], "y": y[known], "value": value}

    def plot(self, ax: Any = None, *, label: str = "", **style: Any) -> Any:
        """Draw the map, with a colour bar that has this `label`. Returns the axes.

        `style` is for matplotlib's `imshow`, as in `cmap="terrain"` or `norm="log"`.
        """
        return import_module("discunion.plot.fields").draw_raster(self, ax, label, **style)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Raster)
            and (self._window, self._classes) == (other._window, other._classes)
            and np.array_equal(self._values, other._values, equal_nan=True)
        )

    def __hash__(self) -> int:
        return hash((self._window, self.shape, self._classes))

    def __reduce__(self) -> tuple[Any, ...]:
        return Raster, (self._values, self._window, self._classes, self._crs)

    def __repr__(self) -> str:
        held = f"{np.nanmin(self._values):.6g} to {np.nanmax(self._values):.6g}"
        if self._classes is not None:
            held = f"{len(self._classes)} class{'es' * (len(self._classes) > 1)}"
        return f"<Raster: {self.shape[0]:,} × {self.shape[1]:,} pixels, {held}>"

    def _repr_html_(self) -> str:
        return _notebook.page(repr(self)[1:-1], _notebook.picture(self.plot))


@contextmanager
def rasters_called() -> Iterator[list[Raster]]:
    """List the rasters that are called in a block, so that none can hide in a user's function."""
    called: list[Raster] = []
    token = _called.set(called)
    try:
        yield called
    finally:
        _called.reset(token)


def pixel_centres(window: Rectangle, shape: tuple[int, int]) -> tuple[Floats, Floats]:
    """The x and the y of each pixel's centre, in arrays of this `shape` with the top row first."""
    down, across = ((np.arange(n) + 0.5) / n for n in shape)
    xmin, ymin, xmax, ymax = window.bounds
    x, y = np.meshgrid(xmin + (xmax - xmin) * across, ymax - (ymax - ymin) * down)
    return x, y


def _coded(values: ArrayLike, classes: Classes) -> tuple[Floats, tuple[str, ...] | None]:
    """New pixels, and the labels that they index if they are classes."""
    try:
        array: Any = np.ma.asarray(values)
    except ValueError as error:
        raise _checks.refusal("values", f"must have rows and columns: {error}") from None
    checked_shape(array.shape)
    known = ~np.ma.getmaskarray(array)
    is_text = array.dtype.kind in "UO" and any(isinstance(v, str) for v in array.data.flat)
    if is_text:
        known &= ~np.vectorize(is_gap, otypes=[bool])(array.data)
        cells = array.data.astype(str)
    else:
        cells = _checks.float_array("values", array.data + 0 if array.dtype == bool else array.data)
        known &= ~np.isnan(cells)
        if len(infinite := np.argwhere(known & np.isinf(cells))):
            raise InputError(f"the value in {_place(infinite[0])} is infinite; NaN marks a gap")
    if not known.any():
        raise InputError("every pixel of the raster is missing")
    if not is_text and (classes is None or classes is False):
        return np.where(known, cells, np.nan), None
    found, index = np.unique(cells[known], return_inverse=True)
    label_of = _labels(found.tolist(), classes, is_text)
    labels = tuple(dict.fromkeys(label_of.values()))
    codes = np.full(array.shape, np.nan)
    codes[known] = np.array([labels.index(label_of[each]) for each in found.tolist()])[index]
    return codes, labels


def _labels(found: list[Any], classes: Classes, is_text: bool) -> dict[Any, str]:
    """The label of each value, in the order of the classes."""
    if len(found) > MAX_CLASSES:
        raise InputError(
            f"{len(found):,} different values are more than the limit of {MAX_CLASSES} "
            f"{named('classes')}; are they quantities?"
        )
    if classes is None or isinstance(classes, bool):
        return {each: str(each if is_text or each % 1 else int(each)) for each in found}
    if isinstance(classes, str) or not np.iterable(classes):
        raise _checks.refusal("classes", f"must be True, a dict or a list, not {shown(classes)}")
    if not isinstance(classes, Mapping):
        classes = {each: each for each in classes} if is_text else dict(enumerate(classes))
    if unlabelled := [each for each in found if each not in classes]:
        value = shown(unlabelled[0]) if is_text else f"{unlabelled[0]:.15g}"
        raise _checks.refusal("classes", f"has no label for the value {value}")
    return {value: str(label) for value, label in classes.items()}


def _place(index: Array) -> str:
    return f"row {index[0]:,}, column {index[1]:,} (from 0)"
