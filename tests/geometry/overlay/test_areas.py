"""Cover by plot, by depth and between two layers."""

import math

import geopandas
import numpy as np
import pytest
import shapely

import discunion as du
from tests.geometry.oracles.slabs import overlay
from tests.geometry.overlay.scenes import forest, scene

pytestmark = pytest.mark.thorough
PI = math.pi
SQUARE = du.Rectangle(0, 0, 40, 40)


def close(expected):
    return pytest.approx(expected, rel=1e-11, abs=1e-11)


@pytest.mark.parametrize("seed", range(72))
def test_against_the_oracle(seed):
    discs, shape, window = scene(seed)
    a, b = discs[::2], discs[1::2]
    for region, given in (None, None), (shape, window):
        areas, perimeter, _ = overlay(a, b, region)
        depths = [sum(areas[key] for key in areas if sum(key) >= k) for k in (1, 2, 3)]
        assert du.coverage_by_depth(discs, given, 3) == close(depths)
        both, only_a, only_b = (
            sum(areas[i, j] for i, j in areas if (i > 0, j > 0) == kind)
            for kind in ((True, True), (True, False), (False, True))
        )
        assert du.overlap(a, b, given) == close((both, depths[0], only_a, only_b))
    table = du.coverage_table(discs, [window])
    assert (table["area"][0], table["perimeter"][0]) == close((depths[0], perimeter))


@pytest.mark.parametrize("seed", range(3))
def test_depths_sum_to_the_areas_of_the_discs(seed):
    discs = forest(seed, side=8)
    own = PI * (discs.radii**2).sum()
    depths = du.coverage_by_depth(discs, max_depth=len(discs))
    assert depths.sum() == close(own)
    assert du.coverage_by_depth(discs) == close(depths[:4])  # most circles are dropped early
    assert du.coverage_by_depth(discs, du.Torus(0, 0, 5, 4), len(discs)).sum() == close(own)
    for window in du.Circle(1, 2, 5), shapely.Polygon([(0, -9), (9, 4), (-3, 6)]):
        inside = sum(du.coverage([disc], window).area for disc in np.array(discs))
        depths = du.coverage_by_depth(discs, window, len(discs))
        assert depths.sum() == close(inside)
        assert du.coverage_by_depth(discs, window) == close(depths[:4])


@pytest.mark.parametrize("seed", range(3))
def test_plots_that_tile_a_window_sum_to_its_coverage(seed):
    discs, seeds = forest(seed), shapely.multipoints(forest(seed + 9, 300).centers)
    cells = shapely.get_parts(shapely.voronoi_polygons(seeds)) & shapely.box(*SQUARE.bounds)
    cells = shapely.reverse(cells[~shapely.is_empty(cells)])
    table, whole = du.coverage_table(discs, cells), du.coverage(discs, SQUARE)
    assert (table["area"].sum(), table["perimeter"].sum()) == close((whole.area, whole.perimeter))
    assert table["fraction"][:20] == close([du.coverage(discs, c).fraction for c in cells[:20]])


def test_what_is_empty_or_full_is_exactly_so():
    discs = forest(0)
    assert du.overlap(discs, discs[::-1], SQUARE)[2:] == (0, 0)
    assert du.overlap(discs, discs[:99]).only_b == 0
    assert du.overlap(discs, [(1e9, 0, 1e8)]).intersection == 0
    assert du.overlap([(0, 0, 1e9)], [(0.1, 0.2, 1e-3)]).intersection == pytest.approx(PI * 1e-6)
    assert du.coverage_by_depth([(0, 0, 1)] * 3).tolist() == [PI, PI, PI, 0]
    assert du.coverage_by_depth([], SQUARE, 2).tolist() == [0, 0]
    plots = [shapely.Point(0.1, 0.3).buffer(1), du.Circle(0.1, 0, 0.7), du.Circle(99, 0, 1)]
    assert du.coverage_table([(0, 0, 9)], plots)["fraction"].tolist() == [1, 1, 0]
    assert du.coverage_table([], plots)["area"].tolist() == [0, 0, 0]
    assert du.coverage_table(discs, [])["area"].tolist() == []


def test_map_coordinates_do_no_harm():
    rows, shift = np.round(np.array(forest(1)) * 1024) / 1024, np.array([4e5, 6e6, 0])
    far = du.Rectangle(4e5, 6e6, 4e5 + 40, 6e6 + 40)
    assert du.coverage_by_depth(rows + shift, far) == close(du.coverage_by_depth(rows, SQUARE))
    apart = np.vstack([rows, rows + 1e4 * shift])
    assert du.coverage_by_depth(apart) == close(2 * du.coverage_by_depth(rows))


def test_a_layer_of_plots_keeps_its_columns_and_its_place():
    trees = du.Discs([(391_400, 5_817_850)], 5, crs=32633)
    boxes = [shapely.box(13.39, 52.49, 13.41, 52.51), shapely.box(13.5, 52.49, 13.51, 52.5)]
    plots = geopandas.GeoDataFrame({"id": ["a", "b"], "Area": [7, 8]}, geometry=boxes, crs=4326)
    with pytest.warns(du.InputWarning, match="reprojected"):
        table = du.coverage_table(trees, plots.set_index("id"))
    assert list(table) == ["id", "Area_2", "plot_area", "area", "fraction", "perimeter"]
    assert table["id"].tolist() == ["a", "b"]
    assert table["area"] == close([25 * PI, 0])


def test_round_plots_in_degrees_follow_the_discs():
    stems = geopandas.GeoDataFrame({"radius_m": [5]}, geometry=[shapely.Point(13, 52)], crs=4326)
    with pytest.warns(du.InputWarning):
        trees = du.Discs(stems)
    table = du.coverage_table(trees, [du.Circle(13, 52, 10), du.Circle(13.01, 52, 10)])
    assert table["fraction"] == pytest.approx([0.25, 0])


@pytest.mark.parametrize(
    ("plots", "fault"),
    [
        ("plots.gpkg", "must be a GeoDataFrame"),
        ([SQUARE, None], "plot 1 has no geometry"),
        ([shapely.Point(0, 0)], "plot 0 is a Point"),
        ([du.Torus(0, 0, 1, 1)], "not Torus"),
        ([(0, 0, 1, 1)], "not tuple"),
        ([shapely.box(0, 0, 1, 1e40)], "coordinate of plot 0"),
        ([shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)])], "plot 0 is not a valid"),
    ],
)
def test_bad_plots(plots, fault):
    with pytest.raises(du.InputError, match=fault):
        du.coverage_table([(0, 0, 1)], plots)


def test_refusals():
    with pytest.raises(du.InputError, match="max_depth"):
        du.coverage_by_depth([], max_depth=0)
    with pytest.raises(du.InputError, match="overlaps itself"):
        du.coverage_by_depth([(0, 0, 3)], du.Torus(0, 0, 5, 9))
    with pytest.raises(du.InputError, match="32633"):
        du.overlap(*(du.Discs([(4e5, 5e6)], 1, crs=crs) for crs in (32633, 32634)))
