"""Bringing a window into the coordinate system of a pattern.

A shapely polygon carries its system as an SRID. A rectangle or torus has none, and is taken to be
in that of the pattern.
"""

from typing import Any

import numpy as np

from discunion.errors import InputError, named, note
from discunion.patterns.crs import Crs, checked_crs, crs_name, is_same
from discunion.patterns.wkt import srid_code
from discunion.windows import Window, WindowLike, as_window
from discunion.windows.polygon import PolygonWindow

WITHOUT_CODE = 999_999  # the SRID of a polygon whose system has no number
_PIECES_ACROSS = 100  # an edge that is straight in one system is curved in another


def window_for(pattern: Any, window: WindowLike, *, reproject: bool = True) -> Window:
    """`window` in the system of `pattern`. Whatever lays one over the other goes through this.

    If the two state different systems, the window is reprojected with a note. A caller that cannot
    replace its window, such as a model, passes `reproject=False` to have it refused instead.
    """
    window, crs = as_window(window), getattr(pattern, "crs", None)
    is_column = hasattr(crs, "dtype")  # of a plain data frame
    if crs is None or is_column or not isinstance(window, PolygonWindow):
        return window
    import shapely

    srid, crs = int(shapely.get_srid(window.shape)), checked_crs(crs)
    if srid <= 0:
        return window
    try:
        own = checked_crs(srid_code(srid))
    except InputError:
        own = None
    if own is not None and is_same(own, crs):
        return window
    if own is None or not reproject:
        raise InputError(
            f"the pattern is in {crs_name(crs)}, but the window is in "
            f"{'a system with no known code' if own is None else crs_name(own)}; "
            f"reproject one of the two, as with {named('read_window(file, crs=pattern.crs)')}"
        )
    note(f"the window was reprojected from {crs_name(own)} to the pattern's {crs_name(crs)}")
    return as_window(reprojected(window.shape, own, crs))


def reprojected(shape: Any, source: Crs, target: Crs) -> Any:
    """A polygon in the system `target`, with its SRID."""
    import pyproj
    import shapely

    if is_same(source, target):
        return with_srid(shape, target)
    route = f"from {crs_name(source)} to {crs_name(target)}"
    refusal = InputError(f"the window cannot be moved {route}")
    try:
        transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise refusal from None
    across = np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0).max()
    dense = shapely.segmentize(shape, across / _PIECES_ACROSS)
    moved = shapely.transform(dense, transformer.transform, interleaved=False)
    if not np.isfinite(shapely.get_coordinates(moved)).all() or not moved.is_valid:
        raise refusal
    return with_srid(moved, target)


def with_srid(shapes: Any, crs: "Crs | None", default: int = 0) -> Any:
    """`shapes` with the number of `crs` as their SRID, or `default` if it has none."""
    import shapely

    if crs is None:
        return shapes
    code = crs.to_authority("EPSG") or crs.to_authority("ESRI")
    if code is None and is_same(crs, checked_crs(4326)):  # but for the order of its axes
        code = "EPSG", "4326"
    return shapely.set_srid(shapes, int(code[1]) if code else default)
