"""Shades for the places that several discs cover."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.patches import Patch
from matplotlib.path import Path

from discunion import _checks
from discunion._jit import Records
from discunion.geometry.overlay.stack import shallow_arcs, stacked
from discunion.geometry.shapes.boundary import cycles
from discunion.patterns.discs import Discs
from discunion.plot import canvas
from discunion.plot.bezier import curves_path

_MOST_SHADES = 12


def checked_depth(depth: Any) -> int:
    """`depth`, if the eye can tell so many shades apart."""
    if (depth := _checks.count("depth", depth, minimum=1)) > _MOST_SHADES:
        raise _checks.refusal("depth", f"must be at most {_MOST_SHADES}, not {depth}")
    return depth


def draw_depths(ax: Axes, discs: Discs, depth: int, color: Any) -> Artist:
    """Fill what is covered twice or more, over a union in `color`, and add a legend."""
    stack = stacked([discs], depth)
    arcs = shallow_arcs(stack)[0]
    outside, inside = arcs["depth"], arcs["depth"] + stack.weights[arcs["disc"]]
    levels = (arcs[(outside < k) & (k <= inside)] for k in range(2, depth + 1))
    paths = [_outline(stack.discs[level["disc"]], level) for level in levels]
    *rgb, alpha = to_rgba(color)
    # The fills lie on each other, so only opaque ones match the legend.
    shades = np.linspace(1 - alpha * (1 - np.array(rgb)), to_rgb(canvas.INK), depth)
    labels = [*map(str, range(1, depth)), f"{depth} or more"]
    keys = [Patch(fc=shade, ec=canvas.INK, lw=0.5) for shade in shades]
    ax.legend(keys, labels, title="Discs", loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return canvas.add_paths(ax, paths, "depth", fc=shades[1:], lw=0)


def _outline(discs: Records, arcs: Records) -> Path:
    """Join each arc to one that starts where it ends. For a fill it does not matter which."""
    x, y = (discs[name] - discs[name][:1] for name in "xy")
    # Seen from a direction that no lattice has, the starts and the ends come in the same order.
    starts, ends = (
        np.argsort(x * math.cos(1) + y * math.sin(1) + discs["r"] * np.cos(angle - 1))
        for angle in (arcs["start"], arcs["start"] + arcs["sweep"])
    )
    rows, curve = cycles(starts[np.argsort(ends)], np.arange(len(arcs)))
    table = {"curve": curve, "x": discs["x"], "y": discs["y"], "radius": discs["r"]}
    table |= {"start": arcs["start"], "sweep": arcs["sweep"]}
    return curves_path({name: table[name][rows] for name in table}, np.ones(len(arcs), bool))
