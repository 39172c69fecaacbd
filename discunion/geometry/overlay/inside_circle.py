"""Area, perimeter and Euler characteristic of a union inside a circle."""

import numpy as np

from discunion.geometry.clipping.inside_outline import near_box
from discunion.geometry.overlay.areas import areas_in_plots
from discunion.geometry.overlay.borders import window_borders
from discunion.geometry.overlay.stack import union_stack
from discunion.geometry.topology.build import build_union, measure
from discunion.patterns.discs import Discs
from discunion.windows import Circle


def measure_in_circle(discs: Discs, circle: Circle) -> tuple[float, float, int]:
    """Measure the part of the union that is in the closed circle."""
    discs = near_box(discs, circle.bounds)
    union = build_union(discs)
    areas, lengths = areas_in_plots(*union_stack(union), window_borders(circle))
    # The window is one more disc, and χ(U ∩ W) = χ(U) + χ(W) − χ(U ∪ W).
    rows = np.vstack([discs, (circle.x, circle.y, circle.radius)])
    joined = build_union(Discs(rows[:, :2], rows[:, 2]))
    return float(areas[0, 1]), float(lengths[0]), measure(union).euler + 1 - measure(joined).euler
