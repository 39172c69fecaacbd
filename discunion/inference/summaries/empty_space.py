"""The share of each eroded window that lies within its distance of a point."""

import numpy as np

from discunion._checks import Floats
from discunion.geometry.clipping.growing import areas_and_angles
from discunion.geometry.clipping.outline import Outline
from discunion.geometry.coverage import coverage
from discunion.geometry.periodic.period import in_one_period
from discunion.inference.summaries.erosion import Erosions
from discunion.patterns.discs import Discs
from discunion.windows import Torus, Window

_NEGLIGIBLE = 1e-7  # arcs of this angle in all bound less than 1e-14 of the squared radius


def empty_space(points: Floats, erosions: Erosions) -> Floats:
    """F at each distance; NaN where erosion leaves nothing."""
    distances, areas = erosions.distances, erosions.areas
    fractions, left = np.full(len(distances), np.nan), areas > 0
    if erosions.is_convex_polygon and left.any():
        fractions[left] = _in_convex(points, erosions.window, distances[left], areas[left])
        return fractions
    for i, window in enumerate(erosions.windows):
        if window is not None:
            fractions[i] = coverage(Discs(points, distances[i]), window).fraction
    return fractions


def _in_convex(points: Floats, window: Window, radii: Floats, areas: Floats) -> Floats:
    """All distances at once, which is many times faster than a `coverage` for each."""
    insets = radii
    if isinstance(window, Torus):
        copies, window = in_one_period(Discs(points, radii.max()), window)
        points, insets = copies.discs.centers, np.zeros(len(radii))
    covered, angles = areas_and_angles(points, radii, Outline(window), insets)
    fractions = np.clip(covered / areas, 0, 1)
    # Without a boundary it is all or nothing, and J must not divide by what rounding leaves.
    whole = (angles < _NEGLIGIBLE) & (abs(fractions - fractions.round()) < _NEGLIGIBLE)
    return np.where(whole, fractions.round(), fractions)
