"""One disc among its neighbours, against the oracle, the engine and `coverage`."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings

import discunion as du
from discunion._jit import entry
from discunion.geometry.local import neighbourhood
from discunion.geometry.local.density import new_density
from discunion.geometry.local.perimeter import added_perimeter
from discunion.geometry.local.weighted_area import new_workspace, weighted_area
from discunion.windows import as_window
from tests.geometry.oracles import oracle
from tests.geometry.strategies import any_discs, generic_discs
from tests.models.cases import POLYGON


@entry
def _measure(near, radius, others, x, y, density, work):
    n = neighbourhood.begin(near, radius)
    for i in range(len(others)):
        n = neighbourhood.add(near, n, others[i, 0], others[i, 1], others[i, 2])
    perimeter, _ = added_perimeter(near, n, n)
    weighted = weighted_area(near, n, x, y, density, work)
    return neighbourhood.uncovered_area(near, n), perimeter, weighted


PLANE = new_density([], du.Rectangle(0, 0, 1, 1), 1, background=1)


def added(disc, others, density=PLANE):
    """The area, the perimeter and the measure that `disc` adds."""
    x, y, radius = map(float, disc)
    others = np.reshape(others, (-1, 3)) - (x, y, 0.0)
    near = neighbourhood.new_neighbourhood(len(others))
    place = (0.0, 0.0) if density is PLANE else (x, y)
    return _measure(near, radius, others, *place, density, new_workspace(density, near))


def about_the_first(discs):
    """The discs of positive radius, moved as the grid moves them."""
    discs = np.reshape([disc for disc in discs if disc[2] > 0], (-1, 3))
    discs[:, :2] -= discs[:1, :2]
    return discs.tolist()


def assert_area_as_the_oracle(discs):
    if discs := about_the_first(discs):
        expected = oracle.measure(discs).area - oracle.measure(discs[1:]).area
        scale = max(radius for *_, radius in discs) ** 2
        assert added(discs[0], discs[1:])[0] == pytest.approx(expected, rel=0, abs=1e-12 * scale)


@settings(max_examples=150)
@given(any_discs)
def test_the_area_is_the_oracles(discs):
    assert_area_as_the_oracle(discs)


@pytest.mark.slow
@settings(max_examples=4000)
@given(any_discs)
def test_the_area_is_the_oracles_at_length(discs):
    assert_area_as_the_oracle(discs)


@settings(max_examples=40)
@given(generic_discs)
def test_the_free_lengths_give_the_change_of_perimeter(discs):
    discs = about_the_first(discs)
    expected = oracle.measure(discs).perimeter - oracle.measure(discs[1:]).perimeter
    assert added(discs[0], discs[1:])[1] == pytest.approx(expected, abs=1e-11)


def lattice(rng, n):
    return np.column_stack([rng.integers(-3, 4, (n, 2)), rng.choice([1, 1, 2, 2.5], n)])


def blurred_lattice(rng, n):
    return lattice(rng, n) * 0.1 * (1 + rng.integers(-2, 3, (n, 3)) * 2.0**-52)


def near_duplicates(rng, n):
    return lattice(rng, 3)[rng.integers(3, size=n)] + rng.normal(
        size=(n, 3)
    ) * 10.0 ** -rng.integers(5, 17)


def tangent_at_one_point(rng, n):
    radii, angle = rng.choice([-0.7, -0.3, 0.3, 0.4, 0.7, 1.1], n), rng.uniform(0, 7)
    return np.column_stack([radii * math.cos(angle), radii * math.sin(angle), abs(radii)])


def through_one_point(rng, n):
    angles = rng.uniform(0, 7, n)
    return np.column_stack([np.cos(angles), np.sin(angles), np.ones(n)])


def scattered(rng, n):
    return rng.uniform((-2, -2, 0.01), (2, 2, rng.uniform(0.1, 2)), (n, 3))


def equal_radii(rng, n):
    return np.column_stack([rng.uniform(-2, 2, (n, 2)) * rng.uniform(0.1, 1.5), np.ones(n)])


def equal_radii_near_ties(rng, n):
    sites = rng.integers(-2, 3, (n, 2)) + rng.normal(size=(n, 2)) * 10.0 ** -rng.integers(2, 19)
    return np.column_stack([sites, np.ones(n)])


FAMILIES = [
    equal_radii,
    equal_radii_near_ties,
    lattice,
    blurred_lattice,
    near_duplicates,
    tangent_at_one_point,
    through_one_point,
    scattered,
]


@pytest.mark.parametrize("family", FAMILIES)
def test_the_area_is_the_engines(family):
    rng = np.random.default_rng(1)
    for n in [*rng.integers(1, 14, 300), 200, 600]:
        disc, *others = about_the_first(family(rng, n))
        expected = du.PowerDiagram(np.reshape(others, (-1, 3))).change_if_added(*disc).area
        assert added(disc, others)[0] == pytest.approx(expected, rel=0, abs=1e-12)


def test_a_covered_circle_may_leave_a_hole():
    ring = [(1.1 * math.cos(k * math.pi / 3), 1.1 * math.sin(k * math.pi / 3), 1) for k in range(6)]
    hole = oracle.measure([(0, 0, 1), *ring]).area - oracle.measure(ring).area
    assert hole > 0.03
    assert added((0, 0, 1), ring)[0] == pytest.approx(hole, abs=1e-13)


def star(n):
    angles, lengths = np.arange(n) * math.tau / n, 2 + np.sin(np.arange(n) * 14 * math.pi / n)
    return shapely.Polygon(np.column_stack([lengths * np.cos(angles), lengths * np.sin(angles)]))


DIAMOND = shapely.Polygon([(0, -3), (3, 0), (0, 3), (-3, 0)])
PIECES = {
    "rectangle": [(du.Rectangle(-2, -1, 3, 2), 1)],
    "hole": [(shapely.transform(POLYGON, lambda xy: 10 * xy - 3), 1)],
    "decimal": [(shapely.transform(DIAMOND, lambda xy: 0.1 * xy * (1, 2 / 3)), 1)],
    "star": [(star(1000), 1)],
    "shared edges and overlaps": [
        (du.Rectangle(-3, -3, 0, 1), 0.3),
        (du.Rectangle(0, -2, 2, 2), 2),
        (DIAMOND, 0.7),
    ],
}


@pytest.mark.parametrize("name", PIECES)
def test_the_measure_is_a_difference_of_coverages(name):
    rng, pieces = np.random.default_rng(2), [(as_window(w), value) for w, value in PIECES[name]]
    density = new_density(pieces, du.Rectangle(-4.375, -4.375, 5, 5), 2.5)
    corners = np.concatenate([ring for piece, _ in pieces for ring in piece._rings()])

    def measure(discs):
        return sum(value * du.coverage(discs, piece).area for piece, value in PIECES[name])

    for i in range(32):
        discs = FAMILIES[i % len(FAMILIES)](rng, rng.integers(1, 8))
        discs[:, 2] = np.minimum(discs[:, 2], 2.5)
        if i >= 16:  # on a corner, or within rounding of an edge
            k = rng.integers(len(corners))
            discs[0, :2] = corners[k] + rng.choice([0, 0, 1 / 3]) * (corners[k - 1] - corners[k])
            discs[0, :2] = np.clip(discs[0, :2], -4, 5)
        expected = measure(discs) - measure(discs[1:])
        assert added(discs[0], discs[1:], density)[2] == pytest.approx(expected, rel=0, abs=1e-11)


@pytest.mark.parametrize("radius", [0.25, 1])
def test_centres_on_edges_corners_and_the_centres_of_cells(radius):
    shape = shapely.Polygon(
        [(0, 0), (4, 0), (4, 2), (2, 2), (3, 4), (0, 4)], [[(0.5, 1), (1, 0.5), (1.5, 1), (1, 1)]]
    )
    density = new_density([(as_window(shape), 1)], du.Rectangle(-0.25, -0.25, 15.75, 15.75), radius)
    for x in np.arange(0, 4.5, 0.5):
        for y in np.arange(0, 4.5, 0.5):
            expected = du.coverage([(x, y, radius)], shape).area
            assert added((x, y, radius), [], density)[2] == pytest.approx(expected, abs=1e-13)
