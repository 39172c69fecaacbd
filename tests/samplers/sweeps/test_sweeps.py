"""The two-component Gibbs sampler in both its forms, and the Swendsen–Wang sampler."""

import pickle

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.samplers.estimates import estimate
from discunion.samplers.sweeps import batches, inhibitory_gibbs, swendsen_wang, two_component_gibbs
from discunion.samplers.sweeps.typed_discs import new_typed_discs
from tests.models.cases import all_cases
from tests.samplers.laws import assert_gnz, assert_mean, independent_mean, states_of, z_score
from tests.samplers.mcmc.test_metropolis_hastings import REFERENCE, assert_same_chain
from tests.samplers.sweeps.sweep_laws import (
    COUNT_LAWS,
    MODELS,
    SQUARE,
    UNEQUAL,
    UNEQUAL_ERROR,
    UNEQUAL_MEANS,
    area,
    count_of,
    slope,
)

GIBBS, CLUSTERS = du.two_component_gibbs, du.swendsen_wang
OBSTACLES = {GIBBS: two_component_gibbs.obstacle, CLUSTERS: swendsen_wang.obstacle}
MIXTURE = du.WidomRowlinson(SQUARE, (12, 12), 0.2)


def pairings(models, quick=None):
    """Each sampler with each of `models` that it suits. Only `quick` ones run by default."""
    tier = {name: () if quick is None or name in quick else pytest.mark.thorough for name in models}
    return [
        pytest.param(sampler, model, id=f"{sampler.__name__}, {name}", marks=tier[name])
        for sampler, obstacle in OBSTACLES.items()
        for name, model in models.items()
        if not obstacle(model)
    ]


def assert_same_means(first, second):
    __tracebackhide__ = True
    assert_mean(first, second.mean, second.error)
    assert max(first.error, second.error) < 0.015 * second.mean


@pytest.mark.parametrize(
    ("sampler", "model"),
    pairings(
        MODELS | {f"case {name}": case.model for name, case in all_cases().items()},
        quick=["unequal, on a torus"],
    ),
)
def test_the_gnz_identity(sampler, model):
    assert_gnz(model, states_of(sampler(model, 100, thin=10**9, rng=1), 600, gap=15))


def test_swendsen_wang_meets_the_gnz_identity_on_a_window_of_many_cells():
    """On a small window, a search that falls short of the range still finds most neighbours."""
    model = du.WidomRowlinson(SQUARE, (120, 120), 0.07)
    assert_gnz(model, states_of(CLUSTERS(model, 100, thin=10**9, rng=1), 300, gap=10))


def test_the_inhibitory_form_counts_every_point_that_covers_an_auxiliary_one():
    """A search that misses the rim of a disc shifts the law too little for a short chain to see."""
    mixture = area(100, -500, 0.06, SQUARE).mixture()
    offered = batches.draw_batches(mixture.sources, np.random.default_rng(1), 1)
    auxiliary, points = (offered.discs[batches.batch(offered, of_type, 0)] for of_type in range(2))
    typed = new_typed_discs(SQUARE, points, len(auxiliary))
    inhibitory_gibbs._draw_auxiliary(typed, offered, 0)
    held = typed.cells.discs[: len(auxiliary)]
    distances = np.hypot(*(held[axis][:, None] - points[axis] for axis in "xy"))
    np.testing.assert_array_equal(typed.tags[: len(held)], (distances <= 0.06).sum(axis=1))


@pytest.mark.parametrize(
    ("sampler", "model"), pairings({name: model for name, (model, _) in COUNT_LAWS.items()})
)
def test_the_count_has_its_closed_form_when_all_points_interact(sampler, model):
    law = next(law for known, law in COUNT_LAWS.values() if known is model)
    counts = count_of(sampler(model, 10_000, thin=10, rng=1))
    for n in range(4):
        assert_mean(estimate(1.0 * (counts == n)), law[n])


@pytest.mark.parametrize("entries", [1500, pytest.param(30_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("sampler", OBSTACLES)
def test_the_reference_means_at_gamma_one_half(sampler, entries):
    chain = sampler(
        du.RandomCluster(du.Rectangle(0, 0, 3, 3), 1, 0.5, 0.5), 3 * entries, thin=3, rng=1
    )
    for name, (mean, error) in REFERENCE["side 3, n_components 0.693147"]["mean_and_error"].items():
        assert_mean(chain.means[name], mean, error)
    assert chain.means["n_discs"].error < 0.015 * chain.means["n_discs"].mean


@pytest.mark.parametrize("entries", [2000, pytest.param(30_000, marks=pytest.mark.slow)])
def test_the_reference_means_of_repulsive_area_interaction(entries):
    row = REFERENCE["side 3, area 0.5"]
    model = area(row["intensity"], -0.5, row["radius"][0], du.Rectangle(0, 0, 3, 3), clip=False)
    means = GIBBS(model, 3 * entries, thin=3, rng=1).means
    assert_mean(means["n_points"], *row["mean_and_error"]["n_discs"])
    assert_mean(means["area"], *row["mean_and_error"]["area"])


@pytest.mark.parametrize("sampler", OBSTACLES)
@pytest.mark.thorough
def test_a_marginal_is_clipped_area_interaction_with_the_whole_distance_as_radius(sampler):
    marginal = MIXTURE.marginal(0)
    assert marginal == area(12, 12, 0.2, SQUARE, clip=True)
    mixture = sampler(MIXTURE, 20_000, rng=1).means["n_points_0"]
    direct = du.metropolis_hastings(marginal, 150_000, rng=1).means
    assert_same_means(mixture, direct["n_points"])
    for name, mean in sampler(marginal, 12_000, thin=4, rng=2).means.items():
        assert_same_means(mean, direct[name])


@pytest.mark.slow
@pytest.mark.parametrize(
    "wrong", [area(12, 12, 0.2, SQUARE, clip=False), area(12, 12, 0.1, SQUARE)]
)
def test_a_marginal_is_neither_unclipped_nor_of_half_the_distance(wrong):
    mixture = GIBBS(MIXTURE, 20_000, rng=1).means["n_points_0"]
    count = du.metropolis_hastings(wrong, 100_000, rng=1).means["n_points"]
    assert abs(z_score(count, mixture.mean, mixture.error)) > 4


@pytest.mark.parametrize(
    ("sampler", "mixture"), pairings({"two": MIXTURE, "three": MODELS["three types"]})
)
def test_the_superposition_is_random_cluster_with_half_the_distance_as_radius(sampler, mixture):
    discs = mixture.superposition()
    direct = du.metropolis_hastings(discs, 100_000, rng=1).means
    assert_same_means(sampler(mixture, 20_000, rng=1).means["n_points"], direct["n_discs"])
    if not OBSTACLES[sampler](discs):
        means = sampler(discs, 4000, thin=4, rng=2).means
        for name in "n_discs", "area", "n_components":
            assert_same_means(means[name], direct[name])


def test_discs_of_radius_0_are_a_poisson_process_beside_the_others():
    model = du.RandomCluster(SQUARE, 4, 0.2, stats.randint(0, 2))
    patterns = states_of(CLUSTERS(model, 0, thin=10**9, rng=1), 200, gap=1)
    assert_mean(independent_mean([(discs.radii == 0).sum() for discs in patterns]), 2)


def test_unequal_activities_suit_gibbs_alone():
    """Swendsen–Wang would give both types the same mean."""
    means = GIBBS(UNEQUAL, 10_000, rng=1).means
    for number, expected in enumerate(UNEQUAL_MEANS):
        assert_mean(means[f"n_points_{number}"], expected, UNEQUAL_ERROR)
    with pytest.raises(du.InputError, match=r"must be equal, not \(40.*use two_component_gibbs"):
        CLUSTERS(UNEQUAL, 10)


def test_past_the_phase_transition_only_swendsen_wang_changes_the_leading_type():
    model = du.WidomRowlinson(SQUARE, (300, 300), 0.2)
    traces = [sampler(model, 500, rng=1).trace for sampler in (GIBBS, CLUSTERS)]
    stuck, free = (trace["n_points_0"] > trace["n_points_1"] for trace in traces)
    assert stuck.all()
    assert_mean(independent_mean(free), 0.5)


def test_each_component_of_a_start_survives_a_sweep_as_one_with_chance_one_less_gamma():
    gamma, n_starts = 0.3, 300
    pairs = [(x + dx, 0.5, 0.1) for x in range(n_starts) for dx in (0.4, 0.55)]
    model = du.RandomCluster(du.Rectangle(0, 0, n_starts, 1), 1e-9, gamma, 0.1)
    left = CLUSTERS(model, 1, start=pairs, rng=1).final.centers[:, 0]
    sizes = np.bincount(left.astype(int), minlength=n_starts)
    assert set(sizes) == {0, 2}
    assert_mean(independent_mean(sizes == 0), gamma)


@pytest.mark.parametrize("sampler", OBSTACLES)
def test_a_start_that_covers_the_window_keeps_out_the_auxiliary_points(sampler):
    """So Gibbs draws hundreds of points, and Swendsen–Wang keeps the start or loses it whole."""
    model = area(300, 300, 0.3, SQUARE)
    start = [(x / 8, y / 8) for x in (1, 3, 5, 7) for y in (1, 3, 5, 7)]  # one component
    counts = {len(sampler(model, 1, start=start, rng=seed).final) for seed in range(12)}
    if sampler is GIBBS:
        assert min(counts) > 200
        assert len(GIBBS(model, 1, rng=1).final) == 0
    else:
        assert counts == {0, len(start)}


@pytest.mark.parametrize(
    ("sampler", "model"),
    pairings({name: MODELS[name] for name in ("mixture", "repulsive", "cluster, varying beta")}),
)
def test_the_seed_decides_the_chain_however_it_is_cut_up(monkeypatch, sampler, model):
    monkeypatch.setattr(batches, "_DISCS_PER_BLOCK", 100)
    whole = sampler(model, 150, thin=3, rng=1)
    chain = sampler(model, 0, thin=3, rng=1)
    for _ in range(100):
        chain = chain.resume(1)
    for source in chain, chain, pickle.loads(pickle.dumps(chain)):
        assert_same_chain(source.resume(50), whole)
    every = sampler(model, 150, rng=1)
    np.testing.assert_array_equal(count_of(every)[2::3], count_of(whole))
    assert not np.array_equal(count_of(every), count_of(sampler(model, 150, rng=2)))
    last = {name: values[-1] for name, values in every.trace.items()}
    assert last == pytest.approx(model.statistics(every.final))


@pytest.mark.parametrize(("sampler", "model"), pairings({"mixture": MIXTURE}))
def test_a_chain_of_no_sweeps_ends_at_its_start(sampler, model):
    start = du.Points([(0, 0), (1, 1)], [1, 0])
    assert sampler(model, 0, start=start).final == start
    assert sampler(model, 5, start="poisson", rng=1).steps == 5


@pytest.mark.parametrize(
    ("sampler", "model", "message"),
    [
        (GIBBS, du.Strauss(SQUARE, 9, 0.5, 0.1), "not Strauss; use metropolis_hastings"),
        (CLUSTERS, du.Strauss(SQUARE, 9, 0.5, 0.1), "not Strauss; use metropolis_hastings"),
        (GIBBS, area(9, 9, 0.1, clip=False), "clip=True.*use metropolis_hastings"),
        (CLUSTERS, area(9, 9, 0.1, clip=False), "clip=True.*use metropolis_hastings"),
        (GIBBS, area(1e-5, -2000, 0.05), "repulsion is so strong.*use metropolis_hastings"),
        (CLUSTERS, area(9, -9, 0.1), "repulsive"),
        (CLUSTERS, area(9, 8, 0.1), "must be equal numbers; use two_component_gibbs"),
        (CLUSTERS, area(slope, 9, 0.1), "must be equal numbers; use two_component_gibbs"),
        (GIBBS, du.RandomCluster(SQUARE, 9, 0.4, 0.1), "gamma = 0.5.*use swendsen_wang"),
        (GIBBS, du.RandomCluster(SQUARE, 9, 0.5, stats.uniform()), "fixed.*use swendsen_wang"),
        (CLUSTERS, du.RandomCluster(SQUARE, 9, 2, 0.1), "above 1.*use metropolis_hastings"),
        (GIBBS, area(9, 1e12, 0.1), "auxiliary ones included, are more than the limit"),
        (GIBBS, "mixture", "model must be a model"),
    ],
)
def test_a_model_that_does_not_suit_is_refused_with_the_reason(sampler, model, message):
    with pytest.raises(du.InputError, match=message):
        sampler(model, 10)
