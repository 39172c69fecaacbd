"""Measuring a union inside a window."""

import math
from collections.abc import Generator, Iterator
from typing import Any

import numpy as np
import shapely

import discunion as du
from discunion.geometry.overlay.gaps import Gaps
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


def by_plot(quick: bool) -> Iterator[Finding]:
    """Cover in a grid of plots, beside the plain characteristics and GeoPandas."""
    n = 1000 if quick else 10**5
    discs, plots = standard_discs(n), _grid(n)
    ours = Timed(du.coverage_table, discs, plots)
    giant = np.vstack([discs, (0, 0, side_for(n) / 2)])
    trials = {
        f"coverage_table, {len(plots):,} plots": ours,
        "with one giant disc": Timed(du.coverage_table, giant, plots),
        "with one giant plot": Timed(
            du.coverage_table, discs, [*plots, lobed_polygon(side_for(n), n // 10)]
        ),
    }
    larger = Timed(du.coverage_table, standard_discs(10 * n), _grid(10 * n))
    seconds = yield from _beside_characteristics(discs, trials, larger)
    try:
        import geopandas
    except ImportError:
        yield Note("GeoPandas", "skipped: it is not installed")
        return
    peer = Timed(_by_overlay, geopandas, discs, plots)
    yield Times("GeoPandas: buffer, dissolve, overlay", peer_seconds := peer())
    yield Figure("speed-up", peer_seconds / seconds)
    yield Note("its error in the area", f"{peer.result.sum() / ours.result['area'].sum() - 1:.2%}")


def by_depth(quick: bool) -> Iterator[Finding]:
    """Cover by depth, two layers and gaps, beside the plain characteristics."""
    n = 1000 if quick else 10**5
    discs, window = standard_discs(n), du.Rectangle(0, 0, side_for(n), side_for(n))
    trials = {
        "depths up to 4": Timed(du.coverage_by_depth, discs),
        "in a square": Timed(du.coverage_by_depth, discs, window),
        "with one giant disc": Timed(
            du.coverage_by_depth, np.vstack([discs, (0, 0, side_for(n) / 2)])
        ),
        "with ten times the radii": Timed(du.coverage_by_depth, np.array(discs) * (1, 1, 10)),
        "overlap of two halves": Timed(du.overlap, discs[::2], discs[1::2]),
        "gaps in a square": Timed(Gaps, discs, window),
    }
    larger = Timed(du.coverage_by_depth, standard_discs(10 * n))
    yield from _beside_characteristics(discs, trials, larger)


def _beside_characteristics(
    discs: du.Discs, trials: dict[str, Timed], larger: Timed
) -> Generator[Finding, None, Any]:
    """Returns the seconds of the first trial, of which `larger` has ten times the data."""
    seconds = interleave({"plain": Timed(du.characteristics, discs), **trials, "larger": larger}, 5)
    first = seconds[next(iter(trials))]
    yield Times(f"characteristics, {len(discs):,} discs", seconds["plain"])
    yield Times(next(iter(trials)), first)
    for name in trials:
        yield Figure(f"{name}, over characteristics", seconds[name] / seconds["plain"])
    yield Figure("ten times the data", seconds["larger"] / first)
    return first


def _grid(n_discs: int) -> Any:
    """A square plot for about every ten discs."""
    lines = np.linspace(0, side_for(n_discs), round(math.sqrt(n_discs / 10)) + 1)
    return shapely.box(lines[:-1], lines[:-1, None], lines[1:], lines[1:, None]).ravel()


def _by_overlay(geopandas: Any, discs: du.Discs, plots: Any) -> Any:
    crowns = geopandas.GeoSeries(shapely.points(discs.centers)).buffer(discs.radii)
    # In parts, or else every plot would be cut from the whole canopy.
    canopy = geopandas.GeoDataFrame(geometry=crowns).dissolve().explode()
    layer = geopandas.GeoDataFrame({"plot": range(len(plots))}, geometry=plots)
    pieces = layer.overlay(canopy)
    return pieces.area.groupby(pieces["plot"]).sum()


def _cover_each(plots: Any, window: Any) -> list[Any]:
    return [du.coverage(discs, window) for discs in plots]


ROWS = {"coverage": in_polygon, "few-discs": of_few, "plots": by_plot, "depth": by_depth}
