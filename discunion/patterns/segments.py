"""A finite pattern of line segments."""

from __future__ import annotations

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError
from discunion.patterns import frames
from discunion.patterns.crs import Crs, CrsLike
from discunion.patterns.tabular import framed_by_table


@framed_by_table
class Segments:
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

    __slots__ = ("_angles", "_centers", "_crs", "_lengths")

    def __init__(
        self, centers: ArrayLike, lengths: ArrayLike, angles: ArrayLike, crs: CrsLike = None
    ) -> None:
        self._centers, self._crs, _ = frames.located("centers", centers, "segment", crs)
        self._lengths = _column("lengths", lengths, len(self._centers))
        _checks.lengths("the length of segment {}", self._lengths, signed=False)
        self._angles = _reduced(_column("angles", angles, len(self._centers)))
        self._lengths.flags.writeable = self._angles.flags.writeable = False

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

    @property
    def crs(self) -> Crs | None:
        """The coordinate system as a `pyproj.CRS`, or None if none is stated."""
        return self._crs

    def table(self) -> dict[str, NDArray[Any]]:
        """Columns for `pandas.DataFrame`: x, y, length and angle."""
        return dict(zip(["x", "y", "length", "angle"], np.asarray(self).T, strict=True))

    def __len__(self) -> int:
        return len(self._lengths)

    def __getitem__(self, index: Any) -> Segments:
        rows = np.atleast_1d(np.arange(len(self))[index])
        return Segments(self._centers[rows], self._lengths[rows], self._angles[rows], self._crs)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(np.column_stack([self._centers, self._lengths, self._angles]), dtype)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Segments):
            return NotImplemented
        return np.array_equal(self, other)

    def __reduce__(self) -> tuple[Any, ...]:
        return Segments, (self._centers, self._lengths, self._angles, self._crs)

    def __repr__(self) -> str:
        return f"<Segments: {len(self)}>"


SegmentsLike: TypeAlias = Segments | ArrayLike


def as_segments(segments: SegmentsLike) -> Segments:
    """Return `segments` as `Segments`, whichever of the accepted forms it has."""
    if isinstance(segments, Segments):
        return segments
    if frames.is_frame(segments):  # by position, two ends would pass for centre, length and angle
        raise InputError("segments in named columns must go through read_segments(frame) first")
    array = _checks.float_array("segments", segments)
    if array.shape == (0,):
        array = array.reshape(0, 4)
    if array.ndim != 2 or array.shape[1] != 4:
        raise InputError(
            f"segments must have shape (n, 4), for x, y, length and angle, not {array.shape}"
        )
    return Segments(array[:, :2], array[:, 2], array[:, 3])


def _column(name: str, values: ArrayLike, n: int) -> Floats:
    array = _checks.float_array(name, values)
    if array.ndim == 0:
        return np.full(n, array)
    if array.shape != (n,):
        raise InputError(f"{name} must have shape ({n},), one for each centre, not {array.shape}")
    return array


def _reduced(angles: Floats) -> Floats:
    finite = np.isfinite(angles)
    if not finite.all():
        i = np.argmin(finite)
        raise InputError(f"the angle of segment {i} {_checks.length_fault(angles[i])}")
    return angles % math.pi % math.pi  # the first remainder of a tiny negative angle rounds to π
