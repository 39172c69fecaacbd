"""Axes to draw on, and the paths that the pictures are made of."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import is_color_like
from matplotlib.path import Path
from matplotlib.ticker import AutoLocator

from discunion._checks import Floats
from discunion.errors import InputError
from discunion.windows import Circle, Torus, Window

INK, FILL, ACCENT = "#1f3a52", "#a9cbe8", "#c8402f"

_THINNEST_LINE, _THICKEST_LINE = 0.05, 0.9
_FONT_SIZES_PER_TICK, _DIGIT_WIDTH = 3, 0.64  # as matplotlib counts its space; in font sizes
_SEGMENTS_IN_A_PATH = 10_000  # Agg fails on a path that crosses too many pixels


def axes_or_new(ax: Axes | None) -> Axes:
    """`ax`, or the axes of a new pyplot figure."""
    if ax is None:
        import matplotlib.pyplot as plt

        return plt.subplots(layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    return ax


def checked_color(color: Any) -> Any:
    """`color`, if it is one."""
    if not is_color_like(color):
        raise InputError(f"color must be one matplotlib colour, not {color!r}")
    return color


def line_width(n_discs: int) -> float:
    """A width in points that leaves the picture of so many discs legible."""
    return float(np.clip(15 / np.sqrt(max(n_discs, 1)), _THINNEST_LINE, _THICKEST_LINE))


def add_paths(ax: Axes, paths: Sequence[Path], name: str, **style: Any) -> PathCollection:
    """Draw paths in data coordinates. `name` is their id, also in an SVG file."""
    if len(paths) == 1:  # matplotlib would find a lone path's extent, curve by curve in Python
        paths = [Path(np.empty((0, 2))), *paths]
    collection = PathCollection(paths, gid=name, joinstyle="round", snap=False, **style)
    ax.add_collection(collection, autolim=False)
    return collection


def wrapped(places: Floats, window: Window | None) -> Floats:
    """`places`, brought into the window if that is a torus."""
    if not isinstance(window, Torus):
        return places
    low, high = np.reshape(window.bounds, (2, 2))
    return places - np.floor((places - low) / (high - low)) * (high - low)


def finish(ax: Axes, window: Window | None, artists: Sequence[Artist], extent: Floats) -> Axes:
    """Outline the window, cut `artists` off at a torus's edge, and bring all into view."""
    if window is not None:
        outline = window_path(window)
        add_paths(ax, [outline], "window", fc="none", ec="black", lw=0.8, zorder=2.5)
        if isinstance(window, Torus):
            extent = extent[:0]
            for artist in artists:
                artist.set_clip_path(outline, ax.transData)
        extent = np.vstack([extent, np.reshape(window.bounds, (2, 2))])
    _frame(ax, extent)
    return ax


def window_path(window: Window) -> Path:
    """The window's edge."""
    if isinstance(window, Circle):
        return Path.circle((window.x, window.y), window.radius)
    return polygon_path(window._rings())


def _frame(ax: Axes, corners: Floats) -> None:
    """Widen the view to these points, with circles round."""
    ax.set_aspect("equal")
    ax.ticklabel_format(useOffset=False, scilimits=(-5, 8))
    space_ticks(ax)
    if len(corners):
        ax.update_datalim([corners.min(axis=0), corners.max(axis=0)])
        ax.autoscale_view()


def space_ticks(ax: Axes) -> None:
    """Keep long numbers along the x axis apart, unless the user has chosen its ticks."""
    if type(ax.xaxis.get_major_locator()) is AutoLocator:
        ax.xaxis.set_major_locator(_RoomyLocator())


class _RoomyLocator(AutoLocator):
    """Ticks with room for the digits of map coordinates. matplotlib allows for about four."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        axis: Any = self.axis
        room = axis.get_tick_space() * _FONT_SIZES_PER_TICK
        for n_bins in range(min(max(axis.get_tick_space(), 1), 9), 0, -1):
            self.set_params(nbins=n_bins, min_n_ticks=min(n_bins, 2))
            ticks = super().tick_values(vmin, vmax)
            step = ticks[1] - ticks[0]
            n_digits = max(map(len, axis.get_major_formatter().format_ticks(ticks)))
            if (n_digits + 1.5) * _DIGIT_WIDTH * abs(vmax - vmin) <= room * step:
                break
        return ticks


def segment_paths(starts: Floats, ends: Floats) -> list[Path]:
    """Straight segments, many to a path, since each path costs far more than a segment."""
    vertices = np.stack([starts, ends], axis=1).reshape(-1, 2)
    codes = np.tile([Path.MOVETO, Path.LINETO], len(starts))
    size = 2 * _SEGMENTS_IN_A_PATH
    return [Path(vertices[i : i + size], codes[i : i + size]) for i in range(0, len(codes), size)]


def polygon_path(rings: Sequence[Floats]) -> Path:
    """One path of closed rings."""
    closed = (Path(np.vstack([ring, ring[:1]]), closed=True) for ring in rings)
    return Path.make_compound_path(*closed)
