"""The measure of a general area-interaction process, as users give it."""

import math
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Array
from discunion.errors import InputError
from discunion.windows import Circle, Torus, Window, as_window


class AreaMeasure:
    """Area itself if given None, or the area in a polygon, or in (polygon, density) pairs."""

    def __init__(self, measure: Any) -> None:
        self.background = 1.0 if measure is None else 0.0
        self.pieces: list[tuple[Window, float]] = []
        if isinstance(measure, tuple):
            self.pieces = [_piece(f"measure[{i}]", *pair) for i, pair in enumerate(measure)]
        elif measure is not None:
            self.pieces = [_piece("measure", measure, 1.0)]

    @staticmethod
    def frozen(measure: Any) -> Any:
        """`measure`, with pairs as a tuple of tuples."""
        if not isinstance(measure, list | tuple | zip):
            return measure
        pairs = list(measure)
        if not pairs or not all(isinstance(p, list | tuple) and len(p) == 2 for p in pairs):
            raise InputError("measure must be a polygon, or one or more (polygon, density) pairs")
        return tuple(map(tuple, pairs))

    def most_in(self, area: float) -> float:
        """A bound on the measure of any set of this area."""
        total = sum(piece.area * density for piece, density in self.pieces)
        return min(area * self._density_bound, math.inf if self.background else total)

    def repeated(self, torus: Torus) -> list[tuple[Window, float]]:
        """The parts of the pieces in the rectangle of `torus`, there and in the eight around it."""
        if not self.pieces:
            return []
        import shapely

        sides, found = np.subtract(torus.bounds[2:], torus.bounds[:2]), []
        for shape, (_, density) in zip(self._shapes, self.pieces, strict=True):
            parts = shapely.get_parts(shape.intersection(shapely.box(*torus.bounds)))
            for lap, part in product(np.ndindex(3, 3), parts[shapely.area(parts) > 0]):
                corners = shapely.get_coordinates(part) + (np.array(lap) - 1) * sides
                found.append((as_window(shapely.set_coordinates(part, corners)), density))
        return found

    @property
    def _shapes(self) -> Array:
        import shapely

        windows = [piece for piece, _ in self.pieces]
        return np.array([getattr(each, "shape", shapely.box(*each.bounds)) for each in windows])

    @cached_property
    def _density_bound(self) -> float:
        """Exact unless a polygon overlaps two others in different places."""
        densities = np.array([density for _, density in self.pieces])
        if len(densities) < 2:
            return self.background + float(densities.sum())
        import shapely

        shapes = self._shapes
        first, second = shapely.STRtree(shapes).query(shapes, predicate="intersects")
        overlap = ~shapely.touches(shapes[first], shapes[second])
        # Where several overlap, the last of them overlaps all the others.
        counted = overlap & (second <= first)
        return float(np.bincount(first[counted], densities[second[counted]]).max())


def _piece(name: str, polygon: Any, density: Any) -> tuple[Window, float]:
    if isinstance(polygon, Torus | Circle):
        raise InputError(f"{name} needs a Rectangle or a polygon, not a {type(polygon).__name__}")
    density = _checks.number(f"the density of {name}", density)
    if density < 0:
        raise InputError(f"the density of {name} is negative: {density!r}")
    try:
        return as_window(polygon), density
    except InputError as error:
        raise InputError(f"{name} must be a region that could be a window: {error}") from None
