"""A finite pattern of line segments."""

import math
from typing import Any, TypeAlias

import numpy as np

from discunion import _checks, _notebook
from discunion._checks import Array, ArrayLike, Columns, Floats
from discunion.errors import InputError
from discunion.patterns.crs import CrsLike
from discunion.patterns.pattern import Pattern
from discunion.patterns.tables import frames


class Segments(Pattern):
    """An immutable pattern of line segments.

    Wherever a function takes segments, an (n, 4) array of x, y, length and angle serves too.

    Parameters
    ----------
    centers : array_like, shape (n, 2), or data frame
        A frame's columns are found by name.
    lengths : array_like, shape (n,), or float
    angles : array_like, shape (n,), or float
        In radians, anticlockwise from the x axis. They are reduced to [0, π).
    crs : pyproj.CRS, int or str, optional
        The projected coordinate system, such as 32633 or "EPSG:32633". It follows the pattern
        through indexing, and plays no part in equality.

    Examples
    --------
    >>> import discunion as du
    >>> segments = du.Segments([(0, 0), (5, 5)], lengths=[2, 1], angles=[0, 1.2])
    >>> segments[0].endpoints
    array([[[-1.,  0.],
            [ 1.,  0.]]])
    """

    __slots__ = ("_angles", "_lengths")

    def __init__(
        self, centers: ArrayLike, lengths: ArrayLike, angles: ArrayLike, crs: CrsLike = None
    ) -> None:
        self._centers, self._crs, _ = frames.located("centers", centers, "segment", crs)
        self._lengths = self._numbers("lengths", lengths)
        _checks.lengths("the length of segment {}", self._lengths, signed=False)
        self._angles = self._column("angles", _reduced(self._numbers("angles", angles)))

    @property
    def centers(self) -> Floats:
        """The midpoints, as a read-only (n, 2) array."""
        return self._centers

    @property
    def lengths(self) -> Floats:
        """The lengths, as a read-only (n,) array."""
        return self._lengths

    @property
    def angles(self) -> Floats:
        """The orientations in [0, π), as a read-only (n,) array."""
        return self._angles

    @property
    def endpoints(self) -> Floats:
        """The x and y of both ends, the lower first, as a new (n, 2, 2) array."""
        directions = np.column_stack([np.cos(self._angles), np.sin(self._angles)])
        halves = directions * self._lengths[:, None] / 2
        return np.stack([self._centers - halves, self._centers + halves], axis=1)

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: x, y, length and angle."""
        return dict(zip(["x", "y", "length", "angle"], np.asarray(self).T, strict=True))

    def _sketch(self) -> str:
        return _notebook.sketch("patterns", "plot_segments", self)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(np.column_stack([self._centers, self._lengths, self._angles]), dtype)

    def __reduce__(self) -> tuple[Any, ...]:
        return Segments, (self._centers, self._lengths, self._angles, self._crs)


SegmentsLike: TypeAlias = Segments | ArrayLike


def as_segments(segments: SegmentsLike) -> Segments:
    """Return `segments` as `Segments`, whichever of the accepted forms it has."""
    if isinstance(segments, Segments):
        return segments
    if frames.is_frame(segments):  # by position, two ends would pass for centre, length and angle
        raise InputError("segments in named columns must go through read_segments(frame) first")
    array = _checks.rows("segments", segments, 4, ", for x, y, length and angle")
    return Segments(array[:, :2], array[:, 2], array[:, 3])


def _reduced(angles: Floats) -> Floats:
    finite = np.isfinite(angles)
    if not finite.all():
        i = np.argmin(finite)
        raise InputError(f"the angle of segment {i} {_checks.length_fault(angles[i])}")
    return angles % math.pi % math.pi  # the first remainder of a tiny negative angle rounds to π
