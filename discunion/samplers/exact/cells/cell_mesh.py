"""Equal cells on the window's bounding box, for the methods that update one cell at a time."""

from typing import Any, NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Floats, Integers
from discunion._jit import Records
from discunion.errors import InputError
from discunion.models.base.model import Model
from discunion.models.base.protocols import lack_of
from discunion.models.reference.items import new_items
from discunion.samplers.exact.method import instability


class Mesh(NamedTuple):
    """How many cells there are along x and along y. They are numbered row by row."""

    columns: int
    rows: int

    @property
    def n_cells(self) -> int:
        """All of them, in the window or not."""
        return self.columns * self.rows

    def items(self, model: Model, cells: Integers, across: Floats, up: Floats) -> Records:
        """Unmarked items at these shares of their cells. Outside the window the intensity is 0."""
        xmin, ymin, xmax, ymax = model.reference.window.bounds
        row, column = np.divmod(cells, self.columns)
        x = xmin + (column + across) / self.columns * (xmax - xmin)
        y = ymin + (row + up) / self.rows * (ymax - ymin)
        items, inside = new_items(x, y), model.reference.window._contains(x, y)
        if inside.all():
            return model.reference.located(items)
        items["log_thinning"] = -np.inf
        items[inside] = model.reference.located(new_items(x[inside], y[inside]))
        return items


def as_mesh(mesh: Any, most_cells: int) -> Mesh:
    """The mesh for the number of cells along each side, or for a pair of such numbers."""
    sides = mesh if isinstance(mesh, tuple | list) else (mesh, mesh)
    if len(sides) != 2:
        raise InputError(f"mesh must be one whole number or (columns, rows), not {mesh!r}")
    checked = Mesh(*(_checks.count("mesh", side, minimum=1) for side in sides))
    if checked.n_cells > most_cells:
        raise InputError(
            f"a mesh of {checked.columns:,} × {checked.rows:,} has more than "
            f"the limit of {most_cells:,} cells"
        )
    return checked


def log_box_mass(model: Model) -> float:
    """The log of the bound on the reference intensity, times the area that the cells cover."""
    xmin, ymin, xmax, ymax = model.reference.window.bounds
    return float(np.log([model.reference.intensity.bound, xmax - xmin, ymax - ymin]).sum())


def obstacle_to_cells(model: Model) -> str | None:
    """Why bounds on `model` cannot be updated cell by cell."""
    if model.reference.counts is not None:
        return "its distribution of counts ties every cell to all the others"
    return instability(model) or lack_of(model.coupling)
