"""Measuring a union inside a window."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import discunion as du
from simulation.benchmarks.findings import Figure, Finding, Note, Times
from simulation.benchmarks.measuring import Timed, interleave
from simulation.benchmarks.workloads import lobed_polygon, side_for, standard_discs


def in_polygon(quick: bool) -> Iterator[Finding]:
    """Coverage of a polygon with many vertices, beside the plain characteristics."""
    n, n_vertices = (1000, 100) if quick else (10**5, 1000)
    discs, window = standard_discs(n), lobed_polygon(side_for(n), n_vertices)
    inside = Timed(du.coverage, discs, window)
    seconds = interleave({"plain": Timed(du.characteristics, discs), "inside": inside}, rounds=7)
    yield Times(f"characteristics, {n:,} discs", seconds["plain"])
    yield Times(f"coverage, {n_vertices:,} vertices", seconds["inside"])
    yield Figure("ratio of the times", seconds["inside"] / seconds["plain"])
    yield Note("the window", f"{window.area / side_for(n) ** 2:.0%} of the square")


def of_few(quick: bool) -> Iterator[Finding]:
    """Coverage of a square by five discs, as for each of many small plots."""
    plots = np.random.default_rng(0).uniform((0, 0, 1), (10, 10, 3), (20 if quick else 1000, 5, 3))
    window, trials = du.Rectangle(0, 0, 10, 10), {}
    for name, each in ("arrays", plots), ("Discs", [du.Discs(p[:, :2], p[:, 2]) for p in plots]):
        trials[name] = Timed(_cover_each, each, window, per=len(plots))
    for name, seconds in interleave(trials, rounds=7).items():
        yield Times(f"five discs, as {name}", seconds)


def _cover_each(plots: Any, window: Any) -> list[Any]:
    return [du.coverage(discs, window) for discs in plots]


ROWS = {"coverage": in_polygon, "few-discs": of_few}
