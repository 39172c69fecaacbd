"""A grid of cells that finds the items near a place, in the plane or on a torus."""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Record, Records, inlined, record_type
from discunion.windows import Torus, Window

_MARKS = dict.fromkeys(["local_radius", "mark", "angle"], np.float64)
# An item in the doubly linked list of its cell.
NODE = record_type(x=np.float64, y=np.float64, **_MARKS, next=np.int32, previous=np.int32)
# An item as seen from a place: by the shortest way, on a torus.
NEIGHBOUR = record_type(
    dx=np.float64, dy=np.float64, distance_squared=np.float64, **_MARKS, slot=np.int64
)
_AXIS = record_type(
    low=np.float64,
    length=np.float64,
    cells_per_unit=np.float64,
    span=np.float64,  # the reach in cells, with a margin for rounding
    n_cells=np.int64,
)
_LAYOUT = record_type(x=_AXIS, y=_AXIS, reach_squared=np.float64, wraps=np.bool_)
_SLOTS_PER_CELL = 2
_MARGIN = 1e-6


class Grid(NamedTuple):
    """Nodes by slot, the first slot in each cell, and room for the answer to a query."""

    nodes: Records
    heads: Integers
    found: Records
    layout: Records


def new_grid(window: Window, reach: float, capacity: int) -> Grid:
    """An empty grid with `capacity` slots, for queries out to `reach`, which may be infinite."""
    xmin, ymin, xmax, ymax = window.bounds
    width, height, n_cells = xmax - xmin, ymax - ymin, capacity / _SLOTS_PER_CELL + 1
    side = max(reach, math.sqrt(width * height / n_cells), max(width, height) / n_cells)
    x, y = _axis(xmin, width, side, reach), _axis(ymin, height, side, reach)
    layout = np.array([(x, y, reach * reach, isinstance(window, Torus))], _LAYOUT)
    heads = np.full(layout["x"]["n_cells"][0] * layout["y"]["n_cells"][0], NONE, np.int32)
    return Grid(np.empty(capacity, NODE), heads, np.empty(capacity, NEIGHBOUR), layout)


def _axis(low: float, length: float, side: float, reach: float) -> tuple[float, ...]:
    n_cells = max(int(length / side), 1)
    return low, length, n_cells / length, min(reach / length, 1) * n_cells + _MARGIN, n_cells


@inlined
def load(grid: Grid, slot: int, item: Record) -> Record:
    """Copy `item` to the node of a free slot, and return that. Queries do not find it yet."""
    node = grid.nodes[slot]
    node.x, node.y, node.local_radius = item.x, item.y, item.local_radius
    node.mark, node.angle = item.mark, item.angle
    return node


@inlined
def link(grid: Grid, slot: int) -> None:
    """Let queries find the loaded `slot`."""
    node = grid.nodes[slot]
    cell = _cell(grid.layout[0], node)
    node.previous, node.next = NONE, grid.heads[cell]
    if node.next != NONE:
        grid.nodes[node.next].previous = slot
    grid.heads[cell] = slot


@inlined
def unlink(grid: Grid, slot: int) -> None:
    """Free `slot`."""
    node = grid.nodes[slot]
    if node.previous == NONE:
        grid.heads[_cell(grid.layout[0], node)] = node.next
    else:
        grid.nodes[node.previous].next = node.next
    if node.next != NONE:
        grid.nodes[node.next].previous = node.previous


@inlined
def find_neighbours(grid: Grid, slot: int) -> int:
    """List in `found` the other items within reach of the loaded `slot`. Returns how many."""
    layout, center, n_found = grid.layout[0], grid.nodes[slot], 0
    first_column, last_column = _cells_in_reach(layout.x, center.x, layout.wraps)
    first_row, last_row = _cells_in_reach(layout.y, center.y, layout.wraps)
    for row in range(first_row, last_row + 1):
        row_start = _wrapped(layout.y, row) * layout.x.n_cells
        for column in range(first_column, last_column + 1):
            other = grid.heads[row_start + _wrapped(layout.x, column)]
            while other != NONE:
                # Written in any case and kept or not, since the branch could not be predicted.
                found = grid.found[n_found]
                _describe(layout, center, grid.nodes[other], found)
                found.slot = other
                n_found += (found.distance_squared <= layout.reach_squared) & (other != slot)
                other = grid.nodes[other].next
    return n_found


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
def _cells_in_reach(axis: Record, coordinate: float, wraps: bool) -> tuple[int, int]:
    position = (coordinate - axis.low) * axis.cells_per_unit
    if not wraps:
        last = axis.n_cells - 1
        return min(max(int(position - axis.span), 0), last), min(int(position + axis.span), last)
    first, last = math.floor(position - axis.span), math.floor(position + axis.span)
    return (first, last) if last - first < axis.n_cells else (0, axis.n_cells - 1)


@inlined
def _wrapped(axis: Record, cell: int) -> int:
    return cell + axis.n_cells * (int(cell < 0) - int(cell >= axis.n_cells))


@inlined
def _cell(layout: Record, node: Record) -> int:
    return _index(layout.y, node.y) * layout.x.n_cells + _index(layout.x, node.x)


@inlined
def _index(axis: Record, coordinate: float) -> int:
    return min(int((coordinate - axis.low) * axis.cells_per_unit), axis.n_cells - 1)
