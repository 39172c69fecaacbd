"""A density that is constant on each of some polygons, with a grid to find its edges.

Ties are broken as in `clipping.incidence`: a point is taken to lie at (x + ε, y + ε²).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import Record, Records, inlined, kernel, record_type
from discunion.geometry.arithmetic.predicates import orientation
from discunion.geometry.clipping.box_search import boxes_on_segments
from discunion.geometry.clipping.outline import Outline
from discunion.windows import Window

# With x first, numba would take longer records for subtypes of this one in `orientation`.
POINT = record_type(y=np.float64, x=np.float64)
# `jump` is the density on the left less that on the right, and (ux, uy) the unit direction.
EDGE = record_type(start=POINT, end=POINT, ux=np.float64, uy=np.float64, jump=np.float64)
# A cell lists, from `first` to `stop`, the edges within reach of any of its points.
_CELL = record_type(center=POINT, density=np.float64, first=np.int64, stop=np.int64)
_LAYOUT = record_type(
    xmin=np.float64, ymin=np.float64, side=np.float64, n_columns=np.int64, n_rows=np.int64
)
_CELLS_PER_EDGE, _FEWEST_CELLS, _MOST_CELLS = 16, 2**10, 2**18
_MARGIN = 1 + 2.0**-20


class Density(NamedTuple):
    """The edges, and a grid whose cells index them through `listed`. It is only read."""

    edges: Records
    listed: Integers
    cells: Records
    layout: Records


def new_density(
    pieces: Sequence[tuple[Window, float]], window: Window, reach: float, background: float = 0.0
) -> Density:
    """The sum of `background` and each piece's density, for discs centred in `window`.

    Their radii are at most `reach`.
    """
    outlines = [(Outline(piece), density) for piece, density in pieces]
    edges = np.concatenate([np.empty(0, EDGE), *(_edges(*outline) for outline in outlines)])
    layout, centers = _lay_out(window, reach, len(edges))
    cells = np.zeros(centers.shape[1], _CELL)
    cells["center"]["x"], cells["center"]["y"] = centers
    cells["density"] = background
    for outline, density in outlines:
        low, high = np.reshape(outline.window.bounds, (2, 2, 1))
        boxed = np.flatnonzero(((low <= centers) & (centers <= high)).all(axis=0))
        cells["density"][boxed[outline.contains(centers[:, boxed])]] += density

    half = (layout["side"][0] / 2 + reach) * _MARGIN + 4 * np.spacing(abs(centers))
    ends = (np.array([edges[end]["x"], edges[end]["y"]]) for end in ("start", "end"))
    pairs = boxes_on_segments(centers - half, centers + half, *ends)
    edge, cell = np.concatenate([np.empty((2, 0), np.int64), *map(np.array, pairs)], axis=1)
    counts = np.bincount(cell, minlength=len(cells))
    cells["stop"] = np.cumsum(counts)
    cells["first"] = cells["stop"] - counts
    return Density(edges.view(EDGE), edge[np.argsort(cell, kind="stable")], cells, layout)


def _edges(outline: Outline, density: float) -> Records:
    edges = np.empty(len(outline.length), EDGE)
    edges["start"]["x"], edges["start"]["y"] = outline.start
    edges["end"]["x"], edges["end"]["y"] = outline.end
    edges["ux"], edges["uy"] = (outline.end - outline.start) / outline.length
    edges["jump"] = density
    return edges


def _lay_out(window: Window, reach: float, n_edges: int) -> tuple[Records, Floats]:
    xmin, ymin, xmax, ymax = window.bounds
    width, height = xmax - xmin, ymax - ymin
    n_cells = min(max(_CELLS_PER_EDGE * n_edges, _FEWEST_CELLS), _MOST_CELLS)
    side = max(reach / 2, math.sqrt(width * height / n_cells), max(width, height) / n_cells)
    n_columns, n_rows = math.ceil(width / side), math.ceil(height / side)
    rows, columns = np.divmod(np.arange(n_columns * n_rows), n_columns)
    centers = np.array([xmin + (columns + 0.5) * side, ymin + (rows + 0.5) * side])
    return np.array([(xmin, ymin, side, n_columns, n_rows)], _LAYOUT), centers


@inlined(negative_indices=False)
def cell_at(density: Density, point: Record) -> Record:
    """The cell of a point of the window."""
    layout = density.layout[0]
    column = min(max(int((point.x - layout.xmin) / layout.side), 0), layout.n_columns - 1)
    row = min(max(int((point.y - layout.ymin) / layout.side), 0), layout.n_rows - 1)
    return density.cells[row * layout.n_columns + column]


@inlined
def rise(scratch: Records, edge: Record, source: Record, point: Record, point_side: float) -> float:
    """What `edge` adds to the density on the way from `source` to a point on that side of it."""
    if side(scratch, edge.start, edge.end, source, nudge=1.0) == point_side:
        return 0.0
    start_side = side(scratch, source, point, edge.start, nudge=-1.0)
    crossed = start_side != side(scratch, source, point, edge.end, nudge=-1.0)
    return point_side * edge.jump if crossed else 0.0


@kernel
def side(scratch: Records, start: Record, end: Record, point: Record, nudge: float) -> float:
    """1 if point + nudge·(ε, ε²) is left of the line, and −1 if it is right."""
    turn = orientation(scratch, start, end, point)
    if turn == 0:
        turn = nudge * (start.y - end.y if start.y != end.y else end.x - start.x)
    return math.copysign(1.0, turn)
