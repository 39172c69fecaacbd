"""Local moves and small changes of marks: their laws, their tuning and their warnings."""

import math
import pickle
from functools import partial

import numpy as np
import pytest
import shapely
from scipy import integrate, stats
from scipy.spatial import KDTree

import discunion as du
from tests.models.cases import POLYGON, models_where
from tests.models.test_on_a_torus import MEANS, QUERMASS
from tests.samplers.laws import assert_gnz, assert_mean, states_of
from tests.samplers.mcmc.test_fixed_count import local
from tests.samplers.mcmc.test_metropolis_hastings import assert_same_chain

SQUARE, TORUS = du.Rectangle(0, 0, 1, 1), du.Torus(0, 0, 1, 1)
STRAUSS = du.Strauss(SQUARE, 100, 0.5, 0.05)
MARKED = du.TInteraction(SQUARE, 2, stats.uniform(0, 1), {"area": -1})
EAST = {"east": lambda x, y: x}
thorough, slow = pytest.mark.thorough, pytest.mark.slow
run = partial(du.metropolis_hastings, rng=1)


def hard_discs(n, packing):
    return du.HardCore(TORUS, 1, math.sqrt(4 * packing / (math.pi * n)))


def place(points):
    x, y = points.locations[0]
    return {"x": x, "y": y, "at_edge": min(x, y, 1 - x, 1 - y) < 0.05}


@pytest.mark.parametrize("window", [SQUARE, TORUS])
def test_a_lone_point_is_uniform_up_to_the_edge(window):
    model = du.Strauss(window, 1, 0.5, 0.1)
    means = run(model, 300_000, n_points=1, step_size=0.3, thin=50, observe=place).means
    for name, expected in {"x": 0.5, "y": 0.5, "at_edge": 1 - 0.9**2}.items():
        assert_mean(means[name], expected)
        assert means[name].error < 0.006


@thorough
@pytest.mark.parametrize("beta", [7, du.LogLinear(EAST, {"intercept": 1, "east": 0})])
def test_two_points_meet_across_the_seam(beta):
    gamma, near = 0.3, math.pi * 0.4**2
    model = du.Strauss(du.Torus(-3, 5, -2, 6), beta, gamma, 0.4)
    chain = run(model, 20_000, n_points=2, step_size=0.7, thin=1)
    assert_mean(chain.means["n_close_pairs"], gamma * near / (gamma * near + 1 - near))
    assert chain.means["n_close_pairs"].error < 0.007
    assert chain.acceptance["move"] > 0.6  # none is lost at the seam


@thorough
@pytest.mark.parametrize("window", [TORUS, POLYGON])
def test_points_with_many_neighbours_agree_with_uniform_moves(window):
    """Among two points, any ratio above 1 would do for leaving the other."""
    model = du.Strauss(window, 1, 0.5, 0.3)
    expected = run(model, 300_000, n_points=30).means["n_close_pairs"]
    found = run(model, 600_000, n_points=30, step_size=0.2).means["n_close_pairs"]
    assert_mean(found, expected.mean, expected.error)
    assert found.error < 0.003 * found.mean


@thorough
def test_a_trend_in_a_polygon_is_followed_and_asked_only_inside():
    def beta(x, y):
        assert shapely.intersects_xy(POLYGON, x, y).all()
        return np.exp(2 * x)

    x, y = (np.indices((1000, 1000)).reshape(2, -1) + 0.5) / 1000
    weights = np.exp(2 * x) * shapely.contains_xy(POLYGON, x, y)
    model = du.Strauss(POLYGON, beta, 1, 0.1, beta_bound=8)

    def middle(points):
        return dict(zip("xy", points.locations.mean(axis=0), strict=True))

    means = run(model, 10**6, n_points=100, step_size=0.4, thin=500, observe=middle).means
    for name, values in ("x", x), ("y", y):
        assert_mean(means[name], np.average(values, weights=weights))
        assert means[name].error < 0.002


@thorough
def test_each_type_follows_its_own_trend():
    slopes = {"a": 3.0, "b": -1.0}
    beta = {key: du.LogLinear(EAST, {"intercept": 0, "east": s}) for key, s in slopes.items()}
    model = du.MultitypePairwise(SQUARE, beta, np.ones((2, 2)), 0.05)

    def sums(points):
        return {key: points.locations[points.types == key, 0].sum() / len(points) for key in slopes}

    means = run(
        model, 10**6, n_points=100, mark_changes=0.1, step_size=0.4, thin=500, observe=sums
    ).means
    total = sum(math.expm1(slope) / slope for slope in slopes.values())
    for key, slope in slopes.items():
        moment = integrate.quad(lambda x, slope=slope: x * math.exp(slope * x), 0, 1)[0]
        assert_mean(means[key], moment / total)
        assert means[key].error < 0.003


@thorough
@pytest.mark.parametrize("window", [SQUARE, shapely.box(0, 0, 1, 1)])
def test_local_moves_keep_the_strauss_means(window):
    """The figures are from 8,000 perfect draws by spatstat.random 3.1-3."""
    chain = run(du.Strauss(window, 100, 0.5, 0.05), 10**6, step_size="auto")
    assert set(chain.acceptance) == {"birth", "death", "move"}
    assert_mean(chain.means["n_points"], 74.750, 0.084)
    assert_mean(chain.means["n_close_pairs"], 11.284, 0.043)


@slow
@pytest.mark.parametrize("sizes", [(0.4, 0.2), ("auto", "auto")])
def test_the_reference_means_on_a_torus(sizes):
    local_moves = {"step_size": sizes[0], "mark_step": sizes[1], "mark_changes": 0.3, "moves": 0.5}
    means = run(QUERMASS, 4 * 10**6, thin=20, **local_moves).means
    for name, (mean, error) in MEANS.items():
        assert_mean(means[name], mean, error)
    assert means["n_discs"].error < 0.03


@slow
@pytest.mark.parametrize("model", models_where())
def test_the_gnz_identity(model):
    changes = {"mark_changes": 0.25 * model.reference.has_marks}
    assert_gnz(model, states_of(local(model, 1000, thin=10**9, rng=1, **changes), 800, gap=300))


@thorough
@pytest.mark.parametrize(
    "law",
    [
        stats.uniform(0, 1),
        stats.expon(scale=0.5),
        stats.rv_discrete(values=([0.2, 0.5, 0.9], [0.2, 0.3, 0.5])),
    ],
    ids=["uniform", "unbounded", "discrete"],
)
def test_the_radius_of_a_lone_disc(law):
    def moment(power):
        return law.expect(lambda r: r**power * np.exp(-math.pi * r * r))

    model = du.TInteraction(SQUARE, 2, law, {"area": -1})
    chain = run(model, 400_000, n_points=1, mark_changes=0.9, mark_step=0.3, thin=10)
    assert_mean(chain.means["perimeter"], 2 * math.pi * moment(1) / moment(0))
    assert chain.means["perimeter"].error < 0.02


@thorough
def test_the_length_and_angle_of_a_lone_segment():
    def turn(segments):
        return {"angle": segments.angles[0], "is_flat": math.sin(segments.angles[0]) < 0.5}

    model = du.Candy(SQUARE, 1, stats.uniform(0, 0.3), 0.5, 0.5)
    options = {"mark_changes": 0.9, "mark_step": 0.3, "thin": 40, "observe": turn}
    means = run(model, 300_000, n_points=1, **options).means
    assert_mean(means["total_length"], 0.3 / (math.e - 1))
    assert_mean(means["angle"], math.pi / 2)
    assert_mean(means["is_flat"], 1 / 3)
    assert means["total_length"].error < 0.002


@thorough
def test_every_change_is_small():
    chain = run(MARKED, 0, n_points=1, mark_changes=0.5, step_size=0.01, mark_step=0.02)
    dx, dy, dr = np.diff([np.asarray(discs)[0] for discs in states_of(chain, 300, 1)], axis=0).T
    assert 0.009 < np.hypot(dx, dy).max() <= 0.01
    assert 0.01 < abs(dr).max() < 0.04
    assert not (dx * dr).any()


@thorough
@pytest.mark.parametrize("burn_in", [None, 300])
@pytest.mark.parametrize("n_points", [None, 5])
@pytest.mark.parametrize("window", [SQUARE, POLYGON])
def test_a_tuned_chain_does_not_depend_on_where_it_is_cut(window, n_points, burn_in):
    model = du.TInteraction(window, 60, stats.uniform(0, 0.1), {"area": 30})
    options = {"mark_changes": 0.2, "step_size": "auto", "mark_step": "auto", "thin": 7}
    start = partial(run, model, n_points=n_points, burn_in=burn_in, **options)
    chain, whole = start(300), start(9000)
    for steps in 1, 0, 99, 624, 4321, 2847, 808:
        chain = pickle.loads(pickle.dumps(chain)).resume(steps)
    assert_same_chain(chain, whole)
    at_burn_in = start(whole.burn_in)
    assert (at_burn_in.step_size, at_burn_in.mark_step) == (whole.step_size, whole.mark_step)


@thorough
@pytest.mark.parametrize("window", [TORUS, POLYGON])
def test_a_lattice_takes_over_and_auto_finds_a_step(window):
    chain = run(du.HardCore(window, 1, 0.027), 10**5, n_points=1000, step_size="auto")
    assert chain.model.statistics(chain.final) == {"n_points": 1000, "n_close_pairs": 0}
    assert chain.acceptance["move"] == pytest.approx(0.35, abs=0.06)
    assert 50_000 <= chain.burn_in < 55_000


@pytest.mark.parametrize("window", [SQUARE, TORUS, du.Torus(0, 0, 9, 0.02), POLYGON])
@pytest.mark.parametrize("n", [0, 1, 2, 3, 7, 500])
def test_a_lattice_has_its_points_in_the_window_and_apart(window, n):
    model = du.Strauss(window, 1, 0, 0.012)
    points = run(model, 0, n_points=n, start="lattice").final
    assert model.statistics(points) == {"n_points": n, "n_close_pairs": 0}


@slow
def test_dense_hard_discs_flow():
    first = run(hard_discs(1024, 0.68), 0, n_points=1024, step_size="auto", thin=10**5)
    last = first.resume(3 * 10**7)
    gone = (last.final.locations - first.final.locations + 0.5) % 1 - 0.5
    assert np.median(np.hypot(*gone.T)) > 2 * first.model.distance
    assert last.means["n_close_pairs"].mean == 0


@slow
def test_the_pressure_of_hard_discs_is_hendersons():
    n, packing = 1024, 0.4
    model = hard_discs(n, packing)
    edges = model.distance * np.linspace(1, 1.2, 11)
    rings, middles = math.pi * np.diff(edges**2), (edges[1:] + edges[:-1]) / 2

    def pressure(points):
        tree = KDTree(points.locations, boxsize=1)
        correlation = np.diff(tree.count_neighbors(tree, edges)) / (n * n * rings)
        contact = np.polyfit(middles / model.distance - 1, correlation, 2)[-1]
        return {"pressure": 1 + 2 * packing * contact}

    found = run(model, 2 * 10**7, n_points=n, step_size="auto", thin=5 * n, observe=pressure).means
    henderson = (1 + packing**2 / 8) / (1 - packing) ** 2
    assert found["pressure"].mean == pytest.approx(henderson, rel=0.01)
    assert found["pressure"].error < 0.002 * henderson


ISLANDS = shapely.box(0, 0, 1, 1) | shapely.box(2, 0, 3, 1)


@thorough
@pytest.mark.parametrize(
    ("model", "arguments", "sign"),
    [
        (hard_discs(50, 0.2), {"n_points": 50, "step_size": 1e-4}, "never went farther"),
        (hard_discs(56, 0.85), {"n_points": 56, "step_size": "auto"}, "form a solid"),
        (hard_discs(56, 0.85), {"n_points": 56}, "with step_size set to auto"),
        (STRAUSS, {"step_size": 1e-6, "moves": 0.999}, "too few moves"),
        (du.Strauss(ISLANDS, 1, 0.5, 0.2), {"n_points": 30, "step_size": 0.9}, "parts of the"),
        (MARKED, {"n_points": 3, "mark_changes": 0.5, "mark_step": 0.001}, "marks changed too"),
    ],
)
def test_a_chain_that_stays_near_its_start_says_so(model, arguments, sign):
    with pytest.warns(du.ConvergenceWarning, match=sign):
        _ = run(model, 10**5, **arguments).means


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        (STRAUSS, {"step_size": 0}, "step_size must be positive"),
        (STRAUSS, {"step_size": "fast"}, "a number or 'auto'"),
        (STRAUSS, {"step_size": 2}, "more than the window's diagonal"),
        (STRAUSS, {"step_size": 0.1, "moves": 0}, "no effect unless moves"),
        (STRAUSS, {"step_size": "auto", "burn_in": 0}, "for auto to tune"),
        (STRAUSS, {"mark_step": 0.1}, "needs random radii"),
        (du.TInteraction(SQUARE, 2, 0.1), {"mark_step": 0.1}, "needs random radii"),
        (du.WidomRowlinson(SQUARE, (1, 1), 0.1), {"mark_step": 0.1}, "needs random radii"),
        (MARKED, {"mark_step": 0.1}, "no effect unless mark_changes"),
        (MARKED, {"mark_step": 2, "mark_changes": 0.1}, "share of the marks' distribution"),
        (STRAUSS, {"start": "lattice"}, "needs n_points"),
        (hard_discs(100, 0.95), {"n_points": 100}, "at random or on a lattice"),
        (hard_discs(100, 0.7), {"n_points": 100, "start": [(0, 0)]}, "placed at random;"),
        (STRAUSS, {"observe": 3}, "must be a function"),
        (STRAUSS, {"observe": len}, "dict or named tuple of numbers"),
        (STRAUSS, {"observe": STRAUSS.statistics}, "a name that is taken"),
        (STRAUSS, {"observe": lambda points: {str(len(points)): 1}}, "at first, and now"),
    ],
)
def test_a_bad_argument_is_refused_by_name(model, arguments, message):
    with pytest.raises(du.InputError, match=message):
        run(model, 100, **arguments)


def test_what_is_observed_joins_the_trace_and_changes_nothing():
    def observe(points):
        return {"count": len(points), "endless": math.inf}

    chains = du.run_chains(run, STRAUSS, 1050, n_chains=2, observe=observe, rng=1).resume(950)
    plain = du.run_chains(run, STRAUSS, 2000, n_chains=2, rng=1)
    assert chains[1].final == plain[1].final
    assert np.array_equal(chains.draws["count"], plain.draws["n_points"])
    assert math.isnan(chains.r_hat["endless"])
    with pytest.warns(du.ConvergenceWarning):
        assert chains.means["endless"].mean == math.inf
    assert run(STRAUSS, 10**5, thin=500, observe=observe).means["endless"].mean == math.inf
