"""scipy's newer distributions, as counts, as marks and in a model file."""

import io
import json
import math

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.models.reference.counts import Counts
from discunion.samplers.exact.cells.lattice_sites import new_sites

pytestmark = pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="it needs scipy 1.16")

SQUARE = du.Rectangle(0, 0, 1, 1)


def made(name, **parameters):
    return stats.make_distribution(getattr(stats, name))(**parameters)


def uniform(a, b):
    return stats.Uniform(a=a, b=b)


# Each with its median, from the formula.
RADII = {
    "uniform": (lambda: uniform(0, 0.1), 0.05),
    "scaled": (lambda: 0.02 * made("expon") + 0.01, 0.01 + 0.02 * math.log(2)),
    "mirrored": (lambda: 0.1 - uniform(0, 0.04), 0.08),
    "truncated": (lambda: stats.truncate(stats.Normal(mu=0.05, sigma=0.02), 0, 0.1), 0.05),
    "half-open": (lambda: stats.truncate(made("gamma", a=1) / 50, lb=0.1), 0.1 + math.log(2) / 50),
    "mixture": (
        lambda: stats.Mixture([uniform(0, 0.1), uniform(0.1, 0.2)], weights=[0.8, 0.2]),
        0.0625,
    ),
    "exp": (lambda: stats.exp(0.1 * stats.Normal() - 3), math.exp(-3)),
    "log": (lambda: stats.log(uniform(1, 1.2)), math.log(1.1)),
    "abs": (lambda: stats.abs(uniform(-0.1, 0.1)), 0.05),
    "square": (lambda: uniform(-0.4, 0.4) ** 2, 0.04),
    "cube": (lambda: uniform(0.1, 0.5) ** 3, 0.027),
    "power": (lambda: 0.1 ** uniform(1, 3), 0.01),
    "reciprocal": (lambda: 2 / uniform(10, 30), 0.1),
    "order": (lambda: stats.order_statistic(uniform(0, 0.1), r=2, n=2), 0.1 * math.sqrt(0.5)),
}
COUNTS = {
    "binomial": (lambda: stats.Binomial(n=12, p=0.3), stats.binom(12, 0.3)),
    "large": (lambda: stats.Binomial(n=5000, p=0.5), stats.binom(5000, 0.5)),
    "poisson": (lambda: made("poisson", mu=7), stats.poisson(7)),
    "nbinom": (lambda: made("nbinom", n=0.5, p=0.1), stats.nbinom(0.5, 0.1)),
}


def text_of(model):
    du.write_model(model, file := io.StringIO())
    return file.getvalue()


def with_radius(law):
    document = json.loads(text_of(du.Boolean(SQUARE, 1, 0.1)))
    document["parameters"]["radius"] = law
    return du.read_model(io.StringIO(json.dumps(document)))


@pytest.mark.parametrize("name", RADII)
def test_radii_are_drawn_binned_and_saved(name):
    law, median = RADII[name]
    model = du.Boolean(SQUARE, 1, law())
    radii = model.reference.marks.draw(np.random.default_rng(1), 4000)
    assert (radii < median).mean() == pytest.approx(0.5, abs=4 * 0.5 / math.sqrt(4000))

    back = du.read_model(io.StringIO(text := text_of(model)))
    np.testing.assert_array_equal(back.reference.marks.draw(np.random.default_rng(1), 4000), radii)
    assert text_of(back) == text

    if math.isfinite(model.reference.marks.high):
        marks = new_sites(du.RandomCluster(SQUARE, 5, 2, law()), 2, 3, None).items["mark"]
        assert marks[0, 1] == pytest.approx(median)


@pytest.mark.parametrize("name", COUNTS)
def test_counts_are_those_of_the_classic_twin(name):
    law, twin = COUNTS[name]
    model = du.Strauss(SQUARE, gamma=0.5, distance=0.001, counts=law())
    back = du.read_model(io.StringIO(text_of(model)))
    expected, rng = Counts(twin), np.random.default_rng(1)
    for counts in model.reference.counts, back.reference.counts:
        np.testing.assert_allclose(counts.birth_rates(6000), expected.birth_rates(6000), rtol=1e-8)
        assert counts.largest_rate == pytest.approx(expected.largest_rate)
        assert counts.coupling_obstacle(0) == expected.coupling_obstacle(0)
        assert counts.catastrophe_obstacle(0) == expected.catastrophe_obstacle(0)
    draws = [counts.draw(rng) for _ in range(400)]
    assert np.mean(draws) == pytest.approx(twin.mean(), abs=4 * twin.std() / 20)


def test_a_chain_with_such_counts_is_that_of_the_twin():
    law, twin = COUNTS["binomial"]
    ours, theirs = (
        du.metropolis_hastings(du.Strauss(SQUARE, gamma=0.5, distance=0.2, counts=c), 500, rng=1)
        for c in (law(), twin)
    )
    np.testing.assert_array_equal(ours.trace["n_points"], theirs.trace["n_points"])


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (lambda: uniform(0, 5), "one frozen discrete"),
        (RADII["truncated"][0], "one frozen discrete"),
        (RADII["mixture"][0], "one frozen discrete"),
        (lambda: stats.Binomial, "one frozen discrete"),
        (lambda: stats.Binomial(n=[3, 4], p=0.5), "one frozen discrete"),
        (lambda: stats.Binomial(n=3, p=2), "invalid parameters"),
        (lambda: made("geom", p=0.5), "must start at 0"),
    ],
)
def test_bad_counts_are_refused(law, message):
    with pytest.raises(du.InputError, match=message):
        Counts(law())


class Impostor(stats.rv_continuous):
    def _pdf(self, x):
        return 2 * x

    def _shape_info(self):
        return []


def subclassed():
    return type("Uniform", (stats.Uniform,), {})(a=0, b=1)


@pytest.mark.parametrize(
    "law",
    [
        subclassed,
        lambda: stats.truncate(subclassed(), ub=0.5),
        lambda: stats.make_distribution(Impostor(a=0, b=1, name="uniform"))(),
    ],
)
def test_a_variable_of_the_users_own_is_not_saved(law):
    with pytest.raises(du.InputError, match="radius cannot be saved"):
        text_of(du.Boolean(SQUARE, 1, law()))


UNIT = {"random_variable": "Uniform", "parameters": {"a": 0, "b": 1}}


def operation(name, operand=UNIT, **parameters):
    return {"random_variable": name, "of": operand, "parameters": parameters}


def nested(depth):
    return operation("abs", nested(depth - 1)) if depth else UNIT


def test_the_format_means_what_it_says():
    law = operation("truncate", operation("scale_and_shift", scale=4, loc=1), lb=2, ub="inf")
    assert with_radius(law).radius.support() == (2, 5)


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (UNIT | {"random_variable": "describe"}, "'describe' is no distribution or operation"),
        (UNIT | {"random_variable": ["Uniform"]}, "is no distribution or operation"),
        (UNIT | {"parameters": {"a": 0}}, "lacks the field 'b'"),
        (UNIT | {"parameters": {"a": 1, "b": 0}}, "radius.parameters are not valid"),
        (UNIT | {"parameters": {"a": 0, "b": 1, "tol": 1}}, "unknown field 'tol'"),
        (UNIT | {"max": 1}, "unknown field 'max'"),
        (operation("exp", 1), r"radius\.of must be an object"),
        (operation("exp", {}), r"radius\.of lacks the field 'random_variable'"),
        (operation("power", exponent=0.5), "not a valid 'power'"),
        (operation("truncate", lb="0", ub=1), r"radius\.parameters\.lb must be a number"),
        ({"random_variable": "Mixture", "of": [UNIT], "weights": [0.5]}, "must sum to 1"),
        (nested(9), "more than 8 operations deep"),
    ],
)
def test_a_bad_variable_in_a_file_is_named(law, message):
    with pytest.raises(du.InputError, match=message):
        with_radius(law)


def test_an_older_scipy_is_told_what_it_lacks(monkeypatch):
    monkeypatch.delattr(stats, "Uniform")
    with pytest.raises(du.InputError, match=r"'Uniform', which scipy .* lacks; upgrade"):
        with_radius(UNIT)


def test_only_discrete_marks_are_types():
    def pattern_with(marks):
        model = du.CustomModel(SQUARE, 9, 0.1, lambda p, near: 0.0, marks=marks, check=False)
        return model.reference.pattern(model.reference.draw_items(np.random.default_rng(1), 3))

    assert isinstance(pattern_with(uniform(0, 0.1)), du.Discs)
    assert isinstance(pattern_with(stats.Binomial(n=2, p=0.5)), du.Points)


def test_a_normal_law_cut_at_0_is_taken_however_its_end_rounds():
    laws = [stats.truncnorm(-m / 0.013, np.inf, m, 0.013) for m in np.linspace(0.01, 0.1, 60)]
    below = [law for law in laws if law.support()[0] < 0]
    assert below
    for law in below:
        assert du.Boolean(du.Rectangle(0, 0, 1, 1), 5, law).reference.marks.low == 0
    with pytest.raises(du.InputError, match="reaches down to -1e-09"):
        du.Boolean(du.Rectangle(0, 0, 1, 1), 5, stats.uniform(-1e-9, 1))
