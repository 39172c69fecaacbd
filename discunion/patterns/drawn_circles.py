"""Circles that are stored as polygons, as a buffer makes them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Array, Floats, Integers
from discunion.errors import InputError, note
from discunion.patterns.crs import Crs
from discunion.patterns.ground import degrees_per_unit
from discunion.patterns.tables.columns import is_gap, shown
from discunion.patterns.tables.wkt import only_srid

# Both allow for rounded coordinates, and for circles that were drawn on a sphere or another map.
_WIDEST_STEP = np.radians(31)  # from one vertex to the next, so a circle has twelve or more
_WORST_STRAY = 0.01  # of a vertex from the circle, as a share of the radius


class Outlines(NamedTuple):
    """The polygons in a column. Polygon i is in `rows[i]`, and has the vertices with `owner` i."""

    rows: Integers
    vertices: Floats
    owner: Integers
    crs: str | None  # that SRIDs state
    place: Callable[[int], str]

    def circles(self, degrees: "Crs | None") -> Floats:
        """x, y and radius of each polygon, or NaN if it is missing. Any other shape is refused.

        Polygons in a system of `degrees` must be round on the ground, and get radii in metres.
        """
        found = np.full((len(self.rows), 3), np.nan)
        drawn, starts, owner = np.unique(self.owner, return_index=True, return_inverse=True)
        if not len(drawn):
            return found
        origins = self.vertices[starts]
        with np.errstate(all="ignore"):
            if degrees is None:
                offsets, radii, is_round = _fitted(self.vertices - origins[owner], starts, owner)
                centers = origins + offsets
            else:
                geod: Any = degrees.get_geod()
                places, centers = (v * degrees_per_unit(degrees) for v in (self.vertices, origins))
                for _ in range(3):  # distances and azimuths show a circle only from its centre
                    azimuths, _, lengths = geod.inv(*centers[owner].T.tolist(), *places.T.tolist())
                    ways = np.exp(1j * np.radians(azimuths)) * lengths
                    offsets, radii, is_round = _fitted(np.c_[ways.imag, ways.real], starts, owner)
                    moves = np.degrees(np.arctan2(*offsets.T)), np.hypot(*offsets.T)
                    centers = np.transpose(geod.fwd(*np.vstack([centers.T, moves]).tolist())[:2])
                centers /= degrees_per_unit(degrees)
        for row in self.rows[drawn[~is_round]]:
            where = " on the ground" * (degrees is not None)
            raise _refusal(self.place(row), f"a polygon that is not round{where}")
        note("the polygons are circles, so each was read as the disc through its vertices")
        found[drawn] = np.column_stack([centers, radii])
        return found


def outlines_in(cells: Array, place: Callable[[int], str]) -> Outlines:
    """The outlines of shapely polygons or their WKT. Each part of a multipolygon is one."""
    import shapely

    shapes, srids = np.where(shapely.is_geometry(cells), cells, shapely.Polygon()), set()
    for row in np.flatnonzero(~shapely.is_geometry(cells)).tolist():
        if not is_gap(cells[row]):
            head, _, text = str(cells[row]).strip().rpartition(";")
            srids.add(int(code) if (code := head[5:14]).isdecimal() else 0)
            is_polygon = text.upper().removeprefix("MULTI").startswith("POLYGON")
            with np.errstate(all="ignore"):
                shapes[row] = shapely.from_wkt(text, on_invalid="ignore") if is_polygon else None
            if shapes[row] is None:
                raise InputError(f"{place(row)}: {shown(cells[row])} is not the WKT of a polygon")
    shapes[shapely.is_empty(shapes)] = shapely.Polygon()
    parts, rows = shapely.get_parts(shapes, return_index=True)
    for i in np.flatnonzero(shapely.get_type_id(parts) != shapely.GeometryType.POLYGON):
        raise InputError(
            f"{place(rows[i])}: the geometry is a {parts[i].geom_type}, among polygons"
        )
    for row in rows[shapely.get_num_interior_rings(parts) > 0]:
        raise _refusal(place(row), "a polygon with a hole")
    vertices, owner = shapely.get_coordinates(parts, return_index=True)
    return Outlines(rows, vertices, owner, only_srid(srids), place)


def _fitted(points: Floats, starts: Integers, owner: Integers) -> tuple[Floats, Floats, Array]:
    """For closed rings: the centres and radii by least squares, and whether each ring is round."""

    def means(values: Array) -> Array:
        return np.add.reduceat(values, starts) / np.bincount(owner)

    z = points[:, 0] + 1j * points[:, 1]
    z = z - (middles := means(z))[owner]
    spread, skew, moment = means(abs(z) ** 2), means(z**2), means(z * abs(z) ** 2)
    centers = (spread * moment - skew * moment.conj()) / (spread**2 - abs(skew) ** 2)
    z = z - centers[owner]
    radii = means(abs(z))
    turns = np.angle(np.roll(z, -1) / z) * (np.diff(owner, append=-1) == 0)
    fits = (abs(abs(z) / radii[owner] - 1) <= _WORST_STRAY) & (abs(turns) <= _WIDEST_STEP)
    goes_round_once = np.isclose(abs(np.add.reduceat(turns, starts)), 2 * np.pi)
    centers += middles
    return np.c_[centers.real, centers.imag], radii, (means(fits * 1.0) == 1) & goes_round_once


def _refusal(place: str, found: str) -> InputError:
    return InputError(
        f"{place}: the geometry must be a Point or a circle, not {found}; for discs of the same "
        "areas, make a layer of the centroids with a column such as 'area_m2'"
    )
