"""The parameters of `TInteraction`, and its law where that has a closed form."""

import dataclasses
import math
import pickle

import numpy as np
import pytest
import shapely
from scipy import stats

import discunion as du
from tests.samplers.laws import assert_mean, assert_poisson, independent_mean

SQUARE = du.Rectangle(0, 0, 2, 2)
FRAME = shapely.box(0, 0, 6, 4) - shapely.box(1, 1, 3, 3)
TINY = 1e-6  # discs this small all but never meet


def model(**changes):
    return du.TInteraction(**({"window": SQUARE, "intensity": 1, "radius": 0.5} | changes))


def means(model, steps=60_000):
    return du.metropolis_hastings(model, steps, thin=10, rng=1).means


def reference_draw(model):
    return du.metropolis_hastings(model, 0, start="poisson", rng=1).final


def ramp(x, y):
    return x


def test_a_model_is_a_frozen_value():
    theta = {"area": 1}
    frozen = model(theta=theta)
    theta["area"] = 2
    assert {frozen} == {model(theta={"area": 1.0})}
    assert frozen != model(theta=theta)
    assert dataclasses.replace(frozen, theta=theta) == model(theta=theta)
    with pytest.raises(dataclasses.FrozenInstanceError):
        frozen.intensity = 2
    with pytest.raises(TypeError):
        frozen.theta["area"] = 2


def test_a_pickled_model_gives_the_same_chain():
    original = du.TInteraction(FRAME, ramp, stats.uniform(0, 1), {"euler": 1}, intensity_bound=6)
    expected = du.metropolis_hastings(original, 500, rng=1).final
    restored = pickle.loads(pickle.dumps(original))
    assert du.metropolis_hastings(restored, 500, rng=1).final == expected


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"window": (0, 0, 1, 1)}, "window must be a Rectangle"),
        ({"intensity": 0}, "intensity must be positive"),
        ({"intensity": math.inf}, "intensity is infinite"),
        ({"intensity": ramp}, "needs intensity_bound"),
        ({"intensity": ramp, "intensity_bound": -1}, "intensity_bound must be positive"),
        ({"intensity_bound": 2}, "intensity_bound goes only with a function"),
        ({"radius": 0}, "radius must be positive"),
        ({"radius": math.nan}, "radius is NaN"),
        ({"radius": 1e31}, "radius .* outside the supported range"),
        ({"radius": (0, 2)}, "radius must be a number or one frozen scipy distribution"),
        ({"radius": stats.gamma}, "radius must be a number or one frozen scipy distribution"),
        ({"radius": stats.uniform([0, 1], 2)}, "one frozen scipy distribution"),
        ({"radius": stats.norm(5, 1)}, "reaches down to -inf; truncate"),
        ({"radius": stats.uniform(0, -1)}, "invalid parameters"),
        ({"radius": stats.randint(0, 1)}, "is 0 throughout"),
        ({"theta": [0.1, 0.2]}, "theta must be a dict"),
        ({"theta": {"volume": 1}}, "unknown statistic 'volume'; use area, perimeter"),
        ({"theta": {"n_discs": 1}}, "unknown statistic 'n_discs'"),
        ({"theta": {"area": math.nan}}, r"theta\['area'\] is NaN"),
        ({"theta": {"euler": "1"}}, r"theta\['euler'\] must be a number"),
    ],
)
def test_a_bad_parameter_is_refused_by_name(changes, message):
    with pytest.raises(du.InputError, match=message):
        model(**changes)


@pytest.mark.parametrize("radius", [stats.expon(), stats.poisson(2)])
@pytest.mark.parametrize(
    ("theta", "term"),
    [
        ({"area": 0.1}, "area"),
        ({"area": 0.1, "perimeter": -5}, "area"),
        ({"perimeter": 0.1}, "perimeter"),
    ],
)
def test_unbounded_radii_are_refused_where_large_discs_are_rewarded(radius, theta, term):
    with pytest.raises(du.InputError, match=f"positive {term} term and unbounded .* truncate"):
        model(radius=radius, theta=theta)


@pytest.mark.parametrize(
    ("theta", "factor"),
    [
        ({"area": 0.5 / (math.pi * TINY**2)}, math.exp(0.5)),
        ({"perimeter": -0.5 / (2 * math.pi * TINY)}, math.exp(-0.5)),
        ({"euler": 0.5}, math.exp(0.5)),
        ({"n_isolated": -0.5}, math.exp(-0.5)),
        ({"n_components": 0.5}, math.exp(0.5)),
        # These weights cancel in a way that lets the chain skip the count of components.
        ({"n_components": 0.5, "n_holes": -0.5}, math.exp(0.5)),
        ({"n_holes": 3, "n_boundary_vertices": -3}, 1),
    ],
)
def test_discs_that_never_meet_are_poisson_with_a_weighted_intensity(theta, factor):
    assert_mean(means(model(radius=TINY, theta=theta))["n_discs"], SQUARE.area * factor)


def test_a_perimeter_term_tilts_exponential_radii():
    """The weight exp(−r/s) turns the rate 1/s into 2/s, and halves the intensity."""
    theta = {"perimeter": -1 / (2 * math.pi * TINY)}
    result = means(model(radius=stats.expon(scale=TINY), theta=theta))
    assert_mean(result["n_discs"], SQUARE.area / 2)
    assert_mean(result["perimeter"], SQUARE.area / 2 * math.pi * TINY)


def test_a_negative_area_term_makes_any_perimeter_term_safe_for_unbounded_radii():
    """The weight exp(r/s − (r/s)²) cancels the exponential density and leaves half a Gaussian."""
    theta = {"area": -1 / (math.pi * TINY**2), "perimeter": 1 / (2 * math.pi * TINY)}
    result = means(model(radius=stats.expon(scale=TINY), theta=theta))
    assert_mean(result["n_discs"], SQUARE.area * math.sqrt(math.pi) / 2)


def test_on_a_pinpoint_window_only_the_largest_disc_counts():
    """Nearly every disc is hidden, and the area is not clipped to the window."""
    radii, shares, mass, theta = np.array([0.5, 1]), np.array([0.75, 0.25]), 2, -0.6
    law = stats.rv_discrete(values=(radii, shares))
    pinpoint = du.TInteraction(du.Rectangle(0, 0, TINY, TINY), mass / TINY**2, law, {"area": theta})

    areas = math.pi * np.array([0, *radii]) ** 2
    none_larger = np.exp(-mass * np.array([1, shares[1], 0]))
    weights = np.diff(none_larger, prepend=0) * np.exp(theta * areas)
    assert_mean(means(pinpoint)["area"], np.average(areas, weights=weights))


@pytest.mark.parametrize(
    ("law", "shares"),
    [
        (stats.randint(1, 3), {1: 0.5, 2: 0.5}),
        (stats.bernoulli(0.2), {0: 0.8, 1: 0.2}),
        (stats.bernoulli(0.2, loc=0.5), {0.5: 0.8, 1.5: 0.2}),
        (stats.rv_discrete(values=([0.25, 0.5], [0.3, 0.7])), {0.25: 0.3, 0.5: 0.7}),
        (stats.rv_discrete(values=([1, 1.5], [0.3, 0.7]))(), {1: 0.3, 1.5: 0.7}),
    ],
)
def test_discrete_radii_keep_their_values_and_shares(law, shares):
    radii = reference_draw(model(window=du.Rectangle(0, 0, 60, 60), radius=law)).radii
    assert set(radii) == set(shares)
    for radius, share in shares.items():
        assert_mean(independent_mean(radii == radius), share)


def test_radii_below_the_supported_range_become_0():
    law = stats.powerlaw(0.01)
    radii = reference_draw(model(window=du.Rectangle(0, 0, 60, 60), radius=law)).radii
    assert_mean(independent_mean(radii == 0), law.cdf(1e-30))


@pytest.mark.parametrize(
    ("function", "bound", "integral"),
    [
        (ramp, 2, 4),
        (ramp, 5, 4),
        (lambda x, y: math.exp(-y), 1, 2 * (1 - math.exp(-2))),
        (lambda x, y: 3 if x < 0.5 else 0, 3, 3),
        (lambda x, y: x < y, 1, 2),
        (lambda x, y: 0.5, 1, 2),
    ],
    ids=["arrays", "loose bound", "numbers only", "branching", "boolean", "constant"],
)
def test_an_intensity_function_gives_its_integral_as_the_mean_count(function, bound, integral):
    assert_mean(means(model(intensity=function, intensity_bound=bound))["n_discs"], integral)


@pytest.mark.parametrize(("start", "steps"), [("poisson", 0), ("empty", 100_000)])
def test_centres_follow_an_intensity_function_on_a_polygon_with_a_hole(start, steps):
    sloping = du.TInteraction(FRAME, lambda x, y: 15 * x, 0.05, intensity_bound=90)
    x, y = du.metropolis_hastings(sloping, steps, start=start, rng=1).final.centers.T
    assert shapely.intersects_xy(FRAME, x, y).all()
    # Over the box less the hole, x integrates to 72 − 8 and x² to 288 − 52/3.
    assert_poisson(len(x), 15 * 64)
    assert_mean(independent_mean(x), (288 - 52 / 3) / 64)
    assert_mean(independent_mean(y), 2)


def test_a_hole_in_the_window_adds_nothing_to_the_mean_count():
    assert_mean(means(model(window=FRAME, intensity=0.25))["n_discs"], 0.25 * (24 - 4))


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (ramp, r"intensity is 1\.\d+ at .* between 0 and intensity_bound = 1"),
        (lambda x, y: -x, "intensity is -"),
        (lambda x, y: math.nan, "intensity is nan"),
        (lambda point: 1, "intensity must be a function of x and y"),
        (lambda x, y: (x, y), "one number for each place"),
    ],
)
def test_a_bad_intensity_function_is_refused_when_it_is_used(function, message):
    with pytest.raises(du.InputError, match=message):
        du.metropolis_hastings(model(intensity=function, intensity_bound=1), 100, rng=1)


@pytest.mark.parametrize(
    ("center", "message"), [((2, 2), "outside the window"), ((0, 2), "where the intensity is 0")]
)
def test_a_start_that_the_process_cannot_reach_is_refused(center, message):
    sloping = model(window=FRAME, intensity=ramp, intensity_bound=6)
    with pytest.raises(du.InputError, match=message):
        du.metropolis_hastings(sloping, 10, start=[(*center, 0.5)])


def test_a_family_of_distributions_is_not_taken_at_its_defaults():
    with pytest.raises(du.InputError, match=r"call scipy\.stats\.uniform"):
        du.TInteraction(du.Rectangle(0, 0, 1, 1), 1, stats.uniform)
