"""Windows from files of polygons."""

from typing import Any

import numpy as np
import shapely

from discunion._checks import Array
from discunion.errors import InputError, named
from discunion.geometry.reprojection import WITHOUT_CODE, reprojected, system_of, with_srid
from discunion.io.layers.gis_reading import refuse_layer
from discunion.io.layers.polygon_files import polygon_layer, polygons_of
from discunion.io.source import naming
from discunion.patterns.crs import (
    CrsLike,
    checked_crs,
    is_angular,
    note_distortion,
    planar_crs,
    stated_crs,
)
from discunion.patterns.tables.plausibility import note_degrees
from discunion.windows.polygon import PolygonWindow


def read_window(
    source: Any,
    *,
    encoding: str | None = None,
    planar: bool = False,
    crs: CrsLike = None,
    layer: str | int | None = None,
) -> Any:
    """Read a polygon or multipolygon from a GIS layer, WKT, a table of vertices or a GeoDataFrame.

    Several polygons, as features or one after another, give their union. A table has a column of
    WKT, or x and y of the vertices in order around the polygon.

    Parameters
    ----------
    source : path, "-", open file, GeoDataFrame or GeoSeries
        The format is told from the contents, not from the name.
    encoding : str, optional
        A code page such as "cp1251". UTF-8 and UTF-16 need not be named.
    planar : bool, optional
        Take the coordinates as planar, even if they look like longitude and latitude.
    crs : pyproj.CRS, int or str, optional
        The coordinate system of the result, such as a pattern's `crs`. A source in another one,
        longitude and latitude included, is reprojected. A source that states none is not moved.
    layer : str or int, optional
        The name of a GeoPackage's layer, or its position from 1, if several hold polygons.

    Returns
    -------
    shapely.Polygon or shapely.MultiPolygon
        `shapely.get_srid` gives the code of its coordinate system, or 0 if none is stated.

    Raises
    ------
    InputError
        If the source is unreadable, or holds anything but valid polygons.

    Examples
    --------
    >>> import io
    >>> import discunion as du
    >>> du.read_window(io.StringIO("POLYGON ((0 0, 4 0, 0 3, 0 0))")).area
    6.0
    """
    crs = None if crs is None else checked_crs(crs)
    if hasattr(source, "geom_type") and hasattr(source, "crs"):
        refuse_layer(layer)
        return _window(np.asarray(source.geometry), source.crs, planar, crs)
    with naming(source), np.errstate(all="ignore"):
        found = polygon_layer(source, layer, encoding, planar)
        return _window(np.asarray(found.shapes), found.crs, planar, crs)


def believed_crs(shapes: Any, stated: Any, planar: bool, crs: CrsLike = None) -> Any:
    """The system of a file's shapes that are to go with a pattern in `crs`, or None."""
    vertices = shapely.get_coordinates(shapes)
    own = stated_crs(stated, vertices, planar=planar)
    if own is None and crs is not None and (found := system_of(shapes, crs)) is not crs:
        return found
    if own is None and not planar:
        note_degrees(vertices)
    return own


def _window(shapes: Array, stated: Any, planar: bool, crs: CrsLike) -> Any:
    """The union of the polygons in `shapes`, moved from the `stated` system to `crs`."""
    polygons = [PolygonWindow(polygon).shape for polygon in polygons_of(shapes)]
    if not polygons:
        raise InputError("it holds no polygon")
    shape = shapely.set_srid(polygons[0] if len(polygons) == 1 else shapely.union_all(polygons), 0)
    if crs is not None:
        crs = crs if planar else planar_crs(crs)
        return reprojected(shape, believed_crs(np.array([shape]), stated, planar, crs) or crs, crs)
    if (own := believed_crs(shape, stated, planar)) is not None:
        if is_angular(own) and not planar:
            raise InputError(
                f"it is in longitude and latitude; pass {named('crs=')} with the projected "
                "system of the data to have it reprojected, or project them first in a GIS; "
                f"if its coordinates are planar already, pass {named('planar=True')}"
            )
        note_distortion(own, shapely.get_coordinates(shape))
    return with_srid(shape, own, WITHOUT_CODE)
