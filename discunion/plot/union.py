"""A union of discs, its power tessellation and its dual graph."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from discunion.errors import InputError
from discunion.patterns.binary_image import BinaryImage
from discunion.plot import canvas
from discunion.plot.bezier import curves_path
from discunion.plot.canvas import ACCENT, FILL, INK
from discunion.plot.depths import checked_depth, draw_depths
from discunion.plot.image import draw_image
from discunion.plot.scene import Scene, UnionLike
from discunion.windows import WindowLike

# No red, which is for holes.
_PALETTE = (FILL, "#fdcf8f", "#a8dba0", "#cdb9e3", "#f3ec8e", "#86d3cb", "#d8b99c", "#c9c9c9")


def plot_union(
    discs: UnionLike | BinaryImage,
    *,
    window: WindowLike = None,
    components: bool = False,
    holes: bool = False,
    depth: int = 1,
    color: Any = FILL,
    ax: Axes | None = None,
) -> Axes:
    """Draw the union of discs, filled and outlined, or an image of one.

    Parameters
    ----------
    discs : Discs, array_like of shape (n, 3), DiscUnion or BinaryImage
        One `DiscUnion` shares its work among several pictures. An image is drawn in its window,
        with unobserved pixels in grey; it takes no `components`, `holes` or `depth`.
    window : Rectangle, Circle, Torus or shapely polygon, optional
        It is outlined. On a torus the discs wrap around.
    components : bool, optional
        Fill the components with eight colours in turn, the largest in blue, instead of `color`.
    holes : bool, optional
        Fill the holes with red.
    depth : int, optional
        Shade places by how many discs cover them, up to this many (at most 12), with a legend.
        The shades run from `color` to dark.
    color : matplotlib colour, optional
        It may be translucent, or "none" for the outline alone.
    ax : matplotlib.axes.Axes, optional
        By default, those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import discunion as du
    >>> from matplotlib.figure import Figure
    >>> ring = [(0, 0, 1), (3, 0, 2), (0, 4, 3)]
    >>> ax = du.plot_union(ring, holes=True, ax=Figure().subplots())
    >>> [layer.get_gid() for layer in ax.collections]
    ['holes', 'union']
    """
    depth = checked_depth(depth)
    if components and depth > 1:
        raise InputError("components and depth both choose the colours; give one of them")
    if isinstance(discs, BinaryImage):
        if depth > 1:
            raise InputError("an image does not tell how many discs cover a place")
        if components or holes:
            raise InputError("components and holes are drawn for discs, and not for an image")
        return draw_image(discs, window, canvas.checked_color(color), ax)
    scene, colors = Scene(discs, window), _PALETTE if components else [canvas.checked_color(color)]
    arcs, curves = scene.union.arcs(), scene.union.curve_table()
    shade = np.zeros(len(curves["component"]), int)
    if components:
        label = scene.component_labels()[curves["component"]]
        rank = np.argsort(np.argsort(-np.bincount(label, curves["area"]), kind="stable"))
        shade = rank[label] % len(colors)
    ax, layers = canvas.axes_or_new(ax), list[Artist]()
    if holes:
        gaps = curves_path(arcs, curves["hole"] >= 0)
        layers.append(canvas.add_paths(ax, [gaps], "holes", fc=ACCENT, lw=0))
    paths = [curves_path(arcs, shade == index) for index in range(len(colors))]
    layers.append(canvas.add_paths(ax, paths, "union", fc=colors, ec=INK, lw=scene.line_width))
    if depth > 1:
        layers.append(draw_depths(ax, scene.union.discs, depth, colors[0]))
    return scene.finish(ax, layers)


def plot_tessellation(
    discs: UnionLike, *, window: WindowLike = None, color: Any = INK, ax: Axes | None = None
) -> Axes:
    """Draw the power tessellation of the union: the outline of every cell, with no fill.

    Parameters
    ----------
    discs, window, ax
        As for `plot_union`.
    color : matplotlib colour, optional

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
    scene, color = Scene(discs, window), canvas.checked_color(color)
    edges, arcs = scene.union.cell_edges(), scene.union.arcs()
    starts, ends = (np.column_stack([edges[f"x{end}"], edges[f"y{end}"]]) for end in "01")
    boundary = curves_path(arcs, np.ones(arcs["curve"].max(initial=0) + 1, bool))
    ax, paths = canvas.axes_or_new(ax), [boundary, *canvas.segment_paths(starts, ends)]
    style = {"fc": "none", "ec": color, "lw": 0.7 * scene.line_width, "zorder": 1.5}
    return scene.finish(ax, [canvas.add_paths(ax, paths, "tessellation", **style)])


def plot_dual_graph(
    discs: UnionLike, *, window: WindowLike = None, color: Any = ACCENT, ax: Axes | None = None
) -> Axes:
    """Draw the dual graph: the centres of the discs with a cell, joined where cells meet.

    Parameters
    ----------
    discs, window, ax
        As for `plot_union`.
    color : matplotlib colour, optional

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
    scene, color = Scene(discs, window), canvas.checked_color(color)
    edges, centers = scene.union.cell_edges(), scene.union.discs.centers
    paths = canvas.segment_paths(centers[edges["disc"]], centers[edges["other"]])
    nodes = np.unique(np.concatenate([edges["disc"], edges["other"], scene.union.arcs()["disc"]]))
    ax, width = canvas.axes_or_new(ax), scene.line_width
    links = canvas.add_paths(ax, paths, "dual-graph", fc="none", ec=color, lw=width, zorder=2)
    x, y = centers[nodes].T
    dots = Line2D(x, y, ls="none", marker="o", color=color, ms=4 * width, mew=0, gid="nodes")
    return scene.finish(ax, [links, ax.add_artist(dots)])  # add_line would widen a torus's view
