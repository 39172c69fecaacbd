"""The public functions by tiles, against themselves with none; and how discs are dealt to tiles."""

import threading
from contextlib import contextmanager
from functools import partial

import numpy as np
import pytest
import shapely

import discunion as du
from discunion._parallel.threads import map_threads
from discunion.geometry import measuring
from discunion.geometry.tiles import cover, totals
from discunion.geometry.tiles.layout import dealt, planned, sample_of
from discunion.geometry.tiles.tile import PLANE, TILE_SIZE, rows_of
from discunion.geometry.topology.build import build_union, measure
from simulation.benchmarks.arrangements import ARRANGEMENTS
from simulation.benchmarks.workloads import lobed_polygon, standard_discs
from tests.geometry.helpers import assert_same
from tests.geometry.tiles.scenes import NAMES, scene

thorough = pytest.mark.thorough
WINDOWS = [
    du.Rectangle(2, 4, 96, 84),
    du.Circle(50, 50, 47),
    lobed_polygon(100, 15) - shapely.box(40, 40, 52, 58),
    du.Torus(0, 0, 96, 100),
]
PLOTS = [
    *(du.Rectangle(x, y, x + 12, y + 12) for x in range(-12, 108, 12) for y in range(0, 96, 12)),
    *WINDOWS[:3],
    du.Circle(30, 30, 2),
]


@contextmanager
def small_tiles(size=150):
    """Yields a list that grows by one for each tile that is measured."""
    measured = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(measuring, "UNTILED", size)
        patch.setattr(measuring, "Totals", partial(totals.Totals, tile_size=size))
        patch.setattr(cover, "TILE_SIZE", size // 2)
        for gauge in totals.Totals, cover.WindowCover, cover.PlotCover:

            def share(self, tile, original=gauge.share):
                measured.append(threading.current_thread())
                return original(self, tile)

            patch.setattr(gauge, "share", share)
        yield measured


def in_small_tiles(function, *arguments, size=150, **options):
    with small_tiles(size) as measured:
        found = function(*arguments, **options)
    assert len(measured) >= 4
    return found


@pytest.mark.parametrize("name", NAMES)
def test_characteristics(name):
    assert_same(in_small_tiles(du.characteristics, scene(name)), du.characteristics(scene(name)))


@thorough
@pytest.mark.parametrize("name", sorted({*NAMES} - {"giants", "lone giant"}))
def test_characteristics_on_a_torus(name):
    discs, torus = scene(name), WINDOWS[-1]
    assert_same(in_small_tiles(du.characteristics, discs, torus), du.characteristics(discs, torus))


@thorough
@pytest.mark.parametrize("name", NAMES)
def test_coverage(name):
    for window in WINDOWS:
        found = in_small_tiles(du.coverage, scene(name), window)
        expected = du.coverage(scene(name), window)
        assert tuple(found) == pytest.approx(tuple(expected), rel=1e-12, abs=0)
        assert (found.fraction == 1) == (expected.fraction == 1)


@thorough
@pytest.mark.parametrize("name", NAMES)
def test_coverage_table(name):
    found = in_small_tiles(du.coverage_table, scene(name), PLOTS)
    for column, expected in du.coverage_table(scene(name), PLOTS).items():
        np.testing.assert_allclose(found[column], expected, rtol=1e-12, atol=1e-15)


@thorough
def test_a_disc_far_larger_than_the_window_costs_a_rounding_error_of_its_radius_for_each_tile():
    radius, others = 1e6, scene("sparse")
    discs = du.Discs([*others.centers, (radius + 90, 50)], [*others.radii, radius])
    for window in WINDOWS[:3]:
        with small_tiles() as measured:
            found = du.coverage(discs, window)
        expected, error = du.coverage(discs, window), len(measured) * np.spacing(radius)
        assert found.euler == expected.euler
        assert found.perimeter == pytest.approx(expected.perimeter, rel=0, abs=error)
        assert found.area == pytest.approx(expected.area, rel=0, abs=100 * error)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (du.characteristics, []),
        pytest.param(du.characteristics, WINDOWS[-1:], marks=thorough),
        pytest.param(du.coverage, WINDOWS[2:3], marks=thorough),
        pytest.param(du.coverage_table, [PLOTS], marks=thorough),
    ],
)
def test_no_bit_depends_on_the_jobs_or_the_order_of_the_rows(function, arguments):
    """A tile's discs are sorted by their centres, if it has more than 64, as real ones do."""
    lattice = scene("touching")
    for discs in scene("sparse"), lattice[np.unique(lattice.centers, True, axis=0)[1]]:
        shuffled = discs[np.random.default_rng(1).permutation(len(discs))]
        expected = in_small_tiles(function, discs, *arguments, size=400)
        for n_jobs in 1, 2, -1:
            found = in_small_tiles(function, shuffled, *arguments, size=400, n_jobs=n_jobs)
            np.testing.assert_equal(found, expected)


@thorough
def test_concentric_discs_in_another_order_differ_by_rounding_at_most():
    discs = scene("touching")
    found = in_small_tiles(du.coverage_table, discs[::-1], PLOTS)
    for column, expected in in_small_tiles(du.coverage_table, discs, PLOTS).items():
        np.testing.assert_allclose(found[column], expected, rtol=1e-14, atol=1e-15)


def test_jobs_are_other_threads():
    with small_tiles() as measured:
        du.characteristics(scene("sparse"), n_jobs=2)
    assert threading.current_thread() not in measured
    assert not any(thread.is_alive() for thread in measured)


@pytest.mark.parametrize("n_jobs", [0, 1.5, True, None, "2"])
def test_bad_jobs_are_refused_however_few_the_discs(n_jobs):
    window = du.Rectangle(0, 0, 1, 1)
    for call in (
        du.characteristics,
        partial(du.coverage, window=window),
        partial(du.coverage_table, plots=[window]),
    ):
        with pytest.raises(du.InputError, match=r"^n_jobs must be"):
            call([(0, 0, 1)], n_jobs=n_jobs)


def test_an_error_stops_the_threads():
    started = []

    def failing(i):
        started.append(i)
        return 1 / (i - 3)

    with pytest.raises(ZeroDivisionError):
        map_threads(failing, range(1000), 2)
    assert len(started) < 20


@thorough
def test_at_full_size():
    discs = standard_discs(10**5)
    found = du.characteristics(discs, n_jobs=2)
    assert_same(found, measure(build_union(discs)))
    union = du.DiscUnion(discs)
    assert union.characteristics == found
    assert union.characteristics is union.characteristics


@pytest.mark.parametrize("name", sorted(ARRANGEMENTS.keys() - {"1,000-fold overlap"}))
def test_tiles_are_even_and_share_few_discs(name):
    rows = rows_of(ARRANGEMENTS[name](200_000))
    sizes = list(map(len, dealt(planned(sample_of(rows, TILE_SIZE), PLANE), rows)))
    assert max(sizes) < 1.5 * TILE_SIZE
    assert sum(sizes) < 1.1 * len(rows)


def test_a_tile_is_dealt_just_the_discs_that_reach_it():
    """So many reach every tile that the list of pairs must grow."""
    rows = rows_of(scene("touching"))
    layout = planned(rows, PLANE)
    rows["r"][::3] = 200
    x, y, r = rows["x"], rows["y"], rows["r"]
    assert len(layout.boxes) > 8
    for box, indices in zip(layout.boxes, dealt(layout, rows), strict=True):
        reach = (
            (x - r <= box.xmax) & (x + r >= box.xmin) & (y - r <= box.ymax) & (y + r >= box.ymin)
        )
        assert indices.tolist() == np.flatnonzero(reach).tolist()


def test_discs_that_all_overlap_stay_in_one_tile():
    rows = rows_of(du.Discs(scene("sparse").centers, 200))
    assert planned(rows, PLANE).boxes == [PLANE]
