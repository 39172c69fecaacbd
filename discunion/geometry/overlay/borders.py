"""The edges of many plots, in flat arrays."""

from typing import NamedTuple

import numpy as np

from discunion._checks import Array, Floats, Integers
from discunion._jit import Records
from discunion.geometry.overlay.box_tree import box_tree
from discunion.geometry.overlay.stack import as_sites
from discunion.windows import Circle, Window


class Borders(NamedTuple):
    """Plot i has the edges from `firsts[i]` to `firsts[i + 1]`, with the inside on their left.

    A round plot has none, but a circle of positive radius.
    """

    starts: Records
    ends: Records
    tree: Records
    firsts: Integers
    circles: Records
    bounds: Floats
    areas: Floats


def window_borders(window: Window) -> Borders:
    """Those of one window."""
    circle, rings = np.zeros((1, 3)), [np.empty((0, 2))]
    if isinstance(window, Circle):
        circle[0] = window.x, window.y, window.radius
    else:
        rings = window._rings()
    starts, ends = np.concatenate(rings), np.concatenate([np.roll(r, -1, axis=0) for r in rings])
    sizes = np.array([window.bounds]), np.array([window.area])
    return _borders(starts, ends, np.zeros(len(starts), int), circle, *sizes)


def plot_borders(shapes: Array, circles: Floats) -> Borders:
    """Those of valid polygons. Where one is None, its row of `circles` is the plot."""
    import shapely

    parts, plot = shapes, np.arange(len(shapes))
    if (shapely.get_type_id(shapes) == shapely.GeometryType.MULTIPOLYGON).any():
        parts, plot = shapely.get_parts(shapes, return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    is_backwards = shapely.is_ccw(rings) != (np.diff(part, prepend=-1) > 0)  # shells come first
    points, ring = shapely.get_coordinates(rings, return_index=True)
    first = np.flatnonzero((np.diff(ring) == 0) & np.diff(points, axis=0).any(axis=1))
    ring = ring[first]
    starts, ends = points[first + is_backwards[ring]], points[first + ~is_backwards[ring]]

    centers, radii = circles[:, :2], circles[:, 2:]
    bounds = np.where(radii, np.hstack([centers - radii, centers + radii]), shapely.bounds(shapes))
    areas = np.where(radii[:, 0], np.pi * radii[:, 0] ** 2, shapely.area(shapes))
    return _borders(starts, ends, plot[part[ring]], circles, bounds, areas)


def _borders(
    starts: Floats, ends: Floats, plot: Integers, circles: Floats, bounds: Floats, areas: Floats
) -> Borders:
    tree = box_tree(np.minimum(starts, ends).T, np.maximum(starts, ends).T)
    firsts = np.searchsorted(plot, np.arange(len(areas) + 1))
    edges = as_sites(*starts.T), as_sites(*ends.T)
    return Borders(*edges, tree, firsts, as_sites(*circles.T), bounds, areas)
