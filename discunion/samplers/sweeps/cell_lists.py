"""Typed discs, sorted by cell.

A sweep replaces most of a pattern, so it sorts afresh rather than keep the models' linked grid up
to date. Neighbours then lie side by side in memory, and each query can have a reach of its own.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import Record, Records, inlined, kernel, record_type
from discunion.models.compiled.grid import cell_along
from discunion.windows import Torus, Window

DISC = record_type(x=np.float64, y=np.float64, radius=np.float64, type=np.int64)
# With `low` first, numba would warn that the grid's axis is a subtype of this, in `cell_along`.
_AXIS = record_type(length=np.float64, low=np.float64, cells_per_unit=np.float64, n_cells=np.int64)
_LAYOUT = record_type(x=_AXIS, y=_AXIS, wraps=np.bool_, radii_vary=np.bool_)
_RUN = record_type(first_cell=np.int64, stop_cell=np.int64)
_DISCS_PER_CELL = 2
_CROWDED_SIDE = 1.4  # in radii: under √2, so that equal discs in one cell all touch
_MARGIN = 1e-6  # of a cell, for rounding


class Cells(NamedTuple):
    """Cell c holds `discs[starts[c]:starts[c + 1]]`. `runs` is room for the answer to a query."""

    discs: Records
    starts: Integers
    runs: Records
    layout: Records


def new_cells(window: Window, capacity: int) -> Cells:
    """Room for `capacity` discs with centres in `window`."""
    xmin, ymin, xmax, ymax = window.bounds
    axes = (xmax - xmin, xmin, 0, 1), (ymax - ymin, ymin, 0, 1)
    layout = np.array([(*axes, isinstance(window, Torus), False)], _LAYOUT)
    n_cells = capacity // _DISCS_PER_CELL + 2
    runs = np.empty(2 * n_cells, _RUN)
    return Cells(np.empty(capacity, DISC), np.empty(n_cells + 2, np.int64), runs, layout)


@kernel
def sort_into(cells: Cells, discs: Records) -> None:
    """Let `cells` hold a copy of `discs`, and nothing else."""
    layout, starts = cells.layout[0], cells.starts
    _fit(layout, discs)
    for cell in range(n_cells(cells) + 2):
        starts[cell] = 0
    # A counting sort, shifted so that the cursors finish as the starts.
    for i in range(len(discs)):
        starts[_cell(layout, discs[i]) + 2] += 1
    for cell in range(n_cells(cells)):
        starts[cell + 2] += starts[cell + 1]
    for i in range(len(discs)):
        cursor = _cell(layout, discs[i]) + 1
        cells.discs[starts[cursor]] = discs[i]
        starts[cursor] += 1


@inlined
def n_cells(cells: Cells) -> int:
    """How many cells are in use."""
    return cells.layout[0].x.n_cells * cells.layout[0].y.n_cells


@kernel
def list_runs(cells: Cells, disc: Record, reach: float) -> int:
    """List in `runs` the cells that hold every centre within `reach`. Returns how many runs."""
    layout, n_runs = cells.layout[0], 0
    width, height = layout.x.n_cells, layout.y.n_cells
    left, right = _span(layout.x, disc.x, reach, layout.wraps)
    bottom, top = _span(layout.y, disc.y, reach, layout.wraps)
    for row in range(bottom, top + 1):
        offset = width * (row - height if row >= height else row)
        run = cells.runs[n_runs]
        run.first_cell, run.stop_cell = offset + left, offset + min(right + 1, width)
        n_runs += 1
        if right >= width:
            run = cells.runs[n_runs]
            run.first_cell, run.stop_cell = offset, offset + right + 1 - width
            n_runs += 1
    return n_runs


@inlined
def touch(cells: Cells, first: Record, second: Record) -> bool:
    """Whether two discs meet. One of radius 0 is no part of the union, so it meets none."""
    layout = cells.layout[0]
    dx, dy = abs(first.x - second.x), abs(first.y - second.y)
    if layout.wraps:
        dx, dy = min(dx, layout.x.length - dx), min(dy, layout.y.length - dy)
    reach = first.radius + second.radius
    return (dx * dx + dy * dy <= reach * reach) & (first.radius * second.radius > 0)


@inlined
def _fit(layout: Record, discs: Records) -> None:
    """Choose cells that hold a few discs each, unless they would be much smaller than a disc."""
    total, layout.radii_vary = 0.0, False
    for i in range(len(discs)):
        total += discs[i].radius
        layout.radii_vary |= discs[i].radius != discs[0].radius
    width, height, wanted = layout.x.length, layout.y.length, len(discs) // _DISCS_PER_CELL + 1
    sparse_side = max(math.sqrt(width * height / wanted), max(width, height) / wanted)
    crowded_side = _CROWDED_SIDE * total / max(len(discs), 1)
    _divide(layout.x, sparse_side, crowded_side)
    _divide(layout.y, sparse_side, crowded_side)


@inlined
def _divide(axis: Record, sparse_side: float, crowded_side: float) -> None:
    side = max(sparse_side, crowded_side / (1 + crowded_side / axis.length))
    axis.n_cells = max(int(axis.length / side), 1)
    axis.cells_per_unit = axis.n_cells / axis.length


@inlined
def _span(axis: Record, coordinate: float, reach: float, wraps: bool) -> tuple[int, int]:
    """The first and last cell within reach. On a torus the last may lie one lap further on."""
    n, position = axis.n_cells, (coordinate - axis.low) * axis.cells_per_unit
    span = min(reach * axis.cells_per_unit + _MARGIN, n)
    first, last = int(position - span + n) - n, int(position + span)
    if not wraps:
        return max(first, 0), min(last, n - 1)
    if last - first >= n:
        return 0, n - 1
    return (first + n, last + n) if first < 0 else (first, last)


@inlined
def _cell(layout: Record, disc: Record) -> int:
    return cell_along(layout.y, disc.y) * layout.x.n_cells + cell_along(layout.x, disc.x)
