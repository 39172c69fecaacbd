"""The conditional laws agree with the full process, and patterns are split as they should be."""

import numpy as np
import pytest
import shapely
from scipy import stats

import discunion as du
from discunion.geometry.split import distance_to_discs
from discunion.samplers.estimates import estimate
from discunion.windows import as_window
from discunion.windows.clearance import clearance
from tests.models.cases import POLYGON
from tests.samplers.laws import assert_mean, states_of

REGION, WINDOW = du.Rectangle(0, 0, 6, 6), du.Rectangle(0.3, 0.3, 5.7, 5.7)
RADII = stats.uniform(0.3, 0.3)


@pytest.mark.parametrize(
    ("kind", "theta"),
    [
        (du.ConditionalOnComponents, {"area": 0.4, "perimeter": -0.3, "n_isolated": -0.4}),
        pytest.param(
            du.ConditionalOnBorder, {"area": -0.6, "euler": 0.5}, marks=pytest.mark.thorough
        ),
    ],
)
@pytest.mark.thorough
def test_redrawing_the_inner_discs_leaves_the_means_unchanged(kind, theta):
    model = du.TInteraction(REGION, 0.8, RADII, theta)
    changes, n_inner = [], []
    for seed, discs in enumerate(states_of(du.metropolis_hastings(model, 10**4, rng=1), 400, 500)):
        conditional = kind(model, WINDOW, discs)
        redrawn = du.metropolis_hastings(conditional, 800, rng=seed).final
        kept = discs[~np.isin(discs.centers[:, 0], conditional.inner.centers[:, 0])]
        mixed = np.concatenate([kept, redrawn])
        assert kind(model, WINDOW, mixed).given == conditional.given
        changes.append(np.subtract(du.characteristics(mixed), du.characteristics(discs)))
        n_inner.append(len(redrawn))
    for change in np.transpose(changes):
        if change.any():
            assert_mean(estimate(change), 0)
    assert estimate(np.transpose(changes)[0]).error < 0.05 * np.mean(n_inner)


def test_the_split_at_ties():
    inside = [(1, 5, 1), (5, 5, 0)]  # one touches the edge from within
    crossing = [(-1, 2, 1), (-3, 2, 1), (7, 7, 1), (9, 7, 1), (11, 7, 1), (9, 7, 0.5)]
    outside = [(11, 11, 1.4), (20, 0, 0)]
    split = du.split_components(inside + crossing + outside, du.Rectangle(0, 0, 10, 10))
    for found, expected in zip(split, (inside, crossing, outside), strict=True):
        assert np.array_equal(found, expected)
    assert [len(part) for part in du.split_components([], POLYGON)] == [0, 0, 0]


@pytest.mark.parametrize(
    "inner",
    [(1.6, 3.7, 0.3), (0.5, 1.7, 0)],
    ids=["apart by less than rounding", "of radius 0, and covered"],
)
def test_what_the_split_puts_inside_is_allowed(inner):
    model = du.Boolean(REGION, 1, stats.uniform(0, 3))
    conditional = du.ConditionalOnComponents(model, REGION, [(0.1, 1.7, 2.2), inner])
    assert len(conditional.inner) == 1
    assert conditional.log_density(conditional.inner) == 0


def test_the_split_agrees_with_fine_polygons():
    discs = np.random.default_rng(1).uniform((-0.3, -0.3, 0), (1.3, 1.3, 0.06), (150, 3))
    blobs = shapely.get_parts(
        shapely.union_all(shapely.buffer(shapely.points(discs[:, :2]), discs[:, 2], quad_segs=200))
    )
    where = 2 - 1 * POLYGON.intersects(blobs) - POLYGON.contains(blobs)
    for number, part in enumerate(du.split_components(discs, POLYGON)):
        expected = shapely.contains_xy(shapely.union_all(blobs[where == number]), *discs[:, :2].T)
        assert len(part) > 10
        assert np.array_equal(part, discs[expected])


def test_distances_to_edges_and_to_discs():
    rng = np.random.default_rng(1)
    places = rng.uniform(-1, 7, (300, 2))
    box = as_window(shapely.box(*WINDOW.bounds))
    assert clearance(WINDOW, *places.T) == pytest.approx(clearance(box, *places.T))
    discs = du.Discs(rng.uniform(0, 6, (200, 2)), rng.pareto(1, 200) / 100)
    gaps = np.linalg.norm(places[:, None] - discs.centers, axis=2) - discs.radii
    assert distance_to_discs(discs, places) == pytest.approx(gaps.min(axis=1))


@pytest.mark.parametrize(
    ("model", "window", "message"),
    [
        (du.RandomCluster(REGION, 1, 0.5, 0.3), WINDOW, "use ConditionalOnComponents"),
        (du.Boolean(REGION, 1, stats.expon()), WINDOW, "unbounded radii"),
        (du.Poisson(REGION, 1), WINDOW, "model must be a TInteraction"),
        (du.Boolean(REGION, 1, 0.3), du.Torus(0, 0, 1, 1), "not a Torus"),
    ],
)
def test_refusals(model, window, message):
    with pytest.raises(du.InputError, match=message):
        du.ConditionalOnBorder(model, window, [])
