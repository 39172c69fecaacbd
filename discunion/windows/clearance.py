"""How far places are from a window's edge."""

import numpy as np

from discunion._checks import Floats
from discunion.windows import Circle, Rectangle, Torus, Window

_MOST_EDGES_WITHOUT_INDEX = 400


def clearance(window: Window, x: Floats, y: Floats) -> Floats:
    """The distance of each place from the window's edge, negative outside. A torus has no edge."""
    if isinstance(window, Torus):
        return np.full(len(x), np.inf)
    if isinstance(window, Circle):
        return window.radius - np.hypot(x - window.x, y - window.y)
    if isinstance(window, Rectangle):
        across = np.minimum(x - window.xmin, window.xmax - x)
        along = np.minimum(y - window.ymin, window.ymax - y)
        outside = np.hypot(np.minimum(across, 0), np.minimum(along, 0))
        return np.where(outside > 0, -outside, np.minimum(across, along))
    import shapely

    places = shapely.points(x, y)
    if shapely.get_num_coordinates(window.shape) <= _MOST_EDGES_WITHOUT_INDEX:
        distance = shapely.distance(window.shape.boundary, places)
    else:
        edges = [np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in window._rings()]
        tree = shapely.STRtree(shapely.linestrings(np.concatenate(edges)))
        _, distance = tree.query_nearest(places, return_distance=True, all_matches=False)
    return np.where(window._contains(x, y), distance, -distance)
