"""Estimates that do not exist or leave the model, edges, and bad arguments."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.inference.fitting import likelihood

UNIT = du.Rectangle(0, 0, 1, 1)
STRAUSS = du.Strauss(UNIT, 100, 0.5, 0.05)
ESTIMATORS = [du.fit_pseudolikelihood, du.fit_takacs_fiksel, du.fit_likelihood]
LATTICE = np.stack(np.meshgrid(*2 * [np.arange(0.1, 1, 0.2)]), axis=-1).reshape(-1, 2)
SCATTERED = np.random.default_rng(1).random((80, 2))
TWINS = np.concatenate([LATTICE, LATTICE + 0.01, SCATTERED[:30]])


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("model", "data", "cause"),
    [
        (STRAUSS, [], "the pattern is empty"),
        (STRAUSS, LATTICE, "the data have n_close_pairs = 0"),
        (du.AreaInteraction(UNIT, 1, 0, 0.02), LATTICE, "add the most to area"),
        (du.TInteraction(UNIT, 1, 0.01, {"n_holes": 0}), LATTICE, "changes n_holes by 0"),
        (
            du.TInteraction(UNIT, lambda x, y: 5, 0.03, {"n_holes": 0}, intensity_bound=5),
            np.array([(0.4, 0.5), (0.455, 0.5), (0.5, 0.53)]),
            "add the least to n_holes",
        ),
    ],
)
def test_an_estimate_that_does_not_exist_is_reported_with_its_cause(estimator, model, data, cause):
    with pytest.raises(du.FitError, match=cause):
        estimator(model, data)


def test_a_border_may_leave_no_points():
    with pytest.raises(du.FitError, match=r"a border of 0\.45 leaves none of the 2 points"):
        du.fit_pseudolikelihood(STRAUSS, [(0.1, 0.1), (0.12, 0.1)], border=0.45)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_an_estimate_outside_the_model_is_refitted_on_its_edge(estimator):
    options = {} if estimator is du.fit_likelihood else {"border": 0}
    with pytest.warns(du.InputWarning, match=r"gamma would be \d\.\d+, outside the model"):
        fit = estimator(STRAUSS, TWINS, **options)
    assert (fit.model.gamma, fit.converged) == (1, True)
    assert fit.model.beta == pytest.approx(len(TWINS), rel=0.02)
    assert math.isnan(fit.errors["gamma"])


def test_a_fit_that_did_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(likelihood, "_MOST_ROUNDS", 1)
    with pytest.warns(du.ConvergenceWarning, match="did not converge") as caught:
        fit = du.fit_likelihood(du.Poisson(UNIT, 1), SCATTERED)
    assert (caught[0].filename, issubclass(caught[0].category, du.InputWarning)) == (__file__, True)
    assert not fit.converged
    assert "Not converged" in str(fit)


@pytest.mark.parametrize(
    ("model", "options", "complaint"),
    [
        (du.Strauss(du.Rectangle(0, 0, 1, 0.8), 1, 1, 0.1), {}, "5 of the 25 points .* outside"),
        (du.Strauss(UNIT, 1, 0, 0.25), {}, "forbidden by the model"),
        (du.Quermass(UNIT, 1, 0.1), {"border": "edge"}, "border must be a number"),
        (du.RandomCluster(UNIT, 1, 1, 0.1), {"border": 0.1}, "reach beyond any border"),
        (
            du.TInteraction(UNIT, 1, 0.1, {"euler": 0, "n_holes": 0, "n_components": 0}),
            {},
            "cannot be fitted together",
        ),
        (STRAUSS, {"border": -1}, "border"),
        (STRAUSS, {"border": 0.1, "complete": True}, "has no border"),
        (STRAUSS, {"empirical_radii": True}, "for disc processes"),
        (STRAUSS, {"uncertainty": "hessian"}, "uncertainty must be one of"),
        (STRAUSS, {"n_nodes": 10**9}, "n_nodes must be at most"),
        ("strauss", {}, "model"),
    ],
)
def test_bad_input_is_named(model, options, complaint):
    with pytest.raises(du.InputError, match=complaint):
        du.fit_pseudolikelihood(model, LATTICE, **options)


@pytest.mark.parametrize("theta", [{"n_components": 0}, {"n_components": 1, "n_holes": -1}])
def test_terms_that_reach_far_condition_on_components_whatever_their_start(theta):
    field = du.Rectangle(0, 0, 20, 20)
    larger = du.Boolean(du.Rectangle(-2, -2, 22, 22), 0.7, stats.uniform(0.3, 0.3))
    discs = du.sample_exact(larger, rng=2)
    # The estimate needs a hole away from the edge, so a clearing gets three discs around one.
    ring = [(9.5, 10, 0.52), (10.5, 10, 0.52), (10, 10.87, 0.52)]
    discs = np.concatenate([discs[np.hypot(*(discs.centers - 10).T) > 2.5], ring])
    inside, *_ = du.split_components(discs, field)
    model = du.TInteraction(field, 1, larger.radius, theta)
    fit = du.fit_pseudolikelihood(model, discs, n_nodes=4000, uncertainty="none")
    assert (fit.border, fit.n_used) == ("components", len(inside))
    assert fit.n_components == du.characteristics(inside).n_components


def test_the_radii_come_from_the_data_only_on_request():
    discs = du.Discs(SCATTERED, np.resize([0.02, 0.02, 0.02, 0.05], 80))
    model = du.Quermass(UNIT, 1, 0.02, {"area": 0})
    with pytest.raises(du.InputError, match=r"20 of the 80 .* radius outside the model's"):
        du.fit_pseudolikelihood(model, discs)
    fit = du.fit_pseudolikelihood(model, discs, empirical_radii=True, n_nodes=4000)
    assert (fit.model.radius.xk.tolist(), fit.border) == ([0.02, 0.05], 0.1)
    boolean = du.fit_pseudolikelihood(du.Boolean(UNIT, 1, 1), discs, empirical_radii=True)
    assert boolean.model.radius.pmf([0.02, 0.05]) == pytest.approx([0.75, 0.25])


@pytest.mark.parametrize("estimator", [*ESTIMATORS, du.estimate_isolated_intensity])
def test_coincident_points_are_counted_in_one_warning(estimator):
    points = np.concatenate([LATTICE, LATTICE[[6, 6, 7]], LATTICE + 0.07])
    with pytest.warns(
        du.InputWarning, match=r"5 of the 53 points coincide .* \(0.3, 0.3\)"
    ) as caught:
        estimator(STRAUSS, points)
    assert [warning.filename for warning in caught] == [__file__]


def test_only_nested_likelihood_fits_of_the_same_data_are_compared():
    points = du.metropolis_hastings(STRAUSS, 10**4, rng=3).final
    poisson, strauss = (
        du.fit_likelihood(m, points, ess=100) for m in (du.Poisson(UNIT, 1), STRAUSS)
    )
    other = du.fit_likelihood(poisson.model, SCATTERED, ess=100)
    for pair, complaint in [
        ((strauss, poisson), "some of its terms left out"),
        ((other, strauss), "the same data"),
        ((poisson, du.fit_pseudolikelihood(STRAUSS, points)), "from fit_likelihood"),
    ]:
        with pytest.raises(du.InputError, match=complaint):
            du.likelihood_ratio_test(*pair)
    with pytest.raises(du.InputError, match="n_simulations is for fits by pseudolikelihood"):
        du.likelihood_ratio_test(poisson, strauss, n_simulations=99)


def test_a_fit_has_intervals_within_the_model_and_can_be_pickled():
    weak = du.metropolis_hastings(du.Strauss(UNIT, 100, 0.7, 0.05), 10**4, rng=4).final
    fit = pickle.loads(pickle.dumps(du.fit_pseudolikelihood(STRAUSS, weak)))
    low, high = fit.intervals(0.9999)["gamma"]
    assert 0 < low < fit.intervals()["gamma"][0] < fit.estimates["gamma"] < high == 1
    assert list(fit.table()["parameter"]) == ["beta", "gamma"]
