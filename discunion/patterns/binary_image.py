"""A picture of a union: which pixels are covered, and which were observed."""

from typing import Any

import numpy as np

from discunion import _checks, _notebook
from discunion._checks import Array, ArrayLike, Booleans, Columns
from discunion.errors import InputError, named
from discunion.patterns.crs import Crs, CrsLike, planar_crs
from discunion.patterns.tabular import framed_by_table
from discunion.windows import Rectangle

MAX_PIXELS = 400_000_000


@framed_by_table
class BinaryImage:
    """An immutable image whose pixels are covered or not.

    Parameters
    ----------
    mask : array_like of bool or of 0 and 1, shape (rows, columns)
        True where the image is covered. `mask[0]` is the top row, as in image files.
    window : Rectangle
        What the image shows, from the outer edges of its pixels. These need not be square.
    observed : array_like of bool, shape (rows, columns), optional
        False where nothing is known, as under a cloud or outside a plot. By default all was seen.
    crs : pyproj.CRS, int or str, optional
        The projected coordinate system of `window`.

    Examples
    --------
    >>> import discunion as du
    >>> image = du.BinaryImage([[1, 0, 0], [1, 1, 0]], du.Rectangle(0, 0, 6, 2))
    >>> image, image.pixel_size
    (<BinaryImage: 2 × 3 pixels>, (2.0, 1.0))
    """

    __slots__ = ("_covered", "_crs", "_observed", "_phase", "_unit", "_window")

    def __init__(
        self,
        mask: ArrayLike,
        window: Rectangle,
        observed: ArrayLike | None = None,
        crs: CrsLike = None,
    ) -> None:
        self._window, self._crs = checked_rectangle(window), planar_crs(crs)
        self._phase: str | None = None
        self._unit: str | None = None
        self._covered = _checked_pixels("mask", mask)
        self._observed = np.broadcast_to(True, self.shape)
        if observed is not None:
            self._observed = _checked_pixels("observed", observed)
            if self._observed.shape != self.shape:
                raise InputError(
                    f"observed must have the shape of mask, {self.shape}, "
                    f"not {self._observed.shape}"
                )
            if not self._observed.any():
                raise InputError("no pixel of the image is observed")
            self._covered &= self._observed
        self._covered.flags.writeable = self._observed.flags.writeable = False

    @property
    def mask(self) -> Booleans:
        """Which pixels are seen to be covered, as a read-only array."""
        return self._covered

    @property
    def observed(self) -> Booleans:
        """Which pixels were observed, as a read-only array."""
        return self._observed

    @property
    def window(self) -> Rectangle:
        """The rectangle that the image shows."""
        return self._window

    @property
    def crs(self) -> "Crs | None":
        """The coordinate system as a `pyproj.CRS`, or None if none is stated."""
        return self._crs

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._covered.shape

    @property
    def pixel_size(self) -> tuple[float, float]:
        """The width and the height of a pixel."""
        (xmin, ymin, xmax, ymax), (rows, columns) = self._window.bounds, self.shape
        return (xmax - xmin) / columns, (ymax - ymin) / rows

    @property
    def phase(self) -> str | None:
        """What `read_image` took as covered, such as "white"; None if no file was read."""
        return self._phase

    @property
    def unit(self) -> str | None:
        """The unit of length that the file gave, such as "pixel" or "metre", or else None."""
        return self._unit

    def _described(self, phase: str | None, unit: str | None) -> "BinaryImage":
        """Finish a new image with how it was read."""
        self._phase, self._unit = phase, unit
        return self

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: x and y of each observed pixel's centre, and covered."""
        (row, column), (width, height) = np.nonzero(self._observed), self.pixel_size
        x, y = self._window.xmin + width * (column + 0.5), self._window.ymax - height * (row + 0.5)
        return {"x": x, "y": y, "covered": self._covered[row, column]}

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, BinaryImage)
            and self._window == other._window
            and np.array_equal(self._covered, other._covered)
            and np.array_equal(self._observed, other._observed)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        observed = None if self._observed.all() else self._observed
        state = None, {"_phase": self._phase, "_unit": self._unit}
        return BinaryImage, (self._covered, self._window, observed, self._crs), state

    def __repr__(self) -> str:
        phase = f", covered: {self._phase}" if self._phase else ""
        return f"<BinaryImage: {self.shape[0]:,} × {self.shape[1]:,} pixels{phase}>"

    def _repr_html_(self) -> str:
        return _notebook.page(repr(self)[1:-1], _notebook.sketch("union", "plot_union", self))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        # Whatever takes discs or points takes arrays, so this one refusal serves them all.
        raise InputError(
            "an image has no discs or points; coverage, dilation_curves, summary_curves, "
            "estimate_boolean, fit_moments, envelope_test and plot_union take one, "
            "and its pixels are in .mask"
        )


def refuse_window(window: Any) -> None:
    """Refuse a window that is given beside an image."""
    if window is not None:
        raise InputError(f"an image has its own {named('window')}; give that to read_image instead")


def checked_rectangle(window: Any) -> Rectangle:
    """`window`, if an image can show it."""
    if not isinstance(window, Rectangle):
        raise InputError(
            f"the {named('window')} of an image must be a Rectangle, not {type(window).__name__}; "
            "for another outline, say which pixels are observed"
        )
    return window


def checked_shape(shape: Any) -> tuple[int, int]:
    """Rows and columns, within the limit on pixels."""
    if np.shape(shape) != (2,):
        raise InputError(f"an image needs rows and columns, but its shape is {shape!r}")
    rows, columns = (_checks.count("each side of shape", side, minimum=1) for side in shape)
    if rows * columns > MAX_PIXELS:
        raise InputError(f"{rows:,} × {columns:,} pixels are more than the limit of {MAX_PIXELS:,}")
    return rows, columns


def _checked_pixels(name: str, values: ArrayLike) -> Booleans:
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked values; pass the pixels that are known as observed")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} must be an array with rows and columns: {error}") from None
    checked_shape(array.shape)
    if array.dtype != bool and (array.dtype.kind not in "iuf" or not _is_zero_or_one(array)):
        raise InputError(f"{name} must hold only True and False, or 1 and 0, as in grey > 127")
    return np.array(array, bool, order="C")


def _is_zero_or_one(array: Array) -> bool:
    return bool(((array == 0) | (array == 1)).all())
