"""How much of each of many plots a union of discs covers."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Array, Columns, Floats
from discunion._parallel.threads import thread_count
from discunion.errors import InputError, named
from discunion.geometry.clipping.inside_outline import near_box
from discunion.geometry.overlay.borders import plot_borders
from discunion.geometry.reprojection import circles_in, shapes_for
from discunion.geometry.tiles.cover import PlotCover
from discunion.geometry.tiles.sources import as_source, share_of_plane
from discunion.patterns import ground
from discunion.patterns.discs import Discs, DiscsLike
from discunion.patterns.tables.frames import column_array
from discunion.patterns.tables.table import distinct_names
from discunion.windows import Circle, Rectangle, Window
from discunion.windows.polygon import PolygonWindow


def coverage_table(discs: DiscsLike, plots: Any, n_jobs: int = 1) -> Columns:
    """Measure a union of discs in each of many plots, exactly.

    A disc counts in every plot that it reaches, wherever its centre is. Plots may overlap.

    Parameters
    ----------
    discs : Discs, array_like of shape (n, 3), or Dask DataFrame
    plots : GeoDataFrame, GeoSeries, or sequence of Rectangle, Circle or shapely polygon
        Polygons in another coordinate system than the discs are reprojected, with a note.
    n_jobs : int, optional
        The number of threads, or −1 for one on each core. The result does not depend on it.

    Returns
    -------
    dict of str to numpy.ndarray
        Columns for `pandas.DataFrame`, with a row for each plot. First come a GeoDataFrame's own,
        then `plot_area`, and `area`, `fraction` and `perimeter` as in `Coverage`. A column of the
        plots that has one of these names is renamed, as `area_2`.

    Examples
    --------
    >>> import discunion as du
    >>> plots = [du.Rectangle(0, 0, 2, 2), du.Circle(0, 0, 2), du.Circle(9, 9, 2)]
    >>> du.coverage_table([(0, 0, 1)], plots)["fraction"].round(4)
    array([0.1963, 0.25  , 0.    ])
    """
    n_threads = thread_count(n_jobs)
    source = as_source(discs, n_threads)
    own, geometries, crs = _columns_and_geometries(plots)
    shapes, circles = _shapes_and_circles(geometries)
    is_polygon = circles[:, 2] == 0
    _check_polygons(shapes, is_polygon)
    shapes[is_polygon] = shapes_for(source, shapes[is_polygon], crs)
    if not is_polygon.all() and ground.projection_of(source.crs):
        moved = circles_in(source.crs, circles[~is_polygon, :2], circles[~is_polygon, 2], None)
        circles[~is_polygon] = [(circle.x, circle.y, circle.radius) for circle in moved]
    borders = plot_borders(shapes, circles)
    if isinstance(source, Discs):
        low = borders.bounds[:, :2].min(axis=0, initial=np.inf)
        source = near_box(source, (*low, *borders.bounds[:, 2:].max(axis=0, initial=-np.inf)))
    gauge = PlotCover(borders)
    areas, lengths = gauge.result(share_of_plane(gauge, source, n_threads))
    measures = {
        "plot_area": borders.areas,
        "area": areas,
        "fraction": areas / borders.areas,
        "perimeter": lengths,
    }
    names = distinct_names([*measures, *(str(name) for name, _ in own)])[len(measures) :]
    columns = (column_array(*pair).copy() for pair in own)
    return dict(zip(names, columns, strict=True)) | measures


def _columns_and_geometries(plots: Any) -> tuple[list[tuple[Any, Any]], Any, Any]:
    """The plots' own columns with their names, their geometries, and their system."""
    geometry = getattr(plots, "geometry", None)
    if geometry is not None and hasattr(geometry, "geom_type"):
        index = plots.index
        own = [(name, index.get_level_values(i)) for i, name in enumerate(index.names) if name]
        if hasattr(plots, "columns"):
            own += [(name, column) for name, column in plots.items() if name != geometry.name]
        return own, np.asarray(geometry), geometry.crs
    if isinstance(plots, Window) or isinstance(getattr(plots, "geom_type", None), str):
        return [], [plots], None
    is_table = isinstance(plots, Mapping) or hasattr(plots, "columns")
    if is_table or isinstance(plots, str | PathLike) or not isinstance(plots, Iterable):
        raise InputError(
            f"{named('plots')} must be a GeoDataFrame, or a list of polygons, Rectangles or "
            f"Circles, not {type(plots).__name__}"
        )
    return [], plots, getattr(plots, "crs", None)


def _shapes_and_circles(geometries: Any) -> tuple[Array, Floats]:
    import shapely

    shapes = np.fromiter(geometries, object)
    circles, boxes = np.zeros((len(shapes), 3)), {}
    for i in np.flatnonzero(~shapely.is_geometry(shapes)):
        plot, shapes[i] = shapes[i], None
        if isinstance(plot, Circle):
            circles[i] = plot.x, plot.y, plot.radius
        elif isinstance(plot, Rectangle):
            boxes[i] = plot.bounds
        elif isinstance(plot, PolygonWindow):
            shapes[i] = plot.shape
        elif plot is not None:
            raise InputError(
                f"plot {i} must be a polygon, a Rectangle or a Circle, not {type(plot).__name__}"
            )
    shapes[list(boxes)] = shapely.box(*np.reshape(list(boxes.values()), (-1, 4)).T)
    return shapes, circles


def _check_polygons(shapes: Array, is_polygon: Array) -> None:
    import shapely

    kinds = shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON
    is_area = np.isin(shapely.get_type_id(shapes), kinds) & ~shapely.is_empty(shapes)
    for i in np.flatnonzero(is_polygon & ~is_area):
        if shapes[i] is None or shapes[i].is_empty:
            raise InputError(f"plot {i} has no geometry")
        hint = "; a round plot is Circle(x, y, radius)" * (shapes[i].geom_type == "Point")
        raise InputError(f"plot {i} is a {shapes[i].geom_type}, not a polygon{hint}")
    points, plot = shapely.get_coordinates(shapes, return_index=True)
    if (k := _checks.first_faulty_length(points.ravel())) is not None:
        _checks.length(f"a coordinate of plot {plot[k // 2]}", float(points.flat[k]))
    for i in np.flatnonzero(is_polygon & ~shapely.is_valid(shapes)):
        raise InputError(
            f"plot {i} is not a valid polygon ({shapely.is_valid_reason(shapes[i])}); "
            "shapely.make_valid may mend it"
        )
