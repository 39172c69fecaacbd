"""What is particular to the area-interaction models. `test_every_model` has the rest."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

import discunion as du
from tests.models.cases.areas import SQUARE, widening
from tests.models.cases.strauss import slope
from tests.samplers.laws import assert_mean
from tests.samplers.mcmc.test_metropolis_hastings import REFERENCE

General = du.GeneralAreaInteraction
WEST, EAST = du.Rectangle(0, 0, 0.5, 1), du.Rectangle(0.5, 0, 1, 1)


@pytest.mark.thorough
@pytest.mark.parametrize("kind", [du.AreaInteraction, General])
@pytest.mark.parametrize("name", ["side 3, area 0.5", "side 3, area -0.5"])
def test_reference_means(name, kind):
    row = REFERENCE[name]
    model = kind(du.Rectangle(0, 0, 3, 3), row["intensity"], -row["theta"]["area"], 0.5)
    means = du.metropolis_hastings(model, 2 * 10**6, thin=20, rng=1).means
    assert_mean(means["n_points"], *row["mean_and_error"]["n_discs"])
    assert_mean(means["area"], *row["mean_and_error"]["area"])
    assert means["n_points"].error < 0.03


def test_spatstats_beta_is_for_a_lone_point_and_eta_for_a_covered_one():
    model = du.AreaInteraction.from_eta(SQUARE, 100, 3, 0.05)
    assert (model.spatstat_beta, model.eta) == pytest.approx((100, 3))
    assert model.conditional_intensity([(0, 0)], [(1, 1), (0, 0)]) == pytest.approx([100, 300])


def test_spatstats_form_with_a_function_as_beta():
    model = du.AreaInteraction.from_eta(SQUARE, slope, 3, 0.05, beta_bound=12)
    model = pickle.loads(pickle.dumps(model))
    assert model.spatstat_beta(0.5, 0) == pytest.approx(7)
    assert model.conditional_intensity([(0, 0)], [(1, 1), (0, 0)]) == pytest.approx([12, 6])


def test_the_area_is_clipped_only_on_request():
    corner, edge = [(0, 0)], [(1, 0.5)]
    whole, clipped = (du.AreaInteraction(SQUARE, 1, 1, 0.1, clip) for clip in (False, True))
    assert whole.statistics(corner)["area"] == pytest.approx(math.pi / 100)
    assert clipped.statistics(corner)["area"] == pytest.approx(math.pi / 400)
    assert clipped.statistics(edge)["area"] == pytest.approx(math.pi / 200)


@pytest.mark.parametrize("log_gamma", [5000, -5000])
def test_a_huge_gamma_does_not_overflow(log_gamma):
    model = du.AreaInteraction(SQUARE, 1, log_gamma, 1)
    assert model.log_density([(0, 0)]) == pytest.approx(-log_gamma * math.pi)
    assert model.log_bound == pytest.approx(max(-log_gamma * math.pi, 0))
    assert {model.eta, model.spatstat_beta} == {0, math.inf}


def test_a_step_function_is_integrated_over_the_window():
    points = np.array([(0.05, 0.1), (0.3, 0.2), (0.9, 0.7)])
    model = General.from_steps(SQUARE, 1, [0.1, 0.2, 0.3], [5, -2, 3])
    places = (np.mgrid[:500, :500].reshape(2, -1).T + 0.5) / 500
    nearest = np.linalg.norm(places[:, None] - points, axis=2).min(axis=1)
    f = np.select([nearest <= 0.1, nearest <= 0.2, nearest <= 0.3], [5, -2, 3])
    assert model.log_density(points) == pytest.approx(-f.mean(), abs=2e-3)
    assert list(model.statistics(points)) == ["n_points", "area_1", "area_2", "area_3"]


@pytest.mark.parametrize(
    ("log_gamma", "measure", "in_units_of_a_small_disc"),
    [
        ([-3, -1], None, 3 + 4),
        ([5, -2], None, 2 * 3),  # the inner disc can only lose
        ([-3, 1], None, 3),
        ([-3, -1], [(WEST, 2), (EAST, 3)], 3 * 7),
        ([-3, -1], [(SQUARE, 1), (WEST, 2), (EAST, 3)], 4 * 7),
    ],
)
def test_the_bound_is_tight(log_gamma, measure, in_units_of_a_small_disc):
    model = General(SQUARE, 1, log_gamma, [0.1, 0.2], measure)
    assert model.log_bound == pytest.approx(in_units_of_a_small_disc * math.pi / 100)


def test_only_terms_of_one_sign_are_monotone():
    models = [General(SQUARE, 1, g, [0.1, 0.2]) for g in ([1, 0], [-1, -2], [1, -1])]
    found = [model.potential.is_monotone for model in models]
    assert found == [True, True, False]


def test_a_radius_may_be_zero_but_not_past_its_bound():
    model = General(SQUARE, 1, 1, lambda x, y: x, radius_bound=0.5)
    assert model.statistics([(0.25, 0), (0, 0)])["area"] == pytest.approx(math.pi / 16)
    with pytest.raises(du.InputError, match=r"radius_bound = 0.5.*\(0.75, 0\)"):
        model.statistics([(0.75, 0)])


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: du.AreaInteraction(du.Torus(0, 0, 1, 1), 1, 1, 0.25), "a quarter"),
        (lambda: du.AreaInteraction(SQUARE, 1, 1, stats.uniform()), "TInteraction"),
        (lambda: du.AreaInteraction(SQUARE, 1, 1, widening), "GeneralAreaInteraction"),
        (lambda: du.AreaInteraction(SQUARE, 1, 1, 0), "radius must be positive"),
        (lambda: du.AreaInteraction(SQUARE, 1, math.inf, 1), "log_gamma is infinite"),
        (lambda: du.AreaInteraction(SQUARE, 1, 1, 1, "no"), "clip must be"),
        (lambda: du.AreaInteraction.from_eta(SQUARE, 1, 0, 1), "Strauss"),
        (lambda: du.AreaInteraction.from_eta(SQUARE, 1, -1, 1), "eta must be positive"),
        (lambda: General(SQUARE, 1, [1, 2], 0.1), "have 2 and 1"),
        (lambda: General(SQUARE, 1, [], []), "log_gamma is empty"),
        (lambda: General(SQUARE, 1, [1, 2], [0.2, 0.1]), "radius must increase"),
        (lambda: General(SQUARE, 1, 1, widening), "needs radius_bound"),
        (lambda: General(SQUARE, 1, 1, 0.1, scales=[1]), "only with a function"),
        (lambda: General(SQUARE, 1, 1, 0.1, [WEST, EAST]), "pairs"),
        (lambda: General(SQUARE, 1, 1, 0.1, [(WEST, -1)]), r"measure\[0\] is negative"),
        (lambda: General(SQUARE, 1, 1, 0.1, "west"), "measure must be a region"),
        (lambda: General.from_steps(SQUARE, 1, [0.1], [1, 2]), "same length"),
    ],
)
def test_bad_parameters_are_named(make, complaint):
    with pytest.raises(du.InputError, match=complaint):
        make()
