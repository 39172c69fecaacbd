"""A finite pattern of closed discs."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np

from discunion import _checks, _notebook
from discunion._checks import Array, ArrayLike, Columns, Floats
from discunion.patterns.crs import CrsLike, checked_crs
from discunion.patterns.ground import MAX_DISTORTION
from discunion.patterns.pattern import Pattern
from discunion.patterns.tables import frames
from discunion.patterns.tables.table import distinct_names


class Discs(Pattern):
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

    __slots__ = ("_attributes", "_radii")

    def __init__(
        self,
        centers: ArrayLike,
        radii: ArrayLike = _checks.REQUIRED,
        attributes: Mapping[str, ArrayLike] | None = None,
        crs: CrsLike = None,
    ) -> None:
        if radii is _checks.REQUIRED:
            if not frames.is_frame(centers):
                raise _checks.refusal("radii", "must be given, unless a data frame has them")
            crs = None if crs is None else checked_crs(crs)
            request = frames.disc_request({}, crs=crs, max_distortion=MAX_DISTORTION)
            table = frames.frame_table(centers, request)
            centers, radii, own, crs = frames.disc_arrays(table)
            attributes = {**own, **(attributes or {})}
        self._centers, self._crs, _ = frames.located("centers", centers, "disc", crs)
        if np.isscalar(radii):  # checked even if there are no discs
            _checks.length("the radius", float(_checks.float_array("radii", radii)), signed=False)
        self._radii = self._numbers("radii", radii)
        _checks.lengths("the radius of disc {}", self._radii, signed=False)
        self._attributes = {
            str(name): self._column(f"attribute {name!r}", np.array(column))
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
    def attributes(self) -> Mapping[str, Array]:
        """The further columns, by name."""
        return MappingProxyType(self._attributes)

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: x, y, radius and the attributes."""
        names = distinct_names(["x", "y", "radius", *self._attributes])
        columns = [*self._centers.T, self._radii, *self._attributes.values()]
        return {name: column.copy() for name, column in zip(names, columns, strict=True)}

    def _sketch(self) -> str:
        return _notebook.sketch("patterns", "draw_discs", self)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(np.column_stack([self._centers, self._radii]), dtype=dtype)

    def __reduce__(self) -> tuple[Any, ...]:
        return Discs, (self._centers, self._radii, self._attributes, self._crs)


DiscsLike: TypeAlias = Discs | ArrayLike


def as_discs(discs: DiscsLike) -> Discs:
    """Return `discs` as `Discs`, whichever of the accepted forms it has."""
    if isinstance(discs, Discs):
        return discs
    if frames.is_frame(discs):
        return Discs(discs)
    array = _checks.rows("discs", discs, 3, ", for x, y and radius")
    return Discs(array[:, :2], array[:, 2])
