"""Fits to images of known models."""

import io
import math
import pickle
from functools import cache

import numpy as np
import pytest
from scipy import ndimage, stats

import discunion as du
from discunion.inference.fitting.moments import search
from discunion.io.model_file.json_laws import Truncated
from discunion.models.reference.radii import Radii
from tests.samplers.laws import assert_mean, independent_mean

WINDOW, AROUND, SHAPE = du.Rectangle(0, 0, 8, 8), du.Rectangle(-2, -2, 10, 10), (128, 128)
RADII = stats.uniform(0.15, 0.3)
FORM = du.Boolean(WINDOW, 1, RADII)
thorough, slow = pytest.mark.thorough, pytest.mark.slow


@cache
def boolean_image(seed=1, intensity=2.0):
    discs = du.sample_exact(du.Boolean(AROUND, intensity, RADII), rng=seed)
    return du.rasterize(discs, WINDOW, SHAPE)


@cache
def boolean_fit():
    return du.fit_moments(FORM, boolean_image())


def assert_recovered(fit, **truth):
    assert fit.converged
    for name, (low, high) in fit.intervals(0.999).items():
        assert low < truth.get(name, (low + high) / 2) < high, name


def test_a_boolean_model_is_recovered_and_reported():
    fit = boolean_fit()
    assert_recovered(fit, intensity=2)
    # The count of the discs alone, if it were seen, would give an error of √(2/64).
    assert math.sqrt(2 / 64) * 0.8 < fit.errors["intensity"] < 0.3
    assert fit.model == du.Boolean(WINDOW, fit.estimates["intensity"], RADII)
    assert (fit.method, fit.degrees_of_freedom, fit.n_used) == ("moments", 16, 128**2)
    table = fit.misfit_table()
    cover = (table["summary"] == "fraction") & (table["distance"] == 0)
    assert table["observed"][cover] == boolean_image().mask.mean()
    expected = du.boolean_means(fit.estimates["intensity"], RADII).fraction
    assert table["expected"][cover] == pytest.approx(expected, abs=0.01)  # so no edge shows
    assert "not rejected at the 5% level" in str(fit)
    assert str(pickle.loads(pickle.dumps(fit))) == str(fit)


@thorough
def test_the_unit_of_length_and_the_number_of_jobs_change_nothing():
    small = du.Rectangle(0, 0, 8 / 1024, 8 / 1024)
    form = du.Boolean(small, 77, stats.uniform(0.15 / 1024, 0.3 / 1024))
    fit, usual = du.fit_moments(form, du.BinaryImage(boolean_image().mask, small)), boolean_fit()
    assert fit.estimates["intensity"] / 1024**2 == pytest.approx(usual.estimates["intensity"])
    assert fit.misfit_p_value == pytest.approx(usual.misfit_p_value)
    assert du.fit_moments(FORM, boolean_image(), n_jobs=2).estimates == usual.estimates


@thorough
def test_what_was_not_observed_plays_no_part_and_pixels_need_not_be_square():
    discs = du.sample_exact(du.Boolean(AROUND, 2, RADII), rng=1)
    mask, observed = du.rasterize(discs, WINDOW, (96, 160)).mask, np.ones((96, 160), bool)
    observed[15:85, 25:135] = False  # half of the image
    fit = du.fit_moments(FORM, du.BinaryImage(mask | ~observed, WINDOW, observed))
    assert_recovered(fit, intensity=2)
    half, whole = (
        it.errors["intensity"] / it.estimates["intensity"] for it in (fit, boolean_fit())
    )
    assert half > whole


@thorough
def test_the_scale_of_the_radii_is_found_from_far_off_and_saved():
    fit = du.fit_moments(
        du.Boolean(WINDOW, 1, stats.uniform(15, 30)), boolean_image(), scale_radii=True
    )
    assert_recovered(fit, intensity=2, radius_scale=0.01)
    assert fit.errors["radius_scale"] < 0.001
    du.write_model(fit.model, file := io.StringIO())
    largest = du.read_model(io.StringIO(file.getvalue())).radius.support()[1]
    assert largest == pytest.approx(45 * fit.estimates["radius_scale"])


@pytest.mark.parametrize(
    "law",
    [
        0.5,
        stats.gamma(2, 0.1, scale=0.3),
        stats.truncnorm(a=-1, b=2, loc=1),
        stats.rv_discrete(values=([0.5, 1.5], [0.2, 0.8])),
        Truncated(stats.expon(), 2),
    ],
)
def test_a_scaled_law_has_scaled_draws(law):
    draws = [Radii(each).draw(np.random.default_rng(1), 9) for each in (law, Radii(law).scaled(3))]
    assert draws[1] == pytest.approx(3 * draws[0])


@pytest.mark.parametrize(
    "model",
    [
        du.Quermass(AROUND, 2, RADII, {"area": 1, "perimeter": -0.5, "euler": 0.3}),
        du.AreaInteraction(AROUND, 2, 1.5, 0.3),
    ],
)
def test_a_zoom_magnifies_the_whole_process(model):
    step = np.append(np.zeros(len(model.family().parameters)), math.log(0.5))
    zoomed = search.Point(model, model).after(step).model
    rows = np.array([(1, 1, 0.3), (1.4, 1, 0.3), (1.2, 1.3, 0.3)])
    usual, small = (
        each.conditional_intensity(scale * rows[:, : 2 + isinstance(model, du.Quermass)])
        for each, scale in [(model, 1), (zoomed, 0.5)]
    )
    assert small == pytest.approx(4 * usual)


@thorough
def test_a_rounded_outline_is_rejected_until_both_sides_are_smoothed():
    rounded = ndimage.gaussian_filter(boolean_image().mask.astype(float), 1.5) > 0.5
    image = du.BinaryImage(rounded, WINDOW)
    with pytest.warns(du.InputWarning, match="the model is rejected.*try smooth"):
        assert du.fit_moments(FORM, image).misfit_p_value < 0.001
    fit = du.fit_moments(FORM, image, smooth=4)
    assert_recovered(fit, intensity=2)
    assert fit.misfit_p_value > 0.05


def test_a_misfit_that_makes_the_monte_carlo_error_large_is_named():
    lattice = [(i + 0.5, j + 0.5, 0.4) for i in range(8) for j in range(8)]
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        fit = du.fit_moments(FORM, du.rasterize(lattice, WINDOW, SHAPE))
    assert any("the Monte Carlo error of intensity is" in str(each.message) for each in caught)
    assert "The Monte Carlo error of intensity is" in str(fit)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(search, "_DRAWS", (24,))
    monkeypatch.setattr(search, "_MOST_ROUNDS", (1,))
    lattice = [(i + 0.5, j + 0.5, 0.3) for i in range(8) for j in range(8)]
    form = du.Quermass(WINDOW, 1, RADII, {"euler": 0})
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        fit = du.fit_moments(form, du.rasterize(lattice, WINDOW, SHAPE))
    assert issubclass(caught[0].category, du.ConvergenceWarning)
    assert caught[0].filename == __file__
    assert not fit.converged
    assert "did not converge" in str(fit)


@thorough
def test_terms_that_an_image_cannot_tell_apart_are_named():
    # Lone discs of one size have an area, a perimeter and a count that say the same.
    discs = du.sample_exact(du.Boolean(AROUND, 0.25, 0.2), rng=1)
    form = du.Quermass(WINDOW, 1, 0.2, {"area": 0, "perimeter": 0})
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        du.fit_moments(form, du.rasterize(discs, WINDOW, SHAPE))
    assert any("cannot tell apart or pin down" in str(each.message) for each in caught)


def blank(value):
    return du.BinaryImage(np.full(SHAPE, value), WINDOW)


@pytest.mark.parametrize(
    ("model", "image", "options", "message"),
    [
        (FORM, blank(False), {}, "the image is empty"),
        (FORM, blank(True), {}, "the image is full"),
        (FORM, du.BinaryImage(np.eye(128), WINDOW), {"smooth": 3}, "empty once it is smoothed"),
        (du.Boolean(WINDOW, 1, 0.1), None, {}, "too coarse for a typical radius of 0.1"),
        (du.Boolean(WINDOW, 1, 5), None, {}, "too small for a typical radius of 5"),
        (du.Boolean(du.Rectangle(0, 0, 1, 1), 1, 0.3), None, {}, "same unit of length"),
        (du.Strauss(WINDOW, 1, 1, 1), None, {}, "needs a model of discs"),
        (du.Boolean(WINDOW, max, 0.3, intensity_bound=8), None, {}, "not a function"),
        (FORM, np.eye(9), {}, "must be a BinaryImage"),
        (FORM, None, {"smooth": -1}, "smooth is negative"),
        (FORM, None, {"smooth": 100}, "smooth is in pixels"),
    ],
)
def test_what_cannot_be_fitted_is_refused(model, image, options, message):
    with pytest.raises(du.InputError, match=message):
        du.fit_moments(model, boolean_image() if image is None else image, **options)


WIDE, WIDER = du.Rectangle(0, 0, 12, 12), du.Rectangle(-2, -2, 14, 14)
INTERACTING = {
    "quermass": (du.Quermass(WIDER, 2, RADII, {"euler": 1}), {"intensity": 2, "euler": 1}),
    # The error of log_gamma is about 1.2, so only so large a value is sure to be told from 0.
    "area": (du.AreaInteraction(WIDER, 7, 8, 0.3), {"beta": 7, "log_gamma": 8}),
    "cluster": (du.RandomCluster(WIDER, 1.5, 0.3, RADII), {"beta": 1.5, "gamma": 0.3}),
    "holes": (
        du.TInteraction(WIDER, 3, RADII, {"n_holes": 0.6}),
        {"intensity": 3, "n_holes": 0.6},
    ),
}


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=thorough if n == "quermass" else slow) for n in INTERACTING]
)
def test_an_interaction_is_recovered_and_told_from_none(name):
    model, truth = INTERACTING[name]
    final = du.metropolis_hastings(model, 100_000, start="poisson", rng=1).final
    discs = du.Discs(final.locations, model.radius) if name == "area" else final
    fit = du.fit_moments(model, du.rasterize(discs, WIDE, (240, 240)))
    assert_recovered(fit, **truth)
    low, high = fit.intervals()[list(truth)[1]]
    assert not low < (name == "cluster") < high


@slow
@pytest.mark.filterwarnings("ignore:the model is rejected")
def test_over_many_images_the_estimates_are_unbiased_and_their_errors_honest():
    fits = [du.fit_moments(FORM, boolean_image(seed), rng=seed) for seed in range(30)]
    logs = np.log([fit.estimates["intensity"] / 2 for fit in fits])
    errors = [fit.errors["intensity"] / fit.estimates["intensity"] for fit in fits]
    assert_mean(independent_mean(logs), 0)
    assert_mean(independent_mean((logs / errors) ** 2), 1)
    assert_mean(independent_mean([fit.misfit_p_value for fit in fits]), 0.5)
