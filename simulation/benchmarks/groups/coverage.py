"""Measuring a union inside a window."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import discunion as du
from simulation.benchmarks.findings import Figure, Finding, Note, Times
from simulation.benchmarks.measuring import Timed, interleave
from simulation.benchmarks.workloads import side_for, standard_discs


def in_polygon(quick: bool) -> Iterator[Finding]:
    """Coverage of a polygon with many vertices, beside the plain characteristics."""
    n, n_vertices = (1000, 100) if quick else (10**5, 1000)
    discs, window = standard_discs(n), _lobed_polygon(side_for(n), n_vertices)
    inside = Timed(du.coverage, discs, window)
    seconds = interleave({"plain": Timed(du.characteristics, discs), "inside": inside}, rounds=7)
    yield Times(f"characteristics, {n:,} discs", seconds["plain"])
    yield Times(f"coverage, {n_vertices:,} vertices", seconds["inside"])
    yield Figure("ratio of the times", seconds["inside"] / seconds["plain"])
    yield Note("the window", f"{window.area / side_for(n) ** 2:.0%} of the square")


def _lobed_polygon(side: float, n_vertices: int) -> Any:
    """Far from convex, with a ragged edge, and inside the square."""
    import shapely

    angle = np.linspace(0, 2 * np.pi, n_vertices, endpoint=False)
    ragged = np.random.default_rng(0).uniform(-0.01, 0.01, n_vertices)
    reach = side * (0.44 + 0.05 * np.sin(9 * angle) + ragged)
    return shapely.Polygon(side / 2 + (reach * [np.cos(angle), np.sin(angle)]).T)


ROWS = {"coverage": in_polygon}
