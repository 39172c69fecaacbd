"""The bounds of disc processes between two patterns, term by term."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.models.reference.items import new_items
from tests.geometry.oracles import oracle
from tests.samplers.exact.test_dominated import bounds_between

SQUARE = du.Rectangle(0, 0, 4, 4)
RADII = stats.uniform(0.2, 0.6)


def as_items(discs):
    x, y, radii = np.reshape(np.array(discs, float), (-1, 3)).T
    items = new_items(x, y)
    items["mark"] = radii
    return items


def bounds(model, lower, unsure, tried):
    items, found = as_items([*lower, *unsure]), np.empty((len(tried), 2))
    bounds_between(
        model.coupling().new_sandwich(len(items) + 1), items, len(lower), as_items(tried), found
    )
    return found


def draw(model, rng, n):
    return np.asarray(model.reference.pattern(model.reference.draw_items(rng, n))).tolist()


def added(theta, discs, tried):
    """The log of the interaction, by the oracle."""
    before = oracle.measure(discs)._asdict()
    return np.array(
        [
            sum(weight * (after[name] - before[name]) for name, weight in theta.items())
            for after in (oracle.measure([*discs, disc])._asdict() for disc in tried)
        ]
    )


@pytest.mark.parametrize(
    ("theta", "radius"),
    [
        ({"area": 1}, RADII),
        ({"perimeter": 1}, RADII),
        ({"n_components": 1}, stats.bernoulli(0.7)),
        ({"n_components": -1}, 0.4),
        ({"area": -1, "perimeter": 0.5, "euler": 0.7, "n_holes": 0.7}, RADII),
        pytest.param({"area": -1}, stats.expon(0, 0.5), marks=pytest.mark.thorough),
        pytest.param({"n_components": 1}, stats.expon(0, 0.5), marks=pytest.mark.thorough),
    ],
)
@pytest.mark.thorough
def test_the_bounds_enclose_narrow_and_meet(theta, radius):
    model, rng = du.TInteraction(SQUARE, 1, radius, theta), np.random.default_rng(1)
    # Crowded, so that a new disc often meets several unsure ones whose effects are opposite.
    for n_lower, side in (0, 1), (1, 1.5), (3, 2), (5, 2.5):
        crowd = du.Boolean(du.Rectangle(0, 0, side, side), 1, radius)
        lower, unsure, tried = (draw(crowd, rng, n) for n in (n_lower, 3, 12))
        # Each unsure disc is dropped, left unsure or made sure.
        found = {}
        for fates in itertools.product("-?+", repeat=len(unsure)):
            sure, left = ([d for d, f in zip(unsure, fates, strict=True) if f == k] for k in "+?")
            found[fates] = bounds(model, lower + sure, left, tried).T
            if not left:
                assert np.array_equal(*found[fates])
                assert found[fates][0] == pytest.approx(added(theta, lower + sure, tried), abs=1e-9)
        for wide, narrow in itertools.product(found, repeat=2):
            if all(before in ("?", after) for before, after in zip(wide, narrow, strict=True)):
                assert (found[wide][0] <= found[narrow][0] + 1e-9).all()
                assert (found[narrow][1] <= found[wide][1] + 1e-9).all()


@pytest.mark.parametrize("radius", [0.12, stats.uniform(0.05, 0.15)], ids=["equal", "random"])
def test_the_search_counts_components_of_large_patterns(radius):
    """Near percolation, where components join far from the new disc."""
    model = du.TInteraction(SQUARE, 1, radius, {"n_components": 1})
    lower, unsure, tried = (draw(model, np.random.default_rng(n), n) for n in (330, 100, 300))
    x, y, r = np.transpose(lower + unsure + tried)
    meet = np.hypot(x - x[:, None], y - y[:, None]) <= r + r[:, None]
    n_lower, n_upper = len(lower), len(lower + unsure)

    def labels(n):
        parts = nx.connected_components(nx.from_numpy_array(meet[:n, :n]))
        return {disc: label for label, part in enumerate(parts) for disc in part}

    in_lower, in_upper, expected = labels(n_lower), labels(n_upper), []
    for row in meet[n_upper:]:
        sure = np.flatnonzero(row[:n_lower])
        apart = sum(row[i] and not meet[i, sure].any() for i in range(n_lower, n_upper))
        most = len({in_lower[i] for i in sure}) + apart
        expected.append([1 - most, 1 - len({in_upper[i] for i in sure})])
    assert set(np.array(expected)[:, 1]) >= {1, 0, -1}
    assert bounds(model, lower, unsure, tried).tolist() == expected


def test_a_disc_meets_at_most_five_components_of_its_own_size():
    model = du.RandomCluster(SQUARE, 1, math.e, 0.5)
    ring = [(2 + 0.99 * math.cos(k), 2 + 0.99 * math.sin(k), 0.5) for k in np.arange(10) * 0.628]
    assert bounds(model, [], ring, [(2, 2, 0.5)]).tolist() == [[-1, 4]]
    assert bounds(model, ring[::2], [], [(2, 2, 0.5)]).tolist() == [[4, 4]]


def test_given_discs_count_whatever_their_size():
    theta = {"area": -1, "perimeter": 0.5}
    given = [(0, 0, 2.2), (4, 4, 1.6), (4, 4, 1.6), (0.3, 3, 0.15), (2, 0, 0)]
    model = du.ConditionalOnBorder(du.Quermass(SQUARE, 1, 0.2, theta), SQUARE, given)
    lower, tried = (draw(model, np.random.default_rng(n), n) for n in (5, 100))
    for found in bounds(model, lower, [], tried).T:
        assert found == pytest.approx(added(theta, given + lower, tried), abs=1e-9)


def test_tiny_given_discs_can_pass_the_bound_of_the_model_itself():
    model = du.Quermass(du.Rectangle(0, 0, 9, 9), 1, 1, {"perimeter": -1})
    # Discs centred in the border, and wholly inside one at (2, 2), which is not.
    steps = np.arange(-0.95, 0, 0.025)
    given = [(2 + x, 2 + y, 0.012) for x in steps for y in steps if math.hypot(x, y) < 0.95]
    conditional = du.ConditionalOnBorder(model, model.window, given)
    swallowed = 2 * math.pi * (0.012 * len(given) - 1)
    assert model.log_bound < swallowed <= conditional.log_bound
