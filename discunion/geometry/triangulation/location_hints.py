"""Point location by jump-and-walk: a grid remembers a vertex in each cell, to start a walk from."""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Record, Records, inlined, record_type
from discunion.geometry.triangulation.mesh import N_FRAME, gap

Bounds = tuple[float, float, float, float]

_SITES_PER_CELL = 3
_REACH = 8  # how many cells to look along a row when the point's own is empty
_GRID = record_type(
    xmin=np.float64,
    ymin=np.float64,
    cells_per_unit=np.float64,
    n_columns=np.int64,
    n_rows=np.int64,
    latest=np.int64,
)


class LocationHints(NamedTuple):
    """A vertex or NONE for each cell, and the layout of the cells."""

    vertices: Integers
    grid: Records


def new_hints(bounds: Bounds, n_sites: int) -> LocationHints:
    """An empty grid for about `n_sites` sites. Points outside `bounds` use its edge."""
    xmin, ymin, xmax, ymax = bounds
    width, height, n_cells = xmax - xmin, ymax - ymin, max(n_sites / _SITES_PER_CELL, 1)
    side = max(math.sqrt(width * height / n_cells), max(width, height) / n_cells) or 1.0
    n_columns, n_rows = int(width / side) + 1, int(height / side) + 1
    grid = np.array([(xmin, ymin, 1 / side, n_columns, n_rows, 0)], _GRID)
    return LocationHints(np.full(n_columns * n_rows, NONE, np.int32), grid)


@inlined(negative_indices=False)
def update(hints: LocationHints, sites: Records, site: int) -> None:
    """Take note of whether `site` is a vertex."""
    if site < N_FRAME:
        return
    grid = hints.grid[0]
    cell = _cell(grid, sites[site])
    if sites[site].edge != NONE:
        hints.vertices[cell] = grid.latest = site
        return
    if hints.vertices[cell] == site:
        hints.vertices[cell] = NONE
    if grid.latest == site:
        grid.latest = 0


@inlined(negative_indices=False)
def nearby_vertex(hints: LocationHints, sites: Records, site: int) -> int:
    """A vertex near `site`."""
    grid = hints.grid[0]
    cell = _cell(grid, sites[site])
    vertex = hints.vertices[cell]
    step = 1
    while vertex == NONE and step <= _REACH:
        left, right = max(cell - step, 0), min(cell + step, len(hints.vertices) - 1)
        vertex = max(hints.vertices[left], hints.vertices[right])
        step += 1
    # Data that arrives along a track is nearest to what came just before it.
    if vertex == NONE or gap(sites[site], sites[grid.latest]) < gap(sites[site], sites[vertex]):
        return grid.latest
    return vertex


@inlined(negative_indices=False)
def own_vertex(hints: LocationHints, point: Record) -> int:
    """The vertex that the cell of `point` remembers, or else that of the cell before, or NONE."""
    cell = _cell(hints.grid[0], point)
    vertex = hints.vertices[cell]
    return hints.vertices[max(cell - 1, 0)] if vertex == NONE else vertex


@inlined
def _cell(grid: Record, site: Record) -> int:
    column = min(max((site.x - grid.xmin) * grid.cells_per_unit, 0.0), grid.n_columns - 1.0)
    row = min(max((site.y - grid.ymin) * grid.cells_per_unit, 0.0), grid.n_rows - 1.0)
    return int(row) * grid.n_columns + int(column)
