"""Area, perimeter and Euler characteristic of a union inside a circle.

The window is one more disc, and each measure of U ∩ W is that of U and W less that of U ∪ W.
"""

import numpy as np

from discunion.geometry.clipping.filtered import sign
from discunion.geometry.clipping.incidence import inner_clearance
from discunion.geometry.clipping.inside_outline import near_box
from discunion.geometry.shapes.dual_edges import measure_dual_edges
from discunion.geometry.shapes.power_cells import cell_measures
from discunion.geometry.topology.build import build_union, measure
from discunion.patterns.discs import Discs
from discunion.windows import Circle


def measure_in_circle(discs: Discs, circle: Circle) -> tuple[float, float, int]:
    """Measure the part of the union that is in the closed circle."""
    own = np.array([[circle.x, circle.y, circle.radius]])
    discs = near_box(discs, circle.bounds)
    rows = np.array(discs)
    inner = sign(inner_clearance, rows.T, own.repeat(len(rows), axis=0).T)
    if ((inner <= 0) & (discs.radii >= circle.radius)).any():
        return circle.area, 0.0, 1
    rows = np.vstack([rows, own])
    union = build_union(Discs(rows[:, :2], rows[:, 2]))
    alone, joined = measure(build_union(discs)), measure(union)
    outside = cell_measures(union, measure_dual_edges(union.mesh, union.dual))[1][:-1].sum()
    area = min(max(alone.area + circle.area - joined.area, 0.0), circle.area)
    return area, max(float(alone.perimeter - outside), 0.0), alone.euler + 1 - joined.euler
