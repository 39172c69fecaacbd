"""Measuring a whole union at once."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import discunion as du
from simulation.benchmarks.findings import Figure, Finding, Note, Times
from simulation.benchmarks.measuring import Timed, interleave, peak_megabytes
from simulation.benchmarks.workloads import standard_discs


def against_peers(quick: bool) -> Iterator[Finding]:
    """All characteristics of the standard workload, beside shapely and Qhull."""
    discs = standard_discs(1000 if quick else 10**5)
    ours, polygons = Timed(du.characteristics, discs), Timed(_shapely_union, discs)
    trials = {"discunion": ours, "shapely": polygons, "ConvexHull": Timed(_lifted_hull, discs)}
    seconds = interleave(trials, rounds=3)
    for name in trials:
        yield Times(f"{name}, {len(discs):,} discs", seconds[name])
    for peer, target in ("shapely", 100), ("ConvexHull", 5):
        yield Figure(f"speed-up on {peer}", seconds[peer] / seconds["discunion"], at_least=target)
    yield Note("error of shapely", _errors(polygons.result, ours.result))
    yield Note("error of ConvexHull", "none to take: it triangulates, and measures nothing")


def scaling(quick: bool) -> Iterator[Finding]:
    """Time and memory for ten times the discs."""
    small, large = (10**3, 10**4) if quick else (10**5, 10**6)
    trials = {f"{n:,} discs": Timed(du.characteristics, standard_discs(n)) for n in (small, large)}
    seconds = interleave(trials, rounds=5)
    for name in trials:
        yield Times(name, seconds[name])
    fewer, more = seconds.values()
    yield Figure("ratio of the times", more / fewer, at_most=13)
    peak = peak_megabytes(_measure_standard, large)
    yield Figure(f"peak memory of a process, {large:,} discs", peak, " MB", at_most=600)


def _measure_standard(n: int) -> None:
    du.characteristics(standard_discs(n))


# The peers are imported where they are used, to keep them out of the peak memory.
def _shapely_union(discs: du.Discs) -> Any:
    import shapely

    centers = shapely.points(discs.centers)
    return shapely.union_all(shapely.buffer(centers, discs.radii, quad_segs=16))


def _lifted_hull(discs: du.Discs) -> Any:
    from scipy.spatial import ConvexHull

    centers = discs.centers - discs.centers.mean(axis=0)
    return ConvexHull(np.column_stack([centers, (centers**2).sum(axis=1) - discs.radii**2]))


def _errors(shape: Any, exact: du.Characteristics) -> str:
    import shapely

    parts = shapely.get_parts(shape)
    n_holes = shapely.get_num_interior_rings(parts).sum()
    return (
        f"area {shape.area / exact.area - 1:+.1e}, "
        f"perimeter {shape.length / exact.perimeter - 1:+.1e} (relative); "
        f"{len(parts):,} components for {exact.n_components:,}, "
        f"{n_holes:,} holes for {exact.n_holes:,}"
    )


ROWS = {"characteristics": against_peers, "scaling": scaling}
