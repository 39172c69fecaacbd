"""Models with types: activities, labels, the forms of interaction, and the mixture's relatives."""

import dataclasses
import math

import numpy as np
import pytest

import discunion as du
from tests.models.cases import POLYGON
from tests.samplers.laws import assert_mean

SQUARE = du.Rectangle(0, 0, 1, 1)


def means(model, steps=10**6):
    return du.metropolis_hastings(model, steps, thin=20, rng=1).means


def test_beta_holds_activities_and_is_not_divided_among_the_types():
    model = du.MultitypePairwise(du.Rectangle(0, 0, 2, 1), {"on": 3, "off": 1}, 1, 0.1)
    found = means(model, 200_000)
    assert_mean(found["n_points_on"], 6)
    assert_mean(found["n_points_off"], 2)
    assert found["n_points_on"].error < 0.1
    assert model.log_bound == pytest.approx(math.log(3))


def test_a_mixture_whose_distance_spans_the_window_holds_one_type_at_a_time():
    beta = np.array([1.5, 1, 0.5])
    found = means(du.WidomRowlinson(SQUARE, beta, 2), 400_000)
    for i, mean in enumerate(beta * np.exp(beta) / (1 + np.expm1(beta).sum())):
        assert_mean(found[f"n_points_{i}"], mean)
        assert found[f"n_points_{i}"].error < 0.02


@pytest.mark.thorough
def test_the_mixture_with_unequal_activities_has_the_known_means():
    found = means(du.WidomRowlinson(SQUARE, (40, 20), 0.1), 4 * 10**6)
    for name, mean in ("n_points_0", 31.9), ("n_points_1", 8.5):
        assert_mean(found[name], mean, 0.05)  # known to one decimal


@pytest.mark.thorough
@pytest.mark.parametrize("k", [2, 3])
def test_the_superposition_has_the_law_of_all_the_points(k):
    mixture = du.WidomRowlinson(SQUARE, [8] * k, 0.2)
    direct = means(mixture.superposition())["n_discs"]
    assert_mean(means(mixture)["n_points"], direct.mean, direct.error)
    assert direct.error < 0.05


@pytest.mark.thorough
@pytest.mark.parametrize("label", ["on", "off"])
def test_a_marginal_has_the_law_of_its_type(label):
    mixture = du.WidomRowlinson(POLYGON, {"on": 16, "off": 10}, 0.2)
    direct, *_ = means(mixture.marginal(label), 400_000).values()
    assert_mean(means(mixture)[f"n_points_{label}"], direct.mean, direct.error)
    assert direct.error < 0.1


def test_a_marginal_needs_one_of_two_types():
    with pytest.raises(du.InputError, match=r"type must be one of \(0, 1\)"):
        du.WidomRowlinson(SQUARE, (40, 20), 0.1).marginal(2)
    with pytest.raises(du.InputError, match="only if there are two types"):
        du.WidomRowlinson(SQUARE, (20, 20, 20), 0.1).marginal(0)
    with pytest.raises(du.InputError, match="a quarter of the shorter side"):
        du.WidomRowlinson(du.Torus(0, 0, 1, 1), (20, 20), 0.3).marginal(0)


def test_the_superposition_needs_equal_activities():
    with pytest.raises(du.InputError, match="only if the activities are equal"):
        du.WidomRowlinson(SQUARE, (40, 20), 0.1).superposition()
    with pytest.raises(du.InputError, match="a quarter of the shorter side"):
        du.WidomRowlinson(du.Torus(0, 0, 1, 1), (20, 20), 0.6).superposition()


def test_statistics_count_by_type_and_by_pair_of_types():
    model = du.MultitypePairwise(SQUARE, {"on": 1, "off": 1}, 0.5, [[0.25, 0.5], [0.5, 0]])
    points = du.Points([(0, 0), (0.25, 0), (0.75, 0), (0.75, 0)], ["on", "on", "off", "off"])
    assert model.types == ("on", "off")
    assert model.statistics(points) == {
        "n_points": 4,
        "n_points_on": 2,
        "n_points_off": 2,
        "n_close_pairs_on_on": 1,
        "n_close_pairs_on_off": 2,
    }
    assert dataclasses.replace(model, gamma=0.5) == model


def test_a_function_of_distance_gives_the_chain_of_the_form_it_spells_out():
    def cauchy(t):
        return 1 - 0.8 / (1 + (t / 0.1) ** 2)

    built_in = du.MultitypePairwise(SQUARE, (9, 5), 0.2, 0.3, "cauchy")
    own = du.MultitypePairwise(SQUARE, (9, 5), distance=0.3, interaction=cauchy)
    first, second = (du.metropolis_hastings(model, 5000, rng=1) for model in (built_in, own))
    assert first.final == second.final
    assert first.trace["log_interaction"] == pytest.approx(second.trace["log_interaction"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"beta": 30}, "beta must give each type an activity"),
        ({"beta": ()}, "from 1 to 1000 types"),
        ({"beta": {"on": 1, "off": 0}}, r"beta\['off'\] must be positive"),
        ({"beta": {"on": 1, 2: 1}}, "all whole numbers or all text"),
        ({"beta": dict.fromkeys(["a", "a_a", "a_a_a"], 1)}, "read the same"),
        ({"gamma": None}, "gamma is needed"),
        ({"gamma": [[1, 0.5], [0.4, 1]]}, "gamma must be symmetric"),
        ({"gamma": [[1, 2], [2, 1]]}, r"gamma\[0\]\[1\] must be from 0 to 1"),
        ({"distance": [0.1, 0.2]}, r"shape \(2, 2\)"),
        ({"distance": -1}, "distance is negative"),
        ({"interaction": "gauss"}, "'strauss', 'cauchy' or a function"),
        ({"interaction": lambda t: 1}, "gamma does not go with a function"),
        ({"gamma": None, "interaction": lambda t, i: 1}, "must take a distance"),
        ({"gamma": None, "interaction": lambda t: 20 * t}, r"returned 1\.06.* at distance 0\.05"),
        ({"gamma": None, "interaction": lambda t, i, j: t * i}, "types change places"),
    ],
)
def test_bad_parameters_are_refused(changes, message):
    with pytest.raises(du.InputError, match=message):
        du.MultitypePairwise(SQUARE, **{"beta": (1, 1), "gamma": 0.5, "distance": 0.1} | changes)


def test_patterns_need_known_types():
    model = du.WidomRowlinson(SQUARE, (1, 1), 0.1)
    assert model.log_density([]) == 0
    with pytest.raises(du.InputError, match="needs points with types"):
        model.log_density([(0.5, 0.5)])
    with pytest.raises(du.InputError, match=r"none of the types \(0, 1\)"):
        model.log_density(du.Points([(0.5, 0.5)], [2]))
