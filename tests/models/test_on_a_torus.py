"""The union models on a torus. Their laws under each sampler are tested with the other cases."""

import numpy as np
import pytest
from scipy import stats

import discunion as du
from tests.samplers.laws import assert_mean, independent_mean

TORUS, LARGE = du.Torus(0, 0, 3, 3), du.Torus(0, 0, 25, 25)
QUERMASS = du.Quermass(
    TORUS, 0.8, stats.uniform(0.3, 0.4), {"area": 0.5, "perimeter": -0.2, "euler": 0.3}
)
# From 150,000 weighted Poisson draws, by another program.
MEANS = {
    "n_discs": (7.45, 0.008),
    "area": (4.5028, 0.0038),
    "perimeter": (11.6306, 0.0063),
    "euler": (1.3502, 0.0039),
}


@pytest.mark.thorough
def test_reference_means():
    chain = du.metropolis_hastings(QUERMASS, 1_000_000, thin=10, rng=1)
    for name, (mean, error) in MEANS.items():
        assert_mean(chain.means[name], mean, error)
    assert chain.means["n_discs"].error < 0.03
    last = [values[-1] for values in chain.trace.values()]
    assert last == pytest.approx(du.characteristics(chain.final, TORUS), abs=1e-10)


@pytest.mark.thorough
def test_exact_draws_are_as_often_on_the_seam_as_anywhere():
    """In a rectangle, clustered points would shun the edge."""
    model = du.AreaInteraction(TORUS, 3, 3, 0.5)
    places = [du.sample_exact(model, rng=seed).locations for seed in range(600)]
    excess = independent_mean([np.sign(abs(xy - 1.5) - 0.75).sum() for xy in places])
    assert_mean(excess, 0)
    assert excess.error < 0.3


@pytest.mark.thorough
def test_a_candidate_may_be_larger_than_the_law_allows():
    model = du.Quermass(TORUS, 1, 0.01, {"area": 1})
    pattern, candidate = [(1.0, 1.0, 0.01)], [(1.6, 1.0, 0.7)]  # the period is cut at 1.5
    found = model.conditional_intensity(pattern, candidate, log=True)
    assert found == pytest.approx(np.pi * (0.7**2 - 0.01**2))
    with pytest.raises(du.InputError, match="a quarter of the shorter side"):
        model.conditional_intensity(pattern, [(1, 1, 0.75)])


def test_a_weight_on_holes_reaches_round_the_torus():
    theta = {"n_components": 1, "n_holes": -1}
    assert du.TInteraction(du.Rectangle(0, 0, 3, 3), 1, 0.5, theta).potential.reach == 1
    assert du.TInteraction(TORUS, 1, 0.5, theta).potential.reach == np.inf


@pytest.mark.parametrize(
    "build",
    [
        lambda: du.Quermass(TORUS, 1, 0.75),
        lambda: du.TInteraction(TORUS, 1, stats.expon(0, 0.01)),
        lambda: du.RandomCluster(TORUS, 1, 0.5, stats.uniform(0, 0.8)),
        lambda: du.AreaInteraction(TORUS, 1, 1, 0.75),
        lambda: du.GeneralAreaInteraction(TORUS, 1, [1, 1], [0.1, 0.75]),
    ],
)
def test_large_radii_are_refused(build):
    with pytest.raises(du.InputError, match=r"below a quarter of the shorter side, 0\.75"):
        build()


def test_there_is_no_border_to_condition_on():
    with pytest.raises(du.InputError, match="no border"):
        du.ConditionalOnBorder(QUERMASS, du.Rectangle(1, 1, 2, 2), [(1, 1, 0.5)])


@pytest.mark.slow
@pytest.mark.parametrize("fit", [du.fit_pseudolikelihood, du.fit_takacs_fiksel, du.fit_likelihood])
@pytest.mark.parametrize(
    ("model", "name", "truth"),
    [
        (du.Quermass(LARGE, 1, stats.uniform(0.3, 0.4), {"area": 1, "euler": -0.5}), "area", 1),
        (du.RandomCluster(LARGE, 0.5, 0.5, 0.5), "gamma", 0.5),
        (du.AreaInteraction(LARGE, 2, 1.5, 0.5), "log_gamma", 1.5),
    ],
)
def test_each_fit_finds_the_weights(fit, model, name, truth):
    found = fit(model, du.metropolis_hastings(model, 300_000, rng=1).final, rng=1)
    assert found.model.window == LARGE
    assert abs(found.estimates[name] - truth) < 4 * found.errors[name] < 1.5 * truth


@pytest.mark.parametrize(
    "model",
    [
        du.RandomCluster(TORUS, 1.0, 0.5, 0.5),
        du.Quermass(TORUS, 1.0, 0.5, {"euler": 1}),
        du.GeneralAreaInteraction.from_steps(TORUS, 1.0, [0.2, 0.5], [-1, 1]),
    ],
)
def test_a_model_file_keeps_the_torus(model, tmp_path):
    du.write_model(model, tmp_path / "model.json")
    assert repr(du.read_model(tmp_path / "model.json")) == repr(model)
