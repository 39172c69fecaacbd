"""The envelope test, from a model and data to a verdict and a picture."""

import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.figure import Figure
from scipy import stats

import discunion as du
from discunion.inference.envelopes.hypothesis import hypothesis
from tests.samplers.laws import assert_mean, independent_mean

UNIT = du.Rectangle(0, 0, 1, 1)
POISSON = du.Poisson(UNIT, 60)
STRAUSS = du.Strauss(UNIT, beta=100, gamma=0.2, distance=0.07)
BOOLEAN = du.Boolean(UNIT, 30, stats.uniform(0.02, 0.05))
QUICK = {"n_simulations": 19, "rng": 1}


def clustered():
    rng = np.random.default_rng(0)
    return rng.uniform(0.2, 0.8, (12, 2)).repeat(5, axis=0) + rng.normal(0, 0.02, (60, 2))


@pytest.fixture(scope="module")
def rejection():
    return du.envelope_test(POISSON, clustered(), n_simulations=39, rng=1)


def test_clusters_are_not_poisson(rejection):
    assert (rejection.p_value, rejection.rejected, rejection.source) == (0.025, True, "exact")
    for text in "F is too low at", "G is too high at", "L is too high at", "39 exact draws":
        assert text in str(rejection)
    assert "conservative" not in str(rejection)
    expected = du.summary_curves(clustered(), rejection.observed.distance, UNIT)
    np.testing.assert_array_equal(rejection.observed["L"], expected["L"])


@pytest.mark.slow
def test_a_hard_core_is_told_from_poisson_by_default():
    for data in du.sample_exact(du.Strauss(UNIT, beta=200, gamma=0, distance=0.05), 3, rng=2):
        assert "L is too low" in str(du.envelope_test(du.Poisson(UNIT, len(data)), data, rng=1))


def rejection_rate(model, summary, n_tests, alpha, **options):
    rng = np.random.default_rng(3)
    options |= {"alpha": alpha, "rng": rng}
    tests = [
        du.envelope_test(model, data, summary, **options)
        for data in du.sample_exact(model, n_tests, rng=rng)
    ]
    assert all(t.rejected == any(map(np.any, t.outside.values())) for t in tests)
    return independent_mean([test.rejected for test in tests])


def test_the_level_holds_with_a_function():
    def sorted_x(points):
        return np.sort(points.locations[:, 0])[:24:2]

    assert_mean(rejection_rate(POISSON, sorted_x, 100, 0.25, n_simulations=3), 0.25)


@pytest.mark.slow
@pytest.mark.parametrize("model", [STRAUSS, du.Poisson(UNIT, 8)], ids=["strauss", "sparse"])
def test_the_level_holds_with_the_default_curves(model):
    assert_mean(rejection_rate(model, None, 400, 0.2, n_simulations=9), 0.2)


def test_default_distances_do_not_depend_on_the_data(rejection):
    other = du.envelope_test(POISSON, clustered().repeat(10, axis=0), **QUICK)
    np.testing.assert_array_equal(other.observed.distance, rejection.observed.distance)


@pytest.mark.parametrize(
    ("model", "names"),
    [
        (BOOLEAN, ["fraction", "perimeter", "euler"]),
        pytest.param(
            du.WidomRowlinson(UNIT, {"a": 20, "b": 10}, 0.05),
            ["F", "G", "L", "L[a]", "L[a,b]", "L[b]"],
            marks=pytest.mark.slow,
        ),
        pytest.param(
            du.Candy(UNIT, beta=20, length=0.1, gamma_r=0.5, gamma_o=0.5),
            ["F", "G", "L", "G[ends]"],
            marks=pytest.mark.slow,
        ),
    ],
)
def test_the_defaults_for_each_kind_of_pattern(model, names):
    found = du.envelope_test(model, du.sample_exact(model, rng=2), **QUICK)
    assert list(found.observed) == names
    assert all((found.lower[name] < found.upper[name]).any() for name in names)


@pytest.mark.slow
def test_a_type_too_rare_for_an_envelope_leaves_the_other_curves_to_decide():
    model = du.WidomRowlinson(UNIT, {"a": 60, "b": 0.2}, 0.01)
    found = du.envelope_test(model, du.Points(clustered(), ["a"] * 60), **QUICK)
    assert found.outside["L[a]"].any()
    assert np.isnan(found.upper["L[b]"]).all()
    found.plot(Figure().subplots(6))


def test_names_of_both_families_mix():
    found = du.envelope_test(POISSON, clustered(), ["euler", "J"], distances=[0.05], **QUICK)
    assert list(found.observed) == ["euler", "J"]
    assert found.observed["euler"] == du.dilation_curves(clustered(), [0.05], UNIT)["euler"]


def test_a_function_serves_as_its_name_does():
    def g(pattern):
        return du.summary_curves(pattern, [0.02, 0.05], UNIT, names="G")

    found = [
        du.envelope_test(POISSON, clustered(), summary, distances=[0.02, 0.05], **QUICK)
        for summary in ("G", g, lambda pattern: g(pattern)["G"])
    ]
    for other in found[1:]:
        for column in "distance", "observed", "lower", "upper":
            np.testing.assert_array_equal(other.table()[column], found[0].table()[column])


def test_a_fit_is_tested_by_its_model_and_said_to_be_conservative():
    fit = du.fit_pseudolikelihood(du.Poisson(UNIT, 1), clustered())
    found = du.envelope_test(fit, clustered(), len, **QUICK)
    assert found.lower["summary"] < 60 < found.upper["summary"]
    assert "conservative" in str(found)


def test_simulations_are_conditioned_on_the_components_that_the_fit_was():
    crossing = [(1.02, 0.5, 0.05), (0.94, 0.5, 0.05)]
    data = [*crossing, (3, 3, 0.05), *((x, y, 0.05) for x in (0.2, 0.5) for y in (0.2, 0.5, 0.8))]
    model, seen = du.Boolean(UNIT, 1, 0.05), []
    fit = du.fit_pseudolikelihood(model, data, "components", uncertainty="none")
    du.envelope_test(fit, data, lambda discs: seen.append(discs) or len(discs), **QUICK)
    assert len(seen) == 20
    assert len(seen[0]) == 8
    for discs in seen:
        _, given, unseen = du.split_components(discs, UNIT)
        assert (sorted(map(tuple, np.array(given))), len(unseen)) == (sorted(crossing), 0)
    assert len({len(discs) for discs in seen}) > 2


def test_a_conditional_model_takes_all_that_was_observed_or_the_inner_discs():
    data = du.Discs([(1, 0.5), (0.5, 0.5)], 0.05)
    model = du.ConditionalOnComponents(BOOLEAN, UNIT, data)
    for given in data, model.inner:
        assert du.envelope_test(model, given, len, **QUICK).observed["summary"] == [2]
    with pytest.raises(du.InputError, match="cannot be inner discs"):
        du.envelope_test(model, [(0.92, 0.5, 0.05)], len)


@pytest.mark.slow
def test_the_result_is_the_same_on_two_cores(rejection):
    other = du.envelope_test(POISSON, clustered(), n_simulations=39, rng=1, n_jobs=2)
    np.testing.assert_equal(other.table(), rejection.table())


def test_the_table_and_pickling(rejection):
    table = pd.DataFrame(pickle.loads(pickle.dumps(rejection)).table())
    np.testing.assert_array_equal(table[table.curve == "G"].upper, rejection.upper["G"])
    assert (table.lower <= table["median"]).all()


def test_the_plot_marks_the_excursions(rejection):
    axes = rejection.plot()
    for ax, name in zip(axes, "FGL", strict=True):
        expected = rejection.observed.distance[rejection.outside[name]]
        assert (ax.get_ylabel()[0], ax.lines[-1].get_xdata().tolist()) == (name, expected.tolist())
    assert axes[0].get_legend().get_title().get_text() == "95% envelope, p = 0.025"
    plt.close(axes[0].figure)


def test_names_stay_text_in_the_plot():
    def summary(points):
        return du.Curves([0], {"$\\bad$": [len(points)], "n": [len(points)]})

    found = du.envelope_test(POISSON, clustered(), summary, **QUICK)
    for n_panels in 1, 2:
        figure = Figure()
        found.plot(figure.subplots(n_panels))
        figure.savefig(io.BytesIO())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": "Strauss"}, "model must be a model"),
        ({"data": [(2, 2)]}, "1 of the 1 points of the data lie outside"),
        ({"summary": "H"}, "summary must be among F, G, J, K, L, g, .*, area, fraction"),
        ({"n_simulations": 18}, "at least 19"),
        ({"alpha": 0.95}, "at most 0.5"),
        ({"summary": lambda p: None}, "returned None"),
        ({"summary": lambda p: np.eye(2)}, r"shape \(m,\)"),
        ({"summary": lambda p: p.locations[:, 0]}, "same distances for every pattern"),
        ({"summary": len, "distances": [1, 2]}, "1 values for 2 distances"),
        ({"summary": "Linhom", "intensity": np.ones(60)}, "simulations have other points"),
        ({"summary": len, "correction": "isotropic"}, "correction serves only"),
        ({"summary": "G", "distances": [0.6]}, "nothing to test"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(du.InputError, match=message):
        du.envelope_test(**{"model": POISSON, "data": clustered(), **QUICK} | arguments)


def test_simulations_keep_the_points_in_the_border_of_a_fit():
    data = du.sample_exact(du.Strauss(UNIT, 100, 0.5, 0.05), rng=1)
    fit, seen = du.fit_pseudolikelihood(du.Strauss(UNIT, 1, 1, 0.05), data, border=0.2), []
    du.envelope_test(fit, data, lambda points: seen.append(points) or len(points), **QUICK)
    borders = [p.locations[np.abs(p.locations - 0.5).max(axis=1) > 0.3] for p in seen]
    assert all(np.array_equal(border, borders[0]) for border in borders)
    assert len(borders[0]) == len(data) - fit.n_used
    assert len({len(points) for points in seen}) > 3


def test_f_on_the_lattice_is_close_to_the_exact_one():
    window = shapely.box(0, 0, 1, 1) - shapely.box(0.9, 0.5, 1, 1)
    found = du.envelope_test(
        du.Poisson(window, 60), clustered(), "F", distances=[0.03, 0.1], **QUICK
    )
    exact = du.summary_curves(clustered(), [0.03, 0.1], window, names="F")
    np.testing.assert_allclose(found.observed["F"], exact["F"], atol=3e-3)


def test_inhomogeneous_curves_take_the_trend_of_the_model():
    model = du.Poisson(UNIT, lambda x, y: 20 + 80 * x, intensity_bound=100)
    settings = {"distances": [0.1], "correction": "isotropic"}
    found = du.envelope_test(model, clustered(), "Linhom", **settings, n_simulations=39, rng=1)
    expected = du.summary_curves(clustered(), window=UNIT, intensity=model.intensity, **settings)
    np.testing.assert_allclose(found.observed["Linhom"], expected["Linhom"])
    assert found.lower["Linhom"] < 0.1 < found.upper["Linhom"] < found.observed["Linhom"]


def test_l_is_drawn_less_the_distance(rejection):
    for curves in rejection, rejection.observed:
        ax = curves.plot(Figure().subplots(), names="L")
        expected = rejection.observed["L"] - rejection.observed.distance
        np.testing.assert_array_equal(ax.lines[0].get_ydata(), expected)
        assert ax.get_ylabel() == "L − r"


def test_a_fit_with_a_border_is_tested_by_its_types_too():
    places = np.random.default_rng(0).random((300, 2))
    chessboard = du.Points(places, np.where((4 * places).astype(int).sum(axis=1) % 2, "a", "b"))
    form = du.MultitypePairwise(UNIT, {"a": 1, "b": 1}, 1, 0)
    fit = du.fit_pseudolikelihood(form, chessboard, 0.02, uncertainty="none")
    found = du.envelope_test(fit, chessboard, n_simulations=39, alpha=0.1, rng=1)
    assert list(found.observed) == ["F", "G", "L", "L[a]", "L[a,b]", "L[b]"]
    assert found.rejected
    assert found.outside["L[a,b]"].any()
    assert du.envelope_test(fit, chessboard, "L[a,b]", **QUICK).rejected


def test_the_cover_of_an_area_interaction_is_compared_inside_a_border_too():
    form = du.AreaInteraction(UNIT, 60, 0, 0.03)
    fit = du.fit_pseudolikelihood(form, du.sample_exact(form, rng=1), uncertainty="none")
    assert list(hypothesis(fit, clustered().clip(0, 1)).sizes(du.Points([(0.5, 0.5)]))) == [
        "count",
        "cover",
    ]
