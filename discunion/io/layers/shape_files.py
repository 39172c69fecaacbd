"""Writing a pattern, or the parts of a union, as a layer for a GIS."""

from typing import IO, Any

import numpy as np

from discunion._checks import refusal
from discunion.geometry.disc_union import LAYERS, DiscUnion, as_union, checked_layer
from discunion.io.atomic import PathLike
from discunion.io.layers.geojson_writing import write_features
from discunion.io.suffixes import check_suffix
from discunion.patterns import ground
from discunion.patterns.crs import CrsLike, checked_crs
from discunion.patterns.discs import DiscsLike
from discunion.patterns.points import Points
from discunion.patterns.segments import Segments
from discunion.patterns.tables.frames import common_crs
from discunion.windows import WindowLike


def write_layer(
    data: DiscUnion | DiscsLike | Points | Segments,
    path: PathLike,
    tolerance: float | None = None,
    *,
    layer: str | None = None,
    window: WindowLike = None,
    name: str | None = None,
    crs: CrsLike = None,
) -> None:
    """Write the parts of a union with their exact measures, or a pattern, as a GIS layer.

    The layer is in the coordinate system of the input. It replaces an old one whole or not at all,
    and the other layers of a GeoPackage are kept. All formats but GeoJSON need the `gis` extra.

    Parameters
    ----------
    data : DiscUnion, Discs, array_like of shape (n, 3), Points or Segments
    path : path
        It ends in .gpkg, .shp, .zip (a zipped Shapefile), .fgb, .parquet or .geojson.
    tolerance : float, optional
        As for `DiscUnion.to_shapely`.
    layer : {"components", "holes", "cells", "gaps", "discs"}, optional
        What to write of discs, by default the components. "discs" gives their centres as points,
        with their radii and attributes. The others are as for `DiscUnion.to_geopandas`.
    window : Rectangle, Circle or shapely polygon, optional
        The window of the gaps.
    name : str, optional
        What the layer is called in a GeoPackage. By default it is called after what it holds.
    crs : pyproj.CRS, int or str, optional
        The coordinate system of data that have none, such as 32633.

    Examples
    --------
    >>> import tempfile
    >>> import discunion as du
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     du.write_layer([(0, 0, 2)], f"{folder}/stand.geojson", layer="discs", crs=32633)
    ...     du.read_discs(f"{folder}/stand.geojson").radii
    array([2.])
    """
    from discunion.io.layers.gis_writing import checked_suffix, write_shapes

    checked_suffix(path)
    if name is not None and not (isinstance(name, str) and name.strip() and name.isprintable()):
        raise refusal("name", f"must be text on one line, not {name!r}")
    if isinstance(data, Points | Segments):
        if layer is not None or window is not None:
            raise refusal("layer" if window is None else "window", "applies only to discs")
        layer, pattern = type(data).__name__.lower(), data
    else:
        union, layer = as_union(data), checked_layer(layer or "components", window, "discs")
        pattern = union.discs  # type: ignore[assignment]
    home = _written_crs(pattern, crs)
    if layer in LAYERS:
        write_shapes(*union._layer(layer, tolerance, window), home, path, name or layer)
    else:
        write_shapes(*_items(pattern), home, path, name or layer, int(layer == "segments"))


def _written_crs(data: Any, crs: CrsLike) -> Any:
    return common_crs(ground.home_of(data.crs), None if crs is None else checked_crs(crs))


def _items(pattern: Any) -> tuple[Any, Any]:
    """The columns of a pattern, and its points or lines in the system of its input."""
    import shapely

    table = pattern.table()
    centers = np.column_stack([table.pop("x"), table.pop("y")])
    points = pattern.endpoints.reshape(-1, 2) if isinstance(pattern, Segments) else centers
    if projection := ground.projection_of(pattern.crs):
        points = ground.moved(points, pattern.crs, projection.home)
        if "radius" in table:  # with its unit, so that it can be read back
            table = {"radius_m": table.pop("radius") / projection.scale(centers), **table}
    if isinstance(pattern, Segments):
        return table, shapely.linestrings(points.reshape(-1, 2, 2))
    return table, shapely.points(points)


def write_geojson(
    discs: DiscUnion | DiscsLike,
    path: PathLike | IO[str],
    tolerance: float | None = None,
    *,
    layer: str = "components",
    crs: CrsLike = None,
    window: WindowLike = None,
) -> None:
    """Write valid polygons as a GeoJSON feature collection, with their exact measures.

    Parameters
    ----------
    discs : DiscUnion, Discs or array_like, shape (n, 3)
    path : path, "-" or open text file
        As for `write_table`.
    tolerance : float, optional
        As for `DiscUnion.to_shapely`.
    layer : {"components", "holes", "cells", "gaps"}
        There is a feature for each row of the component, hole, disc or gap table, with that row as
        its properties. Its geometry is null if it is empty.
    crs : pyproj.CRS, int or str, optional
        The coordinate system of discs that have none, such as 32633 or "EPSG:32633". Coordinates
        are written as they are, and with no system a GIS takes them for longitude and latitude.
    window : Rectangle, Circle or shapely polygon, optional
        The window of the gaps.

    Examples
    --------
    >>> write_geojson([(0, 0, 1)], "-", 0.5)
    {"type": "FeatureCollection", "features": [
    {"type": "Feature", "properties": {"component": 0, "n_discs": 1, "area": 3.14159..., ...}
    ]}
    """
    check_suffix(path, "GeoJSON")
    union, layer = as_union(discs), checked_layer(layer, window)
    crs = _written_crs(union, crs)
    write_features(*union._layer(layer, tolerance, window), crs, path)
