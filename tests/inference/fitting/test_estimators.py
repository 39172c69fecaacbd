"""The estimates, against computations that share no code with the fits."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.figure import Figure
from scipy import optimize, stats
from scipy.spatial import KDTree

import discunion as du
from discunion.inference.fitting.monte_carlo.importance import Sample
from tests.models.cases import POLYGON
from tests.samplers.laws import assert_mean, independent_mean

UNIT = du.Rectangle(0, 0, 1, 1)
STRAUSS = du.Strauss(UNIT, beta=120, gamma=0.4, distance=0.06)
ESTIMATORS = [du.fit_pseudolikelihood, du.fit_takacs_fiksel, du.fit_likelihood]


@pytest.fixture(scope="module")
def points():
    return du.metropolis_hastings(STRAUSS, 10**5, rng=1).final


def grid_inside(border, n):
    ticks = border + (1 - 2 * border) * (np.arange(n) + 0.5) / n
    return np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)


def naive_estimate(at_data, at_grid, area):
    """β and the weight of one statistic. For a given weight, β has a closed form."""

    def profile(weight):
        return len(at_data) * np.log(np.exp(weight * at_grid).mean()) - weight * at_data.sum()

    weight = optimize.minimize_scalar(profile).x
    return len(at_data) / (area * np.exp(weight * at_grid).mean()), weight


def test_strauss_pseudolikelihood_equals_a_sum_over_a_grid(points):
    places, border = points.locations, 0.1
    used = places[(np.abs(places - 0.5) <= 0.5 - border).all(axis=1)]
    at_data, at_grid = (
        KDTree(places).query_ball_point(where, 0.06, return_length=True)
        for where in (used, grid_inside(border, 400))
    )
    beta, log_gamma = naive_estimate(at_data - 1, at_grid, (1 - 2 * border) ** 2)
    fit = du.fit_pseudolikelihood(STRAUSS, points, border)
    assert fit.estimates == pytest.approx({"beta": beta, "gamma": math.exp(log_gamma)}, rel=5e-3)
    assert (fit.n_used, fit.converged) == (len(used), True)
    assert (fit.model.beta, fit.model.gamma) == tuple(fit.estimates.values())


@pytest.mark.parametrize(
    ("form", "options", "of_model"),
    [
        (STRAUSS, {}, lambda m: [m.beta, m.gamma]),
        (
            du.AreaInteraction(UNIT, 1, 0, 0.03),
            {},
            lambda m: [m.beta, m.log_gamma, m.spatstat_beta, m.eta],
        ),
        (
            du.Poisson(UNIT, du.LogLinear(polynomial=2)),
            {},
            lambda m: list(m.intensity.coefficients.values()),
        ),
        (
            du.Poisson(UNIT, lambda x, y: 1 + x, intensity_bound=2),
            {},
            lambda m: [m.intensity.factor],
        ),
        (
            du.Boolean(UNIT, 1, stats.uniform(0, 0.1)),
            {"radius_law": "beta"},
            lambda m: [m.intensity, *m.radius.args[:2]],
        ),
    ],
)
def test_the_estimates_are_the_model_s_own_numbers(points, form, options, of_model):
    radii = np.random.default_rng(0).uniform(0, 0.1, len(points))
    data = du.Discs(points.locations, radii) if options else points
    for n_nodes in range(1000, 1005):  # since two ways of rounding often agree
        fit = du.fit_pseudolikelihood(form, data, uncertainty="none", n_nodes=n_nodes, **options)
        assert list(fit.estimates.values()) == of_model(fit.model)


def test_area_pseudolikelihood_equals_one_from_polygons(points):
    places, radius, border = points.locations[:30], 0.06, 0.3
    discs = shapely.buffer(shapely.points(places), radius, quad_segs=32)
    used = np.flatnonzero((np.abs(places - 0.5) <= 0.5 - border).all(axis=1))
    alone = np.array([(discs[i] - shapely.union_all(np.delete(discs, i))).area for i in used])
    tried = shapely.buffer(shapely.points(grid_inside(border, 40)), radius, quad_segs=32)
    added = shapely.area(shapely.difference(tried, shapely.union_all(discs)))
    disc = discs[0].area
    beta, log_eta = naive_estimate(1 - alone / disc, 1 - added / disc, (1 - 2 * border) ** 2)
    model = du.AreaInteraction(UNIT, 1, 0, radius)
    found = du.fit_pseudolikelihood(model, places, border, uncertainty="none").estimates
    assert (found["spatstat_beta"], found["eta"]) == pytest.approx(
        (beta, math.exp(log_eta)), rel=0.01
    )


def test_takacs_fiksel_with_the_score_is_pseudolikelihood(points):
    def neighbours(pattern, candidates):
        tree = KDTree(pattern.locations)
        return tree.query_ball_point(candidates.locations, 0.06, return_length=True)

    expected = du.fit_pseudolikelihood(STRAUSS, points, n_nodes=10**4)
    named = du.fit_takacs_fiksel(STRAUSS, points, test_functions="score", n_nodes=10**4)
    # Any basis of the same functions has the same root.
    own = [lambda *_: 1, lambda *pair: 2 - neighbours(*pair)]
    written = du.fit_takacs_fiksel(
        STRAUSS, points, test_functions=own, n_nodes=10**4, uncertainty="none"
    )
    assert named.estimates == pytest.approx(expected.estimates, rel=1e-6)
    assert named.errors == pytest.approx(expected.errors, rel=1e-6)
    assert written.estimates == pytest.approx(expected.estimates, rel=1e-6)


def test_takacs_fiksel_solves_the_equations_of_other_functions(points):
    def is_free(pattern, candidates):
        return KDTree(pattern.locations).query(candidates.locations)[0] > 0.06

    functions = [is_free, lambda *pair: ~is_free(*pair)]
    fit = du.fit_takacs_fiksel(STRAUSS, points, 0, test_functions=functions, uncertainty="none")
    # A free place has the intensity β, whatever γ is.
    n_free = (KDTree(points.locations).query(points.locations, 2)[0][:, 1] > 0.06).sum()
    free_area = is_free(points, du.Points(grid_inside(0, 400))).mean()
    assert fit.estimates["beta"] == pytest.approx(n_free / free_area, rel=5e-3)


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("window", [UNIT, du.Torus(0, 0, 1, 1), POLYGON], ids=type)
def test_without_interaction_every_estimator_gives_the_poisson_answer(estimator, window):
    model = du.Poisson(window, 80)
    points = du.sample_exact(model, rng=2)
    fit, n = estimator(model, points), len(points)
    slack = 4 * fit.monte_carlo_errors.get("intensity", 0)
    assert fit.estimates["intensity"] == pytest.approx(n / window.area, rel=2e-3, abs=slack)
    assert fit.errors["intensity"] == pytest.approx(math.sqrt(n) / window.area, rel=0.1)


def test_each_type_has_its_own_count_over_the_area():
    places = np.random.default_rng(3).uniform(0, 2, (100, 2))
    points = du.Points(places, ["oak"] * 80 + ["ash"] * 20)
    model = du.MultitypePairwise(du.Rectangle(0, 0, 2, 2), {"oak": 1, "ash": 50}, 1, distance=0)
    fit = du.fit_pseudolikelihood(model, points)
    assert fit.estimates == pytest.approx({"beta[oak]": 20, "beta[ash]": 5}, rel=0.02)


def test_at_the_likelihood_estimate_the_means_are_the_data_s_statistics(points):
    fit = du.fit_likelihood(STRAUSS, points, ess=4000)
    draws = [STRAUSS.statistics(draw) for draw in du.sample_exact(fit.model, 500, rng=4)]
    table = np.array([list(draw.values()) for draw in draws])
    for column, observed in zip(table.T, STRAUSS.statistics(points).values(), strict=True):
        assert_mean(independent_mean(column), observed, column.std() / math.sqrt(4000))
    relative = [fit.errors[name] / fit.estimates[name] for name in ("beta", "gamma")]
    assert relative == pytest.approx(np.sqrt(np.diag(np.linalg.inv(np.cov(table.T)))), rel=0.15)


def test_the_monte_carlo_error_is_the_spread_over_seeds(points):
    fits = [du.fit_likelihood(STRAUSS, points, ess=100, rng=seed) for seed in range(25)]
    spread = np.std([fit.estimates["gamma"] for fit in fits], ddof=1)
    assert 0.6 < np.mean([fit.monte_carlo_errors["gamma"] for fit in fits]) / spread < 1.6


def test_a_large_monte_carlo_error_is_named(points, monkeypatch):
    usual = Sample.gradient_covariance
    monkeypatch.setattr(Sample, "gradient_covariance", lambda *given: 1000 * usual(*given))
    with pytest.warns(du.ConvergenceWarning, match="error of beta, gamma is up to .* raise ess"):
        fit = du.fit_likelihood(STRAUSS, points, ess=100)
    assert "of the standard error, and the intervals leave it out." in str(fit)


@pytest.mark.parametrize(
    ("estimator", "form"),
    [
        (du.fit_pseudolikelihood, du.Geyer(UNIT, 1, 1, 0.03, 2)),
        (du.fit_takacs_fiksel, du.Boolean(UNIT, 1, 0.01)),
        (du.fit_likelihood, STRAUSS),
    ],
)
def test_types_that_a_model_pools_are_noted(points, estimator, form):
    typed = du.Points(points.locations, np.arange(len(points)) % 3)
    with pytest.warns(du.InputWarning, match="3 types, .* fitted as one") as caught:
        estimator(form, typed)
    assert caught[0].filename == __file__


def test_types_in_a_data_frame_are_noted_too(points):
    frame = pd.DataFrame(points.table()).assign(type=np.arange(len(points)) % 2)
    with pytest.warns(du.InputWarning, match="2 types, .* fitted as one"):
        du.fit_pseudolikelihood(du.Geyer(UNIT, 1, 1, 0.03, 2), frame)


def test_the_likelihood_ratio_equals_one_from_weighted_poisson_draws():
    model = du.Strauss(UNIT, 25, 0.3, 0.15)
    # So few points are given, since a draw often has no close pair, and then no estimate.
    x = [5, 31, 58, 90, 18, 47, 57, 79, 6, 38, 66, 94, 22, 33, 74]
    y = [8, 14, 4, 12, 37, 33, 40, 45, 66, 61, 72, 69, 91, 86, 95]
    points = du.Points(np.column_stack([x, y]) / 100)
    smaller, larger = (du.fit_likelihood(m, points) for m in (du.Poisson(UNIT, 1), model))
    rate, (beta, gamma) = smaller.model.intensity, larger.estimates.values()

    def log_weight(places):
        close = np.linalg.norm(places[:, None] - places, axis=-1) <= 0.15
        pairs = (close.sum() - len(places)) / 2
        return len(places) * math.log(beta / rate) + pairs * math.log(gamma)

    rng = np.random.default_rng(6)
    weights = independent_mean(
        np.exp([log_weight(rng.random((rng.poisson(rate), 2))) for _ in range(10_000)])
    )
    expected = 2 * (log_weight(points.locations) - math.log(weights.mean))
    test = du.likelihood_ratio_test(smaller, larger, ess=4000)
    assert_mean(
        du.Estimate(test.statistic, test.error, 1), expected, 2 * weights.error / weights.mean
    )
    assert test.error < 0.05 * expected
    assert test.p_value == pytest.approx(stats.chi2(1).sf(test.statistic))


def test_a_profile_finds_the_distance():
    model = du.Strauss(du.Rectangle(0, 0, 2, 2), 150, 0.1, 0.06)
    points = du.metropolis_hastings(model, 10**5, rng=7).final
    form = du.Strauss(model.window, 1, 1, 1)
    fit = du.fit_pseudolikelihood(form, points, profile=[0.04, 0.05, 0.06, 0.07, 0.08])
    assert (fit.model.distance, fit.border) == (0.06, 0.08)
    assert np.argmax(fit.profile["log_pseudolikelihood"]) == 2
    fit = pickle.loads(pickle.dumps(fit))
    for shown in str(fit), fit._repr_html_():
        assert "The distance 0.06 is the best of the profile" in shown
    assert list(fit.table()["distance"]) == [0.06, 0.06]
    ax = fit.profile.plot(Figure().subplots())
    assert (ax.get_title(), ax.lines[-1].get_xdata()[0]) == (
        "Profile: the best distance is 0.06",
        0.06,
    )
    with pytest.warns(du.InputWarning, match="at an end of the profile"):
        du.fit_pseudolikelihood(form, points, profile=[0.04, 0.05])


def test_a_profile_gives_each_radius_to_the_data_s_discs_too(points):
    form = du.TInteraction(STRAUSS.window, 1, 0.03, {"area": 0})
    options = {"profile": [0.02], "n_nodes": 1000, "uncertainty": "none"}
    bare, discs = (
        du.fit_pseudolikelihood(form, data, **options)
        for data in (points, du.Discs(points.locations, 0.03))
    )
    assert discs.estimates == bare.estimates


def test_a_profile_says_when_it_is_cut_short_by_radii_without_an_estimate():
    model = du.Strauss(du.Rectangle(0, 0, 3, 3), 150, 0, 0.05)  # so large that 0.06 is sure to win
    form, points = du.Strauss(model.window, 1, 1, 1), du.sample_exact(model, rng=1)
    with pytest.warns(du.InputWarning, match=r"0\.06, is next to 0\.05, where .* a hard core"):
        du.fit_pseudolikelihood(form, points, profile=[0.04, 0.05, 0.06, 0.07, 0.08])


def test_the_quadrature_is_fixed_by_the_seed_and_hardly_moves_the_estimate(points):
    first, again, other = (du.fit_pseudolikelihood(STRAUSS, points, rng=s) for s in (1, 1, 2))
    assert first.estimates == again.estimates != other.estimates
    for name, error in first.errors.items():
        assert abs(first.estimates[name] - other.estimates[name]) < 0.1 * error
