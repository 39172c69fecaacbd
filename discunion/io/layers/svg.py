"""Writing the union as an SVG drawing with true arcs."""

from collections.abc import Iterator
from itertools import pairwise
from typing import IO

import numpy as np

from discunion.errors import InputError
from discunion.geometry.disc_union import DiscUnion, as_union
from discunion.geometry.shapes.boundary import quarters, subdivide
from discunion.geometry.shapes.power_cells import Table
from discunion.io.atomic import PathLike
from discunion.io.suffixes import check_suffix
from discunion.io.write import write_text
from discunion.patterns.discs import DiscsLike

_SIZE = 1000.0  # of the union's longer side
_PADDING = 10.0


def write_svg(discs: DiscUnion | DiscsLike, path: PathLike | IO[str]) -> None:
    """Write the union as an SVG file, with a path of circular arcs for each component.

    Viewers compute in single precision, which cannot hold map coordinates. So the union is moved
    and scaled to 1000 units, with y upwards, and the file's description says how to undo that.

    Parameters
    ----------
    discs : DiscUnion, Discs or array_like, shape (n, 3)
    path : path, "-" or open text file
        As for `write_table`.

    Examples
    --------
    >>> write_svg([(0, 0, 1)], "-")
    <svg xmlns="http://www.w3.org/2000/svg" viewBox="-10 -10 1020 1020">
    <desc>The point (u, v) stands for x = -1.0 + 0.002 u, y = 1.0 - 0.002 v.</desc>
    ...
    </svg>
    """
    check_suffix(path, "SVG")
    union = as_union(discs)
    if union.torus is not None:
        raise InputError("write_svg is for the plane; draw a union on a torus with plot_union")
    write_text(_chunks(union.arcs(), union.curve_table()), path)


def _chunks(arcs: Table, curves: Table) -> Iterator[str]:
    x, y, radius = arcs["x"], arcs["y"], arcs["radius"]
    left = top = width = height = 0.0
    if len(x):
        left, top = float((x - radius).min()), float((y + radius).max())
        width, height = float((x - left + radius).max()), float((top - y + radius).max())
    unit = max(width, height) / _SIZE or 1.0
    box = -_PADDING, -_PADDING, width / unit + 2 * _PADDING, height / unit + 2 * _PADDING
    yield '<svg xmlns="http://www.w3.org/2000/svg" viewBox="{:g} {:g} {:g} {:g}">\n'.format(*box)
    yield f"<desc>The point (u, v) stands for x = {left} + {unit} u, y = {top} - {unit} v.</desc>\n"
    if len(x):
        drawn = arcs | {"x": (x - left) / unit, "y": (top - y) / unit, "radius": radius / unit}
        stroke = min(1.0, float(np.median(drawn["radius"])) / 10)
        yield f'<g fill="#c6dbef" stroke="#08519c" stroke-width="{stroke:.3g}" '
        yield 'stroke-linejoin="round">\n'
        yield from _paths(drawn, curves)
        yield "</g>\n"
    yield "</svg>\n"


def _paths(arcs: Table, curves: Table) -> Iterator[str]:
    # SVG finds a centre from the two ends, which is ill-conditioned near a half or a whole circle.
    arc, angle = subdivide(arcs, quarters(arcs))
    angle += arcs["start"][arc]
    curve, radius = arcs["curve"][arc], arcs["radius"][arc]
    x, y = arcs["x"][arc] + radius * np.cos(angle), arcs["y"][arc] - radius * np.sin(angle)
    first = np.searchsorted(curve, np.arange(len(curves["is_hole"]) + 1)).tolist()
    pieces = np.column_stack([radius, x, y])
    for index, (start, stop) in enumerate(pairwise(first)):
        if not curves["is_hole"][index]:
            yield '"/>\n' if index else ""
            yield f'<path id="component-{curves["component"][index]}" d="'
        yield _closed_curve(pieces[start:stop].tolist())
    yield '"/>\n'


def _closed_curve(pieces: list[list[float]]) -> str:
    """Path data for arcs that are each given by their radius and the point where they start."""
    steps = (
        f"A{r:.12g} {r:.12g} 0 0 0 {x:.12g} {y:.12g}\n"
        for (r, _, _), (_, x, y) in pairwise([*pieces, pieces[0]])
    )
    _, x, y = pieces[0]
    return f"M{x:.12g} {y:.12g}{''.join(steps)}Z"
