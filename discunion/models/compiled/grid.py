"""A grid of cells that finds the items near a place, in the plane or on a torus."""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Record, Records, inlined, prefetch, record_type
from discunion.windows import Torus, Window

_MARKS = dict.fromkeys(["local_radius", "mark", "angle"], np.float64)
_LINKS = dict.fromkeys(["next", "previous", "column", "row"], np.int32)
# An item in the doubly linked list of its cell.
NODE = record_type(x=np.float64, y=np.float64, **_MARKS, **_LINKS)
# An item as seen from a place: by the shortest way, on a torus.
NEIGHBOUR = record_type(
    dx=np.float64, dy=np.float64, distance_squared=np.float64, **_MARKS, slot=np.int64
)
_AXIS = record_type(
    low=np.float64,
    length=np.float64,
    cells_per_unit=np.float64,
    n_cells=np.int64,  # numbered from 1, between two that stay empty
    joins_ends=np.bool_,
)
_LAYOUT = record_type(x=_AXIS, y=_AXIS, reach_squared=np.float64, wraps=np.bool_)
DEPTHS = 3  # of `foresee`
_CELLS_PER_SLOT = 4
_MARGIN = 1 + 1e-6  # for rounding, so that whatever is within reach is in the next cell at most


class Grid(NamedTuple):
    """Nodes by slot, the first slot in each cell, and room for a query and its answer."""

    nodes: Records
    heads: Integers
    queue: Integers
    found: Records
    layout: Records


def new_grid(window: Window, reach: float, capacity: int) -> Grid:
    """An empty grid with `capacity` slots, for queries out to `reach`, which may be infinite."""
    xmin, ymin, xmax, ymax = window.bounds
    width, height, n_cells = xmax - xmin, ymax - ymin, _CELLS_PER_SLOT * capacity + 1
    side = max(reach * _MARGIN, math.sqrt(width * height / n_cells), max(width, height) / n_cells)
    n_columns, n_rows = max(int(width / side), 1), max(int(height / side), 1)
    wraps = isinstance(window, Torus)
    x, y = _axis(xmin, width, n_columns, wraps), _axis(ymin, height, n_rows, wraps)
    return Grid(
        np.empty(capacity, NODE),
        np.full((n_rows + 2, n_columns + 2), NONE, np.int32),
        np.empty(capacity + 1, np.int32),
        np.empty(capacity, NEIGHBOUR),
        np.array([(x, y, reach * reach, wraps)], _LAYOUT),
    )


def _axis(low: float, length: float, n_cells: int, wraps: bool) -> tuple[float, ...]:
    # With fewer than three cells, wrapping would only lead to the same ones again.
    return low, length, n_cells / length, n_cells, wraps and n_cells >= 3


@inlined(negative_indices=False)
def load(grid: Grid, slot: int, item: Record) -> Record:
    """Copy `item` to the node of a free slot, and return that. Queries do not find it yet."""
    node = grid.nodes[slot]
    node.x, node.y, node.local_radius = item.x, item.y, item.local_radius
    node.mark, node.angle = item.mark, item.angle
    node.column, node.row = _cell(grid.layout[0], item)
    return node


@inlined(negative_indices=False)
def link(grid: Grid, slot: int) -> None:
    """Let queries find the loaded `slot`."""
    node = grid.nodes[slot]
    heads = grid.heads[node.row]
    node.previous, node.next = NONE, heads[node.column]
    if node.next != NONE:
        grid.nodes[node.next].previous = slot
    heads[node.column] = slot


@inlined(negative_indices=False)
def unlink(grid: Grid, slot: int) -> None:
    """Free `slot`."""
    node = grid.nodes[slot]
    if node.previous == NONE:
        grid.heads[node.row][node.column] = node.next
    else:
        grid.nodes[node.previous].next = node.next
    if node.next != NONE:
        grid.nodes[node.next].previous = node.previous


@inlined(negative_indices=False)
def find_neighbours(grid: Grid, slot: int) -> int:
    """List in `found` the other items within reach of the loaded `slot`. Returns how many."""
    # The nine lists are walked together, through one queue, so that their reads from memory
    # overlap. Entries are written in any case and kept or not: no branch could be predicted.
    layout, center, queue = grid.layout[0], grid.nodes[slot], grid.queue
    n_queued, n_seen, n_found = 0, 0, 0
    columns = _around(layout.x, center.column)
    for row in _around(layout.y, center.row):
        heads = grid.heads[row]
        for column in columns:
            n_queued = _enqueue(queue, n_queued, heads[column])
    while n_seen < n_queued:
        other, found = queue[n_seen], grid.found[n_found]
        _describe(layout, center, grid.nodes[other], found)
        found.slot = other
        n_found += (found.distance_squared <= layout.reach_squared) & (other != slot)
        n_seen, n_queued = n_seen + 1, _enqueue(queue, n_queued, grid.nodes[other].next)
    return n_found


@inlined(negative_indices=False)
def foresee(grid: Grid, slot: int, item: Record, depth: int) -> bool:
    """Prefetch for a query at `item`: its cells, then their first nodes, then their second."""
    layout = grid.layout[0]
    column, own_row = _cell(layout, item)
    prefetch(grid.nodes, slot)
    for row in _around(layout.y, own_row):
        heads = grid.heads[row]
        for cell in _around(layout.x, column):
            if depth == 0:
                prefetch(heads, cell)
            elif depth == 1:
                prefetch(grid.nodes, heads[cell])
            else:
                prefetch(grid.nodes, grid.nodes[max(heads[cell], 0)].next)
    return depth + 1 < DEPTHS


@inlined(negative_indices=False)
def _enqueue(queue: Integers, n: int, slot: int) -> int:
    queue[n] = slot
    return n + (slot != NONE)


@inlined
def _describe(layout: Record, center: Record, node: Record, found: Record) -> None:
    dx, dy = node.x - center.x, node.y - center.y
    if layout.wraps:
        dx, dy = _shortest(layout.x, dx), _shortest(layout.y, dy)
    found.dx, found.dy, found.distance_squared = dx, dy, dx * dx + dy * dy
    found.local_radius, found.mark, found.angle = node.local_radius, node.mark, node.angle


@inlined
def _shortest(axis: Record, offset: float) -> float:
    return offset - math.copysign(axis.length, offset) if 2 * abs(offset) > axis.length else offset


@inlined
def _around(axis: Record, index: int) -> tuple[int, int, int]:
    before, after = index - 1, index + 1
    if axis.joins_ends:
        before += axis.n_cells * (before == 0)
        after -= axis.n_cells * (after > axis.n_cells)
    # numba loops only over a tuple of one type, and a node's index has 32 bits.
    return before, np.int64(index), after  # type: ignore[return-value]


@inlined
def _cell(layout: Record, item: Record) -> tuple[int, int]:
    return cell_along(layout.x, item.x) + 1, cell_along(layout.y, item.y) + 1


@inlined
def cell_along(axis: Record, coordinate: float) -> int:
    """The column or row of a coordinate, or the nearest one."""
    return min(max(int((coordinate - axis.low) * axis.cells_per_unit), 0), axis.n_cells - 1)
