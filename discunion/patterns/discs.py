"""A finite pattern of closed discs."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError
from discunion.patterns import frames
from discunion.patterns.crs import Crs, CrsLike, planar_crs
from discunion.patterns.table import distinct_names
from discunion.patterns.tabular import framed_by_table


@framed_by_table
class Discs:
    """An immutable pattern of closed discs.

    Wherever a function takes discs, an (n, 3) array of x, y and radius serves too.

    Parameters
    ----------
    centers : array_like, shape (n, 2), or data frame
        A frame's columns are found by name. Given alone, it gives the radii and attributes too.
    radii : array_like, shape (n,), or float
        Non-negative. Every coordinate and radius is 0 or from 1e-30 to 1e30 in magnitude.
    attributes : mapping of str to array_like, optional
        Further columns, one entry for each disc, such as a species. They follow the discs
        through indexing, and play no part in the geometry or in equality.
    crs : pyproj.CRS, int or str, optional
        The projected coordinate system, such as 32633 or "EPSG:32633". It follows the pattern
        through indexing, and plays no part in equality.

    Examples
    --------
    >>> import discunion as du
    >>> discs = du.Discs([(0, 0), (1, 0), (5, 5)], [1, 1, 0.5])
    >>> discs
    <Discs: 3>
    >>> discs[discs.radii < 1].centers
    array([[5., 5.]])
    """

    __slots__ = ("_attributes", "_centers", "_crs", "_radii")

    def __init__(
        self,
        centers: ArrayLike,
        radii: ArrayLike = _checks.REQUIRED,
        attributes: Mapping[str, ArrayLike] | None = None,
        crs: CrsLike = None,
    ) -> None:
        if radii is _checks.REQUIRED:
            if not frames.is_frame(centers):
                raise InputError("radii must be given, unless a data frame has them")
            table = frames.frame_table(centers, frames.disc_request({}, crs=planar_crs(crs)))
            centers, radii, own, crs = frames.disc_arrays(table)
            attributes = {**own, **(attributes or {})}
        self._centers, self._crs, _ = frames.located("centers", centers, "disc", crs)
        self._radii = _checked_radii(radii, len(self._centers))
        self._attributes = {
            str(name): _checked_column(name, column, len(self._centers))
            for name, column in (attributes or {}).items()
        }

    @property
    def centers(self) -> Floats:
        """The centres, as a read-only (n, 2) array."""
        return self._centers

    @property
    def radii(self) -> Floats:
        """The radii, as a read-only (n,) array."""
        return self._radii

    @property
    def attributes(self) -> Mapping[str, NDArray[Any]]:
        """The further columns, by name."""
        return MappingProxyType(self._attributes)

    @property
    def crs(self) -> Crs | None:
        """The coordinate system as a `pyproj.CRS`, or None if none is stated."""
        return self._crs

    def table(self) -> dict[str, NDArray[Any]]:
        """Columns for `pandas.DataFrame`: x, y, radius and the attributes."""
        names = distinct_names(["x", "y", "radius", *self._attributes])
        columns = [*self._centers.T, self._radii, *self._attributes.values()]
        return {name: column.copy() for name, column in zip(names, columns, strict=True)}

    def __len__(self) -> int:
        return len(self._radii)

    def __getitem__(self, index: Any) -> Discs:
        rows = np.atleast_1d(np.arange(len(self))[index])
        attributes = {name: column[rows] for name, column in self._attributes.items()}
        return Discs(self._centers[rows], self._radii[rows], attributes, self._crs)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(np.column_stack([self._centers, self._radii]), dtype=dtype)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Discs):
            return NotImplemented
        return np.array_equal(self, other)

    def __reduce__(self) -> tuple[Any, ...]:
        return Discs, (self._centers, self._radii, self._attributes, self._crs)

    def __repr__(self) -> str:
        return f"<Discs: {len(self)}>"


DiscsLike: TypeAlias = Discs | ArrayLike


def as_discs(discs: DiscsLike) -> Discs:
    """Return `discs` as `Discs`, whichever of the accepted forms it has."""
    if isinstance(discs, Discs):
        return discs
    if frames.is_frame(discs):
        return Discs(discs)
    array = _checks.float_array("discs", discs)
    if array.shape == (0,):
        array = array.reshape(0, 3)
    if array.ndim != 2 or array.shape[1] != 3:
        raise InputError(f"discs must have shape (n, 3), for x, y and radius, not {array.shape}")
    return Discs(array[:, :2], array[:, 2])


def _checked_radii(radii: ArrayLike, n: int) -> Floats:
    array = _checks.float_array("radii", radii)
    if array.ndim == 0:
        array = np.full(n, _checks.length("the radius", float(array), signed=False))
    if array.shape != (n,):
        raise InputError(f"radii must have shape ({n},), one for each centre, not {array.shape}")
    _checks.lengths("the radius of disc {}", array, signed=False)
    array.flags.writeable = False
    return array


def _checked_column(name: str, column: ArrayLike, n: int) -> NDArray[Any]:
    array = np.array(column)
    if array.shape != (n,):
        raise InputError(f"attribute {name!r} must have shape ({n},), not {array.shape}")
    array.flags.writeable = False
    return array
