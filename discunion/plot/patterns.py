"""Points, with a colour and a marker for each type, and line segments."""

from itertools import cycle, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.lines import Line2D

from discunion.geometry.reprojection import window_for
from discunion.patterns.discs import Discs
from discunion.patterns.points import PointsLike, as_points
from discunion.patterns.segments import SegmentsLike, as_segments
from discunion.plot import canvas
from discunion.plot.canvas import ACCENT, FILL, INK
from discunion.windows import Torus, WindowLike

# Their numbers are coprime, so that 35 types look different.
_COLORS = (INK, ACCENT, "#2a9d8f", "#e69f00", "#8e5ea2", "#56b4e9", "#7f7f7f")
_MARKERS = "o^sDv"
_LONGEST_LEGEND = 12


def plot_points(
    points: PointsLike, *, window: WindowLike = None, color: Any = None, ax: Axes | None = None
) -> Axes:
    """Draw points. Each type has its own marker and colour, and up to twelve have a legend.

    Parameters
    ----------
    points : Points or array_like, shape (n, 2)
    window, ax
        As for `plot_union`.
    color : matplotlib colour, optional
        One for all types.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import discunion as du
    >>> from matplotlib.figure import Figure
    >>> cells = du.Points([(0, 0), (1, 0), (1, 1)], ["on", "off", "on"])
    >>> ax = du.plot_points(cells, ax=Figure().subplots())
    >>> [text.get_text() for text in ax.get_legend().texts]
    ['off', 'on']
    """
    points = as_points(points)
    window = None if window is None else window_for(points, window)
    colors = _COLORS if color is None else [canvas.checked_color(color)]
    places = canvas.wrapped(points.locations, window)
    types = np.zeros(len(points)) if points.types is None else points.types
    ax, (labels, number) = canvas.axes_or_new(ax), np.unique(types, return_inverse=True)
    n_looks = len(_COLORS) * len(_MARKERS)  # types that look alike share a layer
    size = max(5 * canvas.line_width(len(points)), 0.6)
    layers = []
    for look, shade, marker in zip(
        range(min(len(labels), n_looks)), cycle(colors), cycle(_MARKERS)
    ):
        x, y = places[number % n_looks == look].T
        layers.append(
            Line2D(x, y, ls="none", marker=marker, color=shade, ms=size, mew=0, gid="points")
        )
        ax.add_artist(layers[-1])
    if points.types is not None and 0 < len(labels) <= _LONGEST_LEGEND:
        _add_legend(ax, layers, [str(label) for label in labels], 5 / size)
    return canvas.finish(ax, window, [], places)


def plot_segments(
    segments: SegmentsLike, *, window: WindowLike = None, color: Any = INK, ax: Axes | None = None
) -> Axes:
    """Draw line segments.

    Parameters
    ----------
    segments : Segments or array_like, shape (n, 4)
    window, ax
        As for `plot_union`.
    color : matplotlib colour, optional

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import discunion as du
    >>> from matplotlib.figure import Figure
    >>> du.plot_segments([(0, 0, 2, 0.5)], ax=Figure().subplots()).collections[0].get_gid()
    'segments'
    """
    segments = as_segments(segments)
    window = None if window is None else window_for(segments, window)
    style = {"ec": canvas.checked_color(color), "lw": 1.4 * canvas.line_width(len(segments))}
    ends = segments.endpoints
    if isinstance(window, Torus):
        ends += (canvas.wrapped(segments.centers, window) - segments.centers)[:, None]
        sides = np.ptp(np.reshape(window.bounds, (2, 2)), axis=0)
        ends = np.concatenate([ends + sides * shift for shift in product([0, -1, 1], repeat=2)])
    ax, paths = canvas.axes_or_new(ax), canvas.segment_paths(ends[:, 0], ends[:, 1])
    layer = canvas.add_paths(ax, paths, "segments", fc="none", **style)
    return canvas.finish(ax, window, [layer], ends.reshape(-1, 2))


def draw_discs(discs: Discs, ax: Axes) -> Axes:
    """Draw each disc by itself, for a glance that need not wait for the geometry to compile."""
    centers, radii, width = discs.centers, discs.radii, canvas.line_width(len(discs))
    place: dict[str, Any] = {"units": "xy", "offsets": centers, "offset_transform": ax.transData}
    circles = EllipseCollection(2 * radii, 2 * radii, 0, fc=(FILL, 0.6), ec=INK, lw=width, **place)
    ax.add_collection(circles, autolim=False)
    extent = np.vstack([centers - radii[:, None], centers + radii[:, None]])
    return canvas.finish(ax, None, [], extent)


def _add_legend(ax: Axes, layers: list[Line2D], labels: list[str], scale: float) -> None:
    # The labels come afterwards, since matplotlib would drop those that start with "_".
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "handletextpad": 0}
    legend = ax.legend(layers, ["type"] * len(layers), frameon=False, markerscale=scale, **place)
    for text, label in zip(legend.texts, labels, strict=True):
        text.set(text=label, parse_math=False, usetex=False)
