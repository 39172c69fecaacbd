"""The compiled predicates against their geometric meaning, worked out in fractions."""

import math
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest

from discunion._jit import entry
from discunion.geometry.arithmetic import predicates
from discunion.geometry.arithmetic.expansions import new_scratch
from discunion.geometry.triangulation.mesh import SITE
from tests.geometry.strategies import LARGEST, SMALLEST, is_supported

N_CASES = 200


class Answers(NamedTuple):
    orientation: float
    outer_clearance: float
    inner_clearance: float
    has_less_power: bool
    conflict: float | None = None
    orthocenter_power: float | None = None
    orthocenter_side: float | None = None


@entry
def _compiled_answers(scratch, sites):
    a, b, c, d = sites[0], sites[1], sites[2], sites[3]
    return (
        predicates.orientation(scratch, a, b, c),
        predicates.outer_clearance(scratch, a, b),
        predicates.inner_clearance(scratch, a, b),
        predicates.has_less_power(scratch, a, b, point=b),
        predicates.conflict(scratch, a, b, c, d),
        predicates.orthocenter_power(scratch, a, b, c),
        predicates.orthocenter_side(scratch, a, b, c),
    )


def compiled_answers(discs):
    sites = np.zeros(4, SITE)
    sites["x"], sites["y"], sites["r"] = np.transpose(discs)
    return Answers(*_compiled_answers(new_scratch(), sites))


def turn(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def power(point, disc):
    return (point[0] - disc[0]) ** 2 + (point[1] - disc[1]) ** 2 - disc[2] ** 2


def orthocenter(a, b, c):
    """The point of equal power, by Cramer's rule."""
    u, v = (power((0, 0), disc) - power((0, 0), a) for disc in (b, c))
    x = u * (c[1] - a[1]) - v * (b[1] - a[1])
    y = v * (b[0] - a[0]) - u * (c[0] - a[0])
    return x / (2 * turn(a, b, c)), y / (2 * turn(a, b, c))


def advantage(d, a, b, c):
    center = orthocenter(a, b, c)
    return power(center, a) - power(center, d)


def exact_answers(discs):
    a, b, c, d = discs = [tuple(map(Fraction, disc)) for disc in discs]
    orientation, squared_distance = turn(a, b, c), (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2
    answers = Answers(
        orientation,
        squared_distance - (a[2] + b[2]) ** 2,
        squared_distance - (a[2] - b[2]) ** 2,
        power(b, a) < power(b, b),
    )
    if orientation == 0:
        return answers
    # The advantage is linear in a common growth of the radii, so at a tie any growth has its sign.
    conflict = advantage(d, a, b, c) or advantage(*((x, y, r + 1) for x, y, r in (d, *discs[:3])))
    center = orthocenter(a, b, c)
    return answers._replace(
        conflict=conflict * orientation,
        orthocenter_power=power(center, a),
        orthocenter_side=turn(a, b, center) * orientation,
    )


def sign(value):
    return (value > 0) - (value < 0)


# Each family misses a tie by rounding alone, or hits it.


def lattice(rng):
    return rng.integers((-2, -2, 0), (3, 3, 4), (4, 3)).astype(float)


def nudged_lattice(rng):
    discs = lattice(rng) + np.array([3, 3, 1])
    return np.nextafter(discs, discs + rng.choice([-1, 0, 0, 0, 1], (4, 3)))


def decimal_lattice(rng):
    return 0.1 * lattice(rng) + [(0.7, -0.1, 0), (512345, 6712345, 0)][rng.integers(2)]


def collinear(rng):
    centers = rng.normal(size=2) + rng.normal(size=(4, 1)) * rng.normal(size=2)
    return np.column_stack([centers, rng.random(4)])


def equal_power(rng):
    """Four discs with the same power at one point. Half the time their circles meet there."""
    centers, point = rng.normal(size=(4, 2)), rng.normal(size=2)
    squares = ((centers - point) ** 2).sum(axis=1) + rng.integers(2) * rng.random()
    return np.column_stack([centers, np.sqrt(squares)])


def orthocenter_on_an_edge(rng):
    centers = rng.normal(size=(4, 2))
    point = centers[0] + rng.normal() * (centers[1] - centers[0])
    return np.column_stack([centers, np.sqrt(((centers - point) ** 2).sum(axis=1) + rng.random())])


def tangent(rng):
    """The first two touch from outside or inside, or have equal power at the second's centre."""
    discs = rng.random((4, 3))
    distance = math.dist(discs[0, :2], discs[1, :2])
    discs[1, 2] *= distance
    radius = discs[1, 2]
    discs[0, 2] = rng.choice([distance - radius, distance + radius, math.hypot(distance, radius)])
    return discs


def both_ends_of_the_range(rng):
    """The longest expansions: the large parts tie, and the last bits of the small ones decide."""
    large = LARGEST * rng.uniform(0.5, 1)
    discs = np.where(rng.random((4, 3)) < 0.5, large, SMALLEST * rng.uniform(1, 2, (4, 3)))
    discs[:, :2] *= rng.choice([-1, 1], (4, 2))
    return discs


def last_bits_of_the_smallest(rng):
    """Differences of a few units in the last place, whose sixth powers are near underflow."""
    return SMALLEST + math.ulp(SMALLEST) * (lattice(rng) + 2)


FAMILIES = [
    lattice,
    nudged_lattice,
    decimal_lattice,
    collinear,
    equal_power,
    orthocenter_on_an_edge,
    tangent,
    both_ends_of_the_range,
    last_bits_of_the_smallest,
]


def pushed_to_an_end(discs, rng):
    """The discs as they are, or scaled by a power of two as far down or up as the range allows."""
    sizes = np.abs(discs[discs != 0])
    down = math.ceil(math.log2(SMALLEST / sizes.min()))
    up = math.floor(math.log2(LARGEST / sizes.max()))
    return discs * 2.0 ** rng.choice([0, down, up])


@cache
def cases(family):
    rng = np.random.default_rng(1)
    drawn = [pushed_to_an_end(family(rng), rng).tolist() for _ in range(N_CASES)]
    assert all(map(is_supported, np.ravel(drawn)))
    return [(discs, exact_answers(discs)) for discs in drawn]


@pytest.mark.parametrize("family", FAMILIES)
def test_signs_are_exact_and_clearances_have_twelve_digits(family):
    for discs, exact in cases(family):
        got = compiled_answers(discs)
        for name, value in exact._asdict().items():
            if value is not None:
                assert sign(float(getattr(got, name))) == sign(value), (name, discs)
        for name in "outer_clearance", "inner_clearance":
            expected = pytest.approx(float(getattr(exact, name)), rel=1e-12, abs=0)
            assert getattr(got, name) == expected, (name, discs)


@pytest.mark.parametrize("name", sorted(set(Answers._fields) - {"has_less_power"}))
def test_the_cases_include_both_signs_and_exact_ties(name):
    values = [getattr(exact, name) for family in FAMILIES for _, exact in cases(family)]
    assert {sign(value) for value in values if value is not None} == {-1, 0, 1}


def test_a_tie_in_conflict_goes_the_way_of_growing_radii():
    """All four circles pass through the origin, where the smallest would gain the least."""
    a, b, c = (5, 0, 5), (-3, 4, 5), (-3, -4, 5)
    assert compiled_answers([a, b, c, (0, 10, 10)]).conflict > 0
    assert compiled_answers([a, b, c, (0, 1, 1)]).conflict < 0
    assert compiled_answers([a, b, c, (0, 5, 5)]).conflict == 0
