"""Regions of the plane in which patterns live or are observed."""

import sys
from typing import Any, TypeAlias

from discunion.errors import InputError
from discunion.windows.box import Rectangle, Torus
from discunion.windows.circle import Circle
from discunion.windows.polygon import PolygonWindow

Window: TypeAlias = Rectangle | Torus | Circle | PolygonWindow
WindowLike: TypeAlias = Any  # a Window, or a shapely polygon or multipolygon


def as_window(window: WindowLike) -> Window:
    """Return `window` with the interface that all windows share."""
    if isinstance(window, Window):
        return window
    shapely = sys.modules.get("shapely")  # whoever has a polygon has imported it
    if shapely is not None and isinstance(window, shapely.Polygon | shapely.MultiPolygon):
        return PolygonWindow(window)
    raise InputError(
        "window must be a Rectangle(xmin, ymin, xmax, ymax), a Torus, a Circle or a shapely "
        f"polygon, not {type(window).__name__}"
        + ("; read_window(layer) makes one of its polygons" if hasattr(window, "crs") else "")
    )
