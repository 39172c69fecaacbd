import io
import math
import pickle

import numpy as np
import pytest
import shapely

import discunion as du
from tests.models.cases.trends import BY_SOIL, EAST, SQUARE
from tests.samplers.laws import assert_mean, assert_poisson, independent_mean, states_of

DISC = shapely.Point(0.5, 0.5).buffer(0.43)


def test_the_value_is_the_exponential_of_the_terms():
    coefficients = {"intercept": 1, "h": 0.5, "f": -1, "x*y": 2, "y^2": 3}
    covariates = {"h": du.Raster([[4, 6]], SQUARE), "f": lambda x, y: math.sin(x)}
    trend = du.LogLinear(covariates, coefficients, polynomial=["y*x", "y**2"], origin=(0.5, 1))
    assert trend(0.75, 0.2) == pytest.approx(math.exp(4 - math.sin(0.75) - 0.4 + 1.92))
    assert trend(np.zeros((2, 3)), 0.5).shape == (2, 3)
    assert pickle.loads(pickle.dumps(BY_SOIL)) == BY_SOIL


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"covariates": [np.sin]}, "covariates must be a dict"),
        ({"covariates": {"h": np.ones((2, 2))}}, "'h' must be a function of x and y or a Raster"),
        ({"coefficients": {"h": 1}}, "unknown term 'h'; the trend has intercept"),
        ({"coefficients": {"intercept": math.nan}}, "intercept"),
        ({"covariates": {"x": np.hypot}, "polynomial": 1}, "two terms of the trend are named 'x'"),
        ({"polynomial": ["x", "z"]}, "polynomial must be a degree"),
        ({"polynomial": 7}, "polynomial must be a degree"),
        ({"origin": 3}, "origin must be a pair"),
    ],
)
def test_a_bad_trend_is_refused(arguments, message):
    with pytest.raises(du.InputError, match=message):
        du.LogLinear(**arguments)


def test_missing_pixels_are_named_unless_their_centres_are_outside():
    x, y = np.meshgrid(np.arange(0.05, 1, 0.1), np.arange(0.95, 0, -0.1))
    values = np.where(shapely.contains_xy(DISC, x, y), 1.0, np.nan)
    trend = du.LogLinear({"h": du.Raster(values, SQUARE)}, {"intercept": 9, "h": 1})
    assert_poisson(len(du.sample_exact(du.Poisson(DISC, trend), rng=1)), math.exp(10) * DISC.area)
    values[3, 4:6] = np.nan
    with pytest.raises(du.InputError, match=r"'h' has 2 missing pixels .* at \(0.45, 0.65\)"):
        du.Poisson(DISC, du.LogLinear({"h": du.Raster(values, SQUARE)}))
    with pytest.raises(du.InputError, match="'soil' does not cover the window"):
        du.Poisson(du.Rectangle(0, 0, 1.3, 1), BY_SOIL)


@pytest.mark.parametrize("window", [SQUARE, DISC], ids=["square", "disc"])
def test_the_bound_holds_and_is_close(window):
    rng = np.random.default_rng(1)
    spike = np.zeros((900, 700))
    spike[451, 333] = 3
    rough = rng.random((7, 5))
    rough[3, 4] = 0  # the best pixel where x is largest, since the two are bounded apart
    for trend in [
        du.LogLinear({"spike": du.Raster(spike, SQUARE)}, {"spike": 1}),
        du.LogLinear({"h": du.Raster(rough, SQUARE)}, {"h": -2, "x": 1}, polynomial=1),
        du.LogLinear(coefficients={"x": 400, "x^2": -500, "y": 2}, polynomial=2),
        du.LogLinear({"cone": lambda x, y: np.hypot(x - 0.401, y - 0.607)}, {"cone": -100}),
    ]:
        x, y = rng.random((2, 10**5))
        x, y = np.append(x, [333.5 / 700, 0.401]), np.append(y, [1 - 451.5 / 900, 0.607])
        inside = shapely.contains_xy(DISC, x, y) | (window is SQUARE)
        excess = du.Poisson(window, trend).log_bound - np.log(trend(x, y)[inside].max())
        assert 0 <= excess < 0.2


def test_a_peak_that_the_bound_missed_stops_a_draw_but_no_evaluation():
    def stripe(x, y):
        return abs(x - 0.5019) < 0.001

    trend = du.LogLinear({"stripe": stripe}, {"intercept": 9, "stripe": 2})
    model = du.Poisson(SQUARE, trend)
    assert model.conditional_intensity([], [(0.5019, 0.5)]) == pytest.approx(math.exp(11))
    with pytest.raises(du.InputError, match=r"above the bound .* give intensity_bound"):
        du.sample_exact(model, rng=1)
    drawn = du.sample_exact(du.Poisson(SQUARE, trend, intensity_bound=60_000), rng=1)
    assert_poisson(stripe(*drawn.locations.T).sum(), 0.002 * math.exp(11))


def in_quarters(points):
    """The counts of type 0 and then of type 1: south-west, south-east, north-west, north-east."""
    x, y = points.locations.T >= 0.5
    return np.bincount(4 * points.types + 2 * y + x, minlength=8) if len(points) else np.zeros(8)


FREE = du.MultitypePairwise(SQUARE, (EAST, BY_SOIL), 1, 0.3)
HALVES = math.exp(0.3) * np.diff(np.exp([0, 1, 2])) / 4
QUARTERS = np.r_[HALVES, HALVES, np.exp(0.5 + np.array([1.2, -1, 0, 1.2])) / 4]


@pytest.mark.parametrize("sampler", ["exact", "changes", "fixed count"])
@pytest.mark.thorough
def test_types_follow_their_own_trends(sampler):
    if sampler == "exact":
        patterns, expected = du.sample_exact(FREE, 400, rng=1), QUARTERS
    else:
        n = {"n_points": 6} if sampler == "fixed count" else {}
        shares = {"moves": 0.5, "mark_changes": 0.5 if n else 0.4}
        chain = du.metropolis_hastings(FREE, 1000, thin=10**6, rng=1, **shares, **n)
        patterns = states_of(chain, 300, 600)
        expected = QUARTERS * (6 / QUARTERS.sum() if n else 1)
    for counts, mean in zip(np.transpose(list(map(in_quarters, patterns))), expected, strict=True):
        assert_mean(independent_mean(counts), mean)


def test_a_model_file_holds_rasters_and_polynomials_but_no_function():
    height = du.Raster([[0.1, 2], [3, 4], [np.nan, 1]], du.Rectangle(0, -1, 1, 1.25))
    trend = du.LogLinear({"h": height}, {"h": 0.3, "x*y": 1 / 3}, polynomial=2, origin=(1, 2))
    for model in (
        FREE,
        du.WidomRowlinson(SQUARE, {"a": trend, "b": 2}, 0.1),
        du.Poisson(SQUARE, trend),
    ):
        du.write_model(model, file := io.StringIO())
        assert du.read_model(io.StringIO(file.getvalue())) == model
    with pytest.raises(du.InputError, match=r"intensity.covariates.h.values\[0\]\[0\] must be a n"):
        du.read_model(io.StringIO(file.getvalue().replace("[0.1,", '["a",')))
    with pytest.raises(du.InputError, match="its covariate 'r' is a Python function"):
        du.write_model(du.Poisson(SQUARE, du.LogLinear({"r": np.hypot})), io.StringIO())
