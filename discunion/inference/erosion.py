"""The part of a window that is at least some distance from its edge."""

import numpy as np

from discunion.geometry.clipping.outline import Outline
from discunion.windows import Rectangle, Torus, Window
from discunion.windows.polygon import PolygonWindow

_CHORDS_PER_QUARTER = 32  # they stray from their arc by 1 − cos(π/128) = 3.02e-4 of its radius


def eroded(window: Window, distance: float) -> Window | None:
    """The eroded window, or None if it has no area. Arcs at inward corners become chords."""
    if isinstance(window, Torus) or distance == 0:
        return window
    xmin, ymin, xmax, ymax = np.add(window.bounds, [distance, distance, -distance, -distance])
    if xmin >= xmax or ymin >= ymax:
        return None
    if isinstance(window, Rectangle):
        return Rectangle(xmin, ymin, xmax, ymax)
    import shapely

    # A negative buffer would first simplify the outline, by up to 1% of the distance.
    outline = Outline(window)
    edges = shapely.linestrings(np.stack([outline.start.T, outline.end.T], axis=1))
    corners = shapely.points(outline.start.T[~outline.convex])
    strips = shapely.buffer(edges, distance, cap_style="flat")
    discs = shapely.buffer(corners, distance, quad_segs=_CHORDS_PER_QUARTER)
    rest = window.shape.difference(shapely.union_all([*strips, *discs]))
    return PolygonWindow(rest) if rest.area > 0 else None


def inradius(window: Window) -> float:
    """The radius of the largest disc in the window; roughly, for a polygon."""
    if isinstance(window, PolygonWindow):
        import shapely

        return float(shapely.maximum_inscribed_circle(window.shape).length)
    return min(window.xmax - window.xmin, window.ymax - window.ymin) / 2
