"""Shapely polygons as windows."""

from functools import cached_property
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Booleans, Floats
from discunion.errors import InputError


class PolygonWindow:
    """A valid shapely polygon or multipolygon, with the interface of `Rectangle`."""

    def __init__(self, shape: Any) -> None:
        import shapely

        if shape.is_empty:
            raise InputError("the window is an empty polygon")
        _checks.coordinates("the window", shapely.get_coordinates(shape), "the window's vertex")
        if not shape.is_valid:
            raise InputError(
                f"the window is not a valid polygon ({shapely.is_valid_reason(shape)}); "
                "shapely.make_valid may mend it"
            )
        self.shape = shapely.set_srid(shapely.force_2d(shape), shapely.get_srid(shape))
        self.bounds: tuple[float, float, float, float] = shape.bounds
        self.area: float = shape.area

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).copy().items() if name != "_idle_copies"}

    def _contains(self, x: Floats, y: Floats) -> Booleans:
        import shapely

        # GEOS builds a prepared geometry's index as it goes, and crashes if two threads are in it.
        # So `shape` is never prepared, and a call has a copy to itself.
        try:
            own = self._idle_copies.pop()
        except IndexError:
            own = shapely.from_wkb(shapely.to_wkb(self.shape))
            shapely.prepare(own)
        inside = shapely.intersects_xy(own, x, y)
        self._idle_copies.append(own)
        return inside

    def _uniform(self, rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
        # By triangles rather than by rejection, which would stall on a thin polygon.
        corners, cumulative_area = self._triangles
        chosen = np.searchsorted(cumulative_area, rng.random(n) * cumulative_area[-1])
        a, b, c = corners[chosen].transpose(1, 2, 0)
        s, t = np.sort(rng.random((2, n)), axis=0)
        x, y = a + s * (b - a) + (1 - t) * (c - a)
        return x, y

    def _rings(self) -> list[Floats]:
        """The vertices of each ring, once each, with the inside on the left."""
        import shapely

        oriented = shapely.orient_polygons(shapely.remove_repeated_points(self.shape))
        rings = shapely.get_rings(shapely.get_parts(oriented))
        return [shapely.get_coordinates(ring)[:-1] for ring in rings]

    @cached_property
    def _idle_copies(self) -> list[Any]:
        return []

    @cached_property
    def _triangles(self) -> tuple[Floats, Floats]:
        import shapely

        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(self.shape))
        corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        return corners, np.cumsum(shapely.area(triangles))
