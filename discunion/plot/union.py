"""A union of discs, its power tessellation and its dual graph."""

from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection

from discunion.geometry.disc_union import DiscUnion
from discunion.patterns.discs import Discs, DiscsLike
from discunion.plot import canvas
from discunion.plot.canvas import ACCENT, FILL, INK
from discunion.windows import WindowLike, as_window

UnionLike: TypeAlias = DiscUnion | DiscsLike


def plot_union(
    discs: UnionLike, *, window: WindowLike = None, color: Any = FILL, ax: Axes | None = None
) -> Axes:
    """Draw the union of discs, filled and outlined.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = plot_union([(0, 0, 1), (1, 0, 1)], ax=Figure().subplots())
    """
    discs = _as_union(discs).discs
    rings = [] if window is None else as_window(window)._rings()
    ax, sizes = canvas.axes_or_new(ax), 2 * discs.radii
    for width in 2 * canvas.line_width(len(discs)), 0:
        circles = EllipseCollection(
            sizes, sizes, 0, units="xy", offsets=discs.centers, offset_transform=ax.transData
        )
        circles.set(facecolor=color, edgecolor=INK, linewidth=width)
        ax.add_collection(circles, autolim=False)
    if rings:
        canvas.add_paths(ax, [canvas.polygon_path(rings)], "window", fc="none", ec="black")
    canvas.frame(ax, np.vstack([_corners(discs), *rings]))
    return ax


def plot_tessellation(discs: UnionLike, *, color: Any = INK, ax: Axes | None = None) -> Axes:
    """Draw the power tessellation of the union: the edges between its cells.

    Parameters
    ----------
    discs : Discs, array_like of shape (n, 3), or DiscUnion
        One `DiscUnion` shares its work among several pictures.
    color : matplotlib colour, optional
    ax : matplotlib.axes.Axes, optional
        By default, those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import discunion as du
    >>> from matplotlib.figure import Figure
    >>> discs = [(0, 0, 1), (1.5, 0, 1), (0.7, 1, 0.8)]
    >>> ax = du.plot_tessellation(discs, ax=du.plot_union(discs, ax=Figure().subplots()))
    """
    union = _as_union(discs)
    edges = union.cell_edges()
    starts, ends = (np.column_stack([edges[f"x{end}"], edges[f"y{end}"]]) for end in "01")
    ax, width = canvas.axes_or_new(ax), 0.7 * canvas.line_width(len(union.discs))
    paths = canvas.segment_paths(starts, ends)
    canvas.add_paths(ax, paths, "tessellation", fc="none", ec=color, lw=width, zorder=1.5)
    canvas.frame(ax, _corners(union.discs))
    return ax


def plot_dual_graph(discs: UnionLike, *, color: Any = ACCENT, ax: Axes | None = None) -> Axes:
    """Draw the dual graph: the centres of the discs with a cell, joined where cells meet.

    Parameters
    ----------
    discs : Discs, array_like of shape (n, 3), or DiscUnion
    color : matplotlib colour, optional
    ax : matplotlib.axes.Axes, optional
        By default, those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import discunion as du
    >>> from matplotlib.figure import Figure
    >>> ax = du.plot_dual_graph([(0, 0, 1), (1, 0, 1), (0, 0, 0.1)], ax=Figure().subplots())
    >>> ax.lines[0].get_xydata().tolist()  # the third disc has no cell
    [[0.0, 0.0], [1.0, 0.0]]
    """
    union = _as_union(discs)
    edges, centers = union.cell_edges(), union.discs.centers
    ax, width = canvas.axes_or_new(ax), canvas.line_width(len(centers))
    paths = canvas.segment_paths(centers[edges["disc"]], centers[edges["other"]])
    canvas.add_paths(ax, paths, "dual-graph", fc="none", ec=color, lw=width, zorder=2)
    nodes = centers[np.union1d(edges["disc"], edges["other"])]
    ax.plot(*nodes.T, "o", color=color, markersize=4 * width, markeredgewidth=0, gid="nodes")
    canvas.frame(ax, _corners(union.discs))
    return ax


def _as_union(discs: UnionLike) -> DiscUnion:
    return discs if isinstance(discs, DiscUnion) else DiscUnion(discs)


def _corners(discs: Discs) -> np.ndarray:
    reach = discs.radii[:, None]
    return np.vstack([discs.centers - reach, discs.centers + reach])
