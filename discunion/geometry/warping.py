"""Moving polygons between coordinate systems, across the antimeridian and the poles too."""

from typing import Any

import numpy as np

from discunion._checks import Array, Floats, Integers
from discunion.errors import InputError
from discunion.patterns import ground
from discunion.patterns.crs import Crs, crs_name, is_angular, is_web_mercator

_MOST_PIECES = 2000  # of one edge
_ROUNDING = 1e-5  # metres by which an edge may stray, however short it is
_EARTH_RADIUS = 6378137.0


def warped(shapes: Array, source: Crs, target: Crs, sag: float) -> Array:
    """Valid polygons in `target`, whose edges stray by at most `sag` times their length."""
    import shapely

    parts, owner = shapely.get_parts(shapes, return_index=True)
    owner, parts = owner[~shapely.is_empty(parts)], parts[~shapely.is_empty(parts)]
    if not len(parts):
        return shapes.copy()
    rings, part = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    if (projection := ground.projection_of(target)) and (period := _period(source)):
        middle = ground.moved(projection.origin[None], target, source)[0, 0]
        points = _gathered(points, part[ring], middle, period)
    points, ring = _moved_rings(points, ring, source, target, sag)
    rings = shapely.linearrings(points, indices=ring)
    parts = shapely.polygons(rings, indices=part)
    if period := _period(target):
        jumps = (np.abs(np.diff(points[:, 0])) > period / 2) & (np.diff(ring) == 0)
        for index in np.unique(part[ring[1:][jumps]]):
            outline, *holes = (_cut(each, period) for each in rings[part == index])
            parts[index] = (
                shapely.difference(outline, shapely.union_all(holes)) if holes else outline
            )
    return _valid(_reassembled(shapes, parts, owner))


def _period(crs: Crs) -> float | None:
    """The width of the world, in a system that has a seam."""
    if is_angular(crs):
        return 360 / ground.degrees_per_unit(crs)
    return 2 * np.pi * _EARTH_RADIUS if is_web_mercator(crs) else None


def _gathered(points: Floats, part: Integers, middle: float, period: float) -> Floats:
    """The points, with each polygon that leaps across the seam brought to the side of `middle`."""
    x = points[:, 0] - period * np.round((points[:, 0] - middle) / period)
    starts = np.flatnonzero(np.diff(part, prepend=-1))
    width = np.maximum.reduceat(x, starts) - np.minimum.reduceat(x, starts)
    is_narrow = (width > 0) & (width < period / 4)  # a cap around a pole is not
    return np.column_stack([np.where(is_narrow[part], x, points[:, 0]), points[:, 1]])


def _moved_rings(
    points: Floats, ring: Integers, source: Crs, target: Crs, sag: float
) -> tuple[Floats, Integers]:
    """The vertices in `target`, with more of them where an edge bends there; and their rings."""
    steps = np.diff(points, axis=0, append=points[-1:])
    steps[np.diff(ring, append=-1) != 0] = 0
    starts, middles = (ground.moved(each, source, target) for each in (points, points + steps / 2))
    if not (np.isfinite(starts).all() and np.isfinite(middles).all()):
        route = f"from {crs_name(source)} to {crs_name(target)}"
        raise InputError(f"the window cannot be moved {route}")
    halves = np.array([middles - starts, np.roll(starts, -1, axis=0) - middles])
    if period := _period(target):
        halves[..., 0] -= period * np.round(halves[..., 0] / period)
    metres = target.axis_info[0].unit_conversion_factor * _EARTH_RADIUS ** is_angular(target)
    allowed = np.maximum(sag * np.hypot(*halves.sum(axis=0).T), _ROUNDING / metres)
    strays = np.hypot(*(halves[0] - halves[1]).T) / 2 * steps.any(axis=1)
    pieces = np.clip(np.ceil(np.sqrt(strays / allowed)), 1, _MOST_PIECES).astype(int)
    if (pieces == 1).all():
        return starts, ring
    edge = np.repeat(np.arange(len(points)), pieces)
    shares = (np.arange(len(edge)) - (np.cumsum(pieces) - pieces)[edge]) / pieces[edge]
    return ground.moved(points[edge] + shares[:, None] * steps[edge], source, target), ring[edge]


def _cut(ring: Any, period: float) -> Any:
    """What a ring that crosses the seam encloses, in pieces on either side."""
    import shapely

    x, y = shapely.get_coordinates(ring).T
    x = np.unwrap(x, period=period)
    if abs(x[-1] - x[0]) > period / 2:  # it goes round a pole
        x, y = np.append(x, [x[-1], x[0]]), np.append(y, [np.copysign(period / 4, y[0])] * 2)
    world = shapely.box(-period / 2, -period, period / 2, period)
    copies = [shapely.Polygon(np.column_stack([x + turn * period, y])) for turn in (-1, 0, 1)]
    pieces = shapely.get_parts(shapely.intersection(_valid(np.array(copies)), world))
    return shapely.union_all(pieces[shapely.area(pieces) > 0])


def _reassembled(shapes: Array, parts: Array, owner: Integers) -> Array:
    import shapely

    parts, index = shapely.get_parts(parts, return_index=True)
    owner, result = owner[index], shapes.copy()
    is_multiple = shapely.get_type_id(shapes) != shapely.GeometryType.POLYGON
    is_multiple = (is_multiple | (np.bincount(owner, minlength=len(shapes)) > 1))[owner]
    result[owner[~is_multiple]] = parts[~is_multiple]
    if is_multiple.any():
        shapely.multipolygons(parts[is_multiple], indices=owner[is_multiple], out=result)
    return result


def _valid(shapes: Array) -> Array:
    """Rounding may close a thin neck, and pieces that the seam parted now touch."""
    import shapely

    invalid = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    mended = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    shapes[invalid] = shapely.orient_polygons(mended)
    return shapes
