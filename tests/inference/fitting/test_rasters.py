"""Rasters are integrated by their pixels, however few of those matter."""

import math

import numpy as np
import pytest
import shapely
from scipy import stats

import discunion as du
from discunion.inference.fitting.equations import strata

SQUARE = du.Rectangle(0, 0, 1, 1)
NOTCHED = shapely.Polygon([(0, 0), (1, 0.1), (0.9, 1), (0.6, 0.7), (0.1, 0.95)])


def marked(size, rows, columns=slice(None), **more):
    """A raster that is 1 in some pixels, and the box of those."""
    values = np.zeros((size, size))
    values[rows, columns] = 1
    down, across = np.nonzero(values)
    edges = across.min(), size - down.max() - 1, across.max() + 1, size - down.min()
    return du.Raster(values, SQUARE, **more), shapely.box(*np.divide(edges, size))


def scattered(rng, *counts_and_boxes):
    return np.concatenate(
        [rng.uniform(box.bounds[:2], box.bounds[2:], (n, 2)) for n, box in counts_and_boxes]
    )


def log_ratio(points, box, region=shapely.box(0, 0, 1, 1)):  # noqa: B008
    """The log of the density of the points in a box over that in the rest of a region."""
    parts = region & box, region - box
    inner, outer = (shapely.contains_xy(part, *points.T).sum() / part.area for part in parts)
    return math.log(inner / outer)


ROAD, ROAD_BOX = marked(200, 91)
POND, POND_BOX = marked(200, slice(61, 63), slice(83, 85), classes=["land", "pond"])
POINTS = scattered(np.random.default_rng(1), (100, SQUARE), (30, ROAD_BOX), (30, POND_BOX))


def fitted(covariates, points=POINTS, window=SQUARE, *border):
    return du.fit_pseudolikelihood(du.Poisson(window, du.LogLinear(covariates)), points, *border)


def test_intervals_for_a_road_in_any_row_hold_the_truth():
    rng, scores = np.random.default_rng(2), []
    for row in range(80, 120):
        road, box = marked(200, row)
        points = scattered(rng, (rng.poisson(200), SQUARE), (rng.poisson(99), box))
        fit = fitted({"road": road}, points)
        assert fit.estimates["road"] == pytest.approx(log_ratio(points, box), abs=1e-5)
        scores.append((fit.estimates["road"] - math.log(100)) / fit.errors["road"])
    assert stats.kstest(scores, "norm").pvalue > 1e-5


def test_a_class_of_four_pixels_leaves_no_residual():
    fit = fitted({"soil": POND})
    assert fit.estimates["soil[pond]"] == pytest.approx(log_ratio(POINTS, POND_BOX), abs=1e-5)
    assert fit.residuals().total == pytest.approx(0, abs=1e-3)


def test_a_lurking_raster_is_integrated_by_its_pixels_too():
    curve = fitted({}).residuals().lurking(du.Raster(1 - POND.values, SQUARE))
    expected = len(POINTS) * POND_BOX.area
    assert curve["residual"][0] == pytest.approx(POND(*POINTS.T).sum() - expected, abs=1e-4)
    assert curve["error"][0] == pytest.approx(math.sqrt(expected), rel=1e-3)


@pytest.mark.parametrize("border", [0, 0.0731])
@pytest.mark.parametrize(
    ("window", "shape"),
    [
        (du.Rectangle(0.013, 0.1, 0.9, 0.97), shapely.box(0.013, 0.1, 0.9, 0.97)),
        (du.Circle(0.5, 0.5, 0.47), shapely.Point(0.5, 0.5).buffer(0.47, 1024)),
        (NOTCHED, NOTCHED),
    ],
    ids=["rectangle", "circle", "polygon"],
)
def test_rasters_on_different_grids_solve_the_likelihood_equations(window, shape, border):
    heights = du.Raster(np.arange(21.0).reshape(3, 7) % 5, du.Rectangle(-0.1, -0.2, 1.3, 1.1))
    covariates = {"road": ROAD, "soil": POND, "height": heights}
    points = POINTS[shapely.contains_xy(shape, *POINTS.T)]
    fit, region = fitted(covariates, points, window, border), shape.buffer(-border, 256)
    xs = np.union1d(np.linspace(-0.1, 1.3, 8), POND_BOX.bounds[::2])
    ys = np.union1d(np.linspace(-0.2, 1.1, 4), POND_BOX.bounds[1::2] + ROAD_BOX.bounds[1::2])
    cells = shapely.intersection(shapely.box(xs[:-1], ys[:-1, None], xs[1:], ys[1:, None]), region)
    cells = cells[shapely.area(cells) > 1e-12]
    x, y = shapely.get_coordinates(shapely.point_on_surface(cells)).T
    expected = shapely.area(cells) * fit.model.intensity(x, y)
    used = points[shapely.contains_xy(region, *points.T)]
    for covariate in lambda x, y: x * 0 + 1, *covariates.values():
        assert expected @ covariate(x, y) == pytest.approx(covariate(*used.T).sum(), rel=2e-5)
    assert fit.residuals().total == pytest.approx(0, abs=1e-3)


def test_a_raster_is_found_inside_a_function_and_as_an_intensity():
    fit = fitted({"squared": lambda x, y: (2 * ROAD(x, y)) ** 2})
    assert 4 * fit.estimates["squared"] == pytest.approx(log_ratio(POINTS, ROAD_BOX), abs=1e-5)
    peaked = du.Raster(1 + 1e4 * POND.values, SQUARE)
    fit = du.fit_pseudolikelihood(du.Poisson(SQUARE, peaked, intensity_bound=2e4), POINTS)
    assert fit.estimates["intensity_factor"] == pytest.approx(len(POINTS) / 2)


def test_types_discs_a_torus_and_takacs_fiksel():
    trend, expected = du.LogLinear({"road": ROAD}), log_ratio(POINTS, ROAD_BOX)
    discs = du.Discs(POINTS, np.random.default_rng(0).uniform(0.01, 0.02, len(POINTS)))
    boolean = du.Boolean(SQUARE, trend, stats.uniform(0.01, 0.01))
    for fit in (
        du.fit_pseudolikelihood(boolean, discs, complete=True),
        du.fit_pseudolikelihood(du.Poisson(du.Torus(0, 0, 1, 1), trend), POINTS),
        du.fit_takacs_fiksel(du.Poisson(SQUARE, trend), POINTS),
    ):
        assert fit.estimates["road"] == pytest.approx(expected, abs=1e-5)
    model = du.MultitypePairwise(SQUARE, {"a": trend, "b": du.LogLinear({"soil": POND})}, 1, 0)
    fit = du.fit_pseudolikelihood(model, du.Points(POINTS, ["a", "b"] * 80), uncertainty="none")
    assert fit.estimates["road[a]"] == pytest.approx(log_ratio(POINTS[::2], ROAD_BOX), abs=1e-5)
    in_pond = log_ratio(POINTS[1::2], POND_BOX)
    assert fit.estimates["soil[pond][b]"] == pytest.approx(in_pond, abs=1e-5)


def test_the_interaction_is_integrated_within_a_small_class():
    model = du.Strauss(SQUARE, du.LogLinear({"soil": POND}), 1, 0.0012)
    points = POINTS[:100], np.mgrid[0.416:0.425:0.002, 0.686:0.695:0.002].reshape(2, -1).T
    points = np.concatenate([*points, points[1][:3] + 0.0005])
    fit = du.fit_pseudolikelihood(model, points, complete=True, uncertainty="none")
    steps = (np.arange(400) + 0.5) / 400 * 0.01
    places = np.reshape(np.meshgrid(0.415 + steps, 0.685 + steps), (2, -1)).T
    expected = fit.model.conditional_intensity(points, places).mean() * POND_BOX.area
    assert expected == pytest.approx(POND(*points.T).sum(), abs=0.15 * math.sqrt(28))


def test_a_raster_cut_to_its_window_lends_values_to_its_gaps():
    circle, values = du.Circle(0.5, 0.5, 0.5), np.zeros((20, 20))
    values[0, 9] = 1
    values[np.hypot(*np.mgrid[-9.5:10, -9.5:10]) > 10] = np.nan
    values[0, 7] = 1  # beside a gap
    trend = du.LogLinear({"edge": du.Raster(values, SQUARE)})
    points = scattered(
        np.random.default_rng(3), (200, SQUARE), (60, shapely.box(0.3, 0.95, 0.5, 1))
    )
    points = points[circle._contains(*points.T)]
    fit = du.fit_pseudolikelihood(du.Poisson(circle, trend), points)
    x, y = np.mgrid[0.2:0.6:0.0005, 0.9:1:0.0005].reshape(2, -1) + 0.00025
    x, y = (each[circle._contains(x, y)] for each in (x, y))
    level = math.exp(fit.estimates["intercept"]) * 1.001
    raised = fit.model.intensity(x, y)
    n_raised = (fit.model.intensity(*points.T) > level).sum()
    assert raised[raised > level].sum() * 0.0005**2 == pytest.approx(n_raised, rel=0.02)


def test_slivers_of_pixels_get_nodes_inside_the_window():
    halves = du.Raster([[0, 0], [0, 1]], SQUARE)
    for window in (
        du.Circle(0.3, 0.7, 0.284),
        shapely.Polygon([(0, 0), (1, 1), (0, 1)]).buffer(1e-3),
    ):
        window = window if isinstance(window, du.Circle) else window & shapely.box(0, 0, 1, 1)
        inside = du.Poisson(window, 1).reference.window
        found = strata.strata_of([halves], inside, 0.0)
        x, y = found.spread(np.array([50, 50]), np.random.default_rng(0))
        assert inside._contains(x, y).all()
        assert halves(x, y).sum() == 50


@pytest.mark.parametrize("n_rasters", [1, 4])
def test_rough_rasters_with_a_road_agree_with_the_sum_over_their_pixels(n_rasters):
    values = np.random.default_rng(4).random((n_rasters, 200, 200))
    values[-1] += 4 * ROAD.values
    rasters = {f"z{i}": du.Raster(each, SQUARE) for i, each in enumerate(values)}
    fit = fitted(rasters)
    weights = np.array(list(fit.estimates.values()))
    at_pixels = np.vstack([np.ones(200**2), values.reshape(n_rasters, -1)])
    totals = [len(POINTS), *(raster(*POINTS.T).sum() for raster in rasters.values())]
    step = fit.covariance @ (totals - at_pixels @ np.exp(weights @ at_pixels) / 200**2)
    assert (np.abs(step) < 0.15 * np.array(list(fit.errors.values()))).all()


def test_a_large_raster_has_few_cells_and_keeps_its_road():
    road, box = marked(2500, 1201)
    points = scattered(np.random.default_rng(5), (100, SQUARE), (40, box))
    fit = fitted({"road": road}, points)
    assert fit.estimates["road"] == pytest.approx(log_ratio(points, box), abs=0.02)
    assert strata.strata_of([road], SQUARE, 0.0)._grid.labels.size < road.values.size / 5
