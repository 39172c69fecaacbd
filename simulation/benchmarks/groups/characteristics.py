"""Measuring a whole union at once."""

from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

import numpy as np

import discunion as du
from simulation.benchmarks.arrangements import ARRANGEMENTS
from simulation.benchmarks.findings import Figure, Finding, Note, Skipped, Times
from simulation.benchmarks.measuring import Timed, interleave, peak_megabytes
from simulation.benchmarks.workloads import standard_discs


def against_peers(quick: bool) -> Iterator[Finding]:
    """All characteristics of the standard workload, beside shapely, Qhull and GUDHI."""
    discs = standard_discs(1000 if quick else 10**5)
    ours, polygons = Timed(du.characteristics, discs), Timed(shapely_union, discs)
    trials = {"discunion": ours, "shapely": polygons, "ConvexHull": Timed(lifted_hull, discs)}
    if has_gudhi := find_spec("gudhi") is not None:
        trials["GUDHI"] = Timed(_alpha_complex, discs)
    seconds = interleave(trials, rounds=3 if quick else 5)
    for name in trials:
        yield Times(f"{name}, {len(discs):,} discs", seconds[name])
    for peer in list(trials)[1:]:
        speed_up = seconds[peer] / seconds["discunion"]
        yield Figure(f"speed-up on {peer}", speed_up)
    yield Note("error of shapely", _polygon_errors(polygons.result, ours.result))
    yield Note("error of ConvexHull", "none to take: it triangulates, and measures nothing")
    if has_gudhi:
        yield Note("error of GUDHI", _betti_errors(trials["GUDHI"].result, ours.result))
    else:
        yield Skipped("GUDHI", "needs the Python package gudhi")


def hard_arrangements(quick: bool) -> Iterator[Finding]:
    """Ties, lines, clusters and giants, beside the standard workload."""
    n, rounds = (1000, 1) if quick else (10**5, 3)
    standard = Timed(du.characteristics, standard_discs(n))
    for name, arrange in ARRANGEMENTS.items():
        whole, quarter = (Timed(du.characteristics, arrange(size)) for size in (n, n // 4))
        seconds = interleave({"standard": standard, "whole": whole, "quarter": quarter}, rounds)
        yield Figure(name, seconds["whole"] / seconds["standard"])
        exponent = np.log(seconds["whole"] / seconds["quarter"]) / np.log(4)
        yield Figure(f"  power of n, from {n // 4:,} discs", exponent, "")


def million(quick: bool) -> Iterator[Finding]:
    """Time and memory for a million discs, beside a tenth as many."""
    yield from _tenfold(10**4 if quick else 10**6, rounds=5)


def ten_million(quick: bool) -> Iterator[Finding]:
    """Time and memory for ten million discs, beside a tenth as many."""
    yield from _tenfold(10**5 if quick else 10**7, rounds=3)


def _tenfold(large: int, rounds: int) -> Iterator[Finding]:
    sizes = large // 10, large
    trials = {f"{n:,} discs": Timed(du.characteristics, standard_discs(n)) for n in sizes}
    seconds = interleave(trials, rounds)
    for name in trials:
        yield Times(name, seconds[name])
    fewer, more = seconds.values()
    yield Figure("ratio of the times", more / fewer)
    peak = peak_megabytes(_measure_standard, large)
    yield Figure(f"peak memory of a process, {large:,} discs", peak, " MB")


def _measure_standard(n: int) -> None:
    du.characteristics(standard_discs(n))


# The peers are imported where they are used, to keep them out of the peak memory.
def shapely_union(discs: du.Discs) -> Any:
    """The union of polygons with 64 sides."""
    import shapely

    centers = shapely.points(discs.centers)
    return shapely.union_all(shapely.buffer(centers, discs.radii, quad_segs=16))


def lifted_hull(discs: du.Discs) -> Any:
    """The regular triangulation, as a convex hull in space."""
    from scipy.spatial import ConvexHull

    centers = discs.centers - discs.centers.mean(axis=0)
    return ConvexHull(np.column_stack([centers, (centers**2).sum(axis=1) - discs.radii**2]))


def _alpha_complex(discs: du.Discs) -> Any:
    """The dual complex alone. Its Betti numbers are taken afterwards, and not timed."""
    import gudhi

    triangulation = gudhi.AlphaComplex(points=discs.centers, weights=discs.radii**2)
    return triangulation.create_simplex_tree(max_alpha_square=0)


def _betti_errors(simplices: Any, exact: du.Characteristics) -> str:
    simplices.compute_persistence(persistence_dim_max=True)
    n_components, n_holes = simplices.betti_numbers()[:2]
    return f"{_counts(n_components, n_holes, exact)}; it gives no area or perimeter"


def _polygon_errors(shape: Any, exact: du.Characteristics) -> str:
    import shapely

    parts = shapely.get_parts(shape)
    n_holes = shapely.get_num_interior_rings(parts).sum()
    return (
        f"area {shape.area / exact.area - 1:+.1e}, "
        f"perimeter {shape.length / exact.perimeter - 1:+.1e} (relative); "
        f"{_counts(len(parts), n_holes, exact)}"
    )


def _counts(n_components: int, n_holes: int, exact: du.Characteristics) -> str:
    return (
        f"{n_components:,} components for {exact.n_components:,}, "
        f"{n_holes:,} holes for {exact.n_holes:,}"
    )


ROWS = {
    "characteristics": against_peers,
    "arrangements": hard_arrangements,
    "million": million,
    "ten-million": ten_million,
}
