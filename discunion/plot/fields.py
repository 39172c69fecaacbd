"""Rasters, and the pictures of a fit's residuals."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from discunion._checks import Columns
from discunion.patterns.raster import Raster
from discunion.plot import canvas
from discunion.plot.image import sampled
from discunion.windows import Window

_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
_MOST_LABELS = 20


def draw_raster(
    raster: Raster, ax: Axes | None, label: str = "", window: Window | None = None, **style: Any
) -> Axes:
    """The pixels, with a colour bar. `style` is for `imshow`."""
    ax, (xmin, ymin, xmax, ymax) = canvas.axes_or_new(ax), raster.window.bounds
    if classes := raster.classes:
        palette = colormaps["tab10" if len(classes) <= 10 else "tab20"]
        colours = ListedColormap(palette(np.arange(len(classes)) % palette.N))
        style = {"cmap": colours, "vmin": -0.5, "vmax": len(classes) - 0.5} | style
    values = raster.values[np.ix_(*map(sampled, raster.shape))]
    style = {"interpolation": "nearest", "origin": "upper", "gid": "raster"} | style
    layer = ax.imshow(values, extent=(xmin, xmax, ymin, ymax), **style)
    # As an inset, the bar is as high as the map, whatever shape that has.
    bar = ax.figure.colorbar(layer, cax=ax.inset_axes((1.03, 0, 0.04, 1)))
    bar.set_label(label, **_PLAIN)
    if classes and len(classes) <= _MOST_LABELS:
        bar.set_ticks(range(len(classes)), labels=classes, **_PLAIN)
    return canvas.finish(ax, window, [layer], np.reshape(raster.window.bounds, (2, 2)))


def draw_residuals(raster: Raster, window: Window, label: str, ax: Axes | None) -> Axes:
    """A map that is white at 0."""
    largest = float(np.nanmax(np.abs(raster.values))) or 1.0
    return draw_raster(raster, ax, label, window, cmap="RdBu_r", vmin=-largest, vmax=largest)


def draw_lurking(curve: Columns, name: str, kind: str, ax: Axes | None) -> Axes:
    """The cumulative residual, over a band of two errors about 0."""
    ax, level, half = canvas.axes_or_new(ax), curve["level"], 2 * curve["error"]
    ax.fill_between(level, -half, half, color=canvas.FILL, linewidth=0, gid="band")
    ax.axhline(0, color=canvas.INK, linewidth=0.8, linestyle="--")
    ax.plot(level, curve["residual"], color=canvas.INK, gid="residual")
    ax.set_xlabel(name, **_PLAIN)
    ax.set_ylabel(f"cumulative {kind} residual")
    return ax
