"""The boundary of a union as matplotlib paths."""

import numpy as np
from matplotlib.path import Path

from discunion._checks import Booleans
from discunion.geometry.shapes.boundary import quarters, subdivide
from discunion.geometry.shapes.power_cells import Table

# Each piece of an arc is one cubic. The first of a curve opens it, and the last closes it.
_CODES = np.array([Path.MOVETO, *[Path.CURVE4] * 3, Path.CLOSEPOLY], Path.code_type)
_OPEN, _CLOSE = 0, -1


def curves_path(arcs: Table, chosen: Booleans) -> Path:
    """The `chosen` curves as one path. It strays from an arc by under 0.03% of the radius."""
    rows = chosen[arcs["curve"]]
    arcs = {name: column[rows] for name, column in arcs.items()}
    n_pieces = quarters(arcs)
    arc, offset = subdivide(arcs, n_pieces)
    sweep, center = (arcs["sweep"] / n_pieces)[arc], (arcs["x"] + 1j * arcs["y"])[arc]
    first = arcs["radius"][arc] * np.exp(1j * (arcs["start"][arc] + offset))
    last, handle = first * np.exp(1j * sweep), 4j / 3 * np.tan(sweep / 4)
    spokes = np.column_stack([first, first + handle * first, last - handle * last, last, last])

    used = np.ones(spokes.shape, bool)
    used[1:, _OPEN] = used[:-1, _CLOSE] = np.diff(arcs["curve"][arc]) != 0
    points = (center[:, None] + spokes)[used]
    codes = np.broadcast_to(_CODES, used.shape)[used]
    return Path(np.column_stack([points.real, points.imag]), codes)
