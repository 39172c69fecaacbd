"""Hypothesis strategies for discs, as (x, y, radius) tuples of floats, and for lists of them."""

import math

import numpy as np
from hypothesis import strategies as st

SMALLEST, LARGEST = 1e-30, 1e30
MAX_DISCS = 12


def is_supported(value):
    return value == 0 or SMALLEST <= abs(value) <= LARGEST


def _disc(x, y, radius):
    """A disc of floats, with the values too small to be supported flushed to 0."""
    return tuple(float(value) if abs(value) >= SMALLEST else 0.0 for value in (x, y, radius))


def _lists(disc):
    # Left alone, hypothesis favours lists too short to enclose a hole.
    return st.lists(disc, max_size=4) | st.lists(disc, min_size=5, max_size=MAX_DISCS)


def _one_of(*families):
    """Choose evenly among families, which `st.one_of` would flatten into their branches."""
    return st.sampled_from(families).flatmap(lambda family: family)


def _grid(xs, ys, radii):
    return st.sampled_from([_disc(x, y, radius) for x in xs for y in ys for radius in radii])


_SPAN = range(-4, 5)
_crowded = _grid(range(-2, 3), range(-2, 3), range(4))
_spread = _grid(_SPAN, _SPAN, range(6))
_touching = _grid((-2, 0, 2), (-2, 0, 2, 4), (1,))
# Neighbours touch or overlap, and four circles of radius 5 pass through the middle of each gap.
_pythagorean = _grid((-6, 0, 6), (-8, 0, 8), (3, 4, 5))
_collinear = st.builds(
    lambda step, radius: _disc(3 * step, 4 * step, radius), st.integers(-4, 4), st.integers(0, 10)
)
_through_origin = st.sampled_from(
    [
        _disc(x, y, math.hypot(x, y))
        for x in range(-8, 9)
        for y in range(-8, 9)
        if math.hypot(x, y) in (0, 1, 2, 5, 10)
    ]
)
# All these circles pass through (0, ±12).
_coaxal = st.sampled_from(
    [_disc(x, 0, math.hypot(x, 12)) for x in (-35, -16, -9, -5, 0, 5, 9, 16, 35)]
)
_around_coaxal = _grid((-5, 0, 5), (-24, -13, -12, 0, 12, 13, 24), (1, 5, 12, 13))

_LATTICES = (
    _crowded,
    _spread,
    _touching,
    _touching | _spread,
    _pythagorean,
    _collinear,
    _through_origin,
    _through_origin | _spread,
    _coaxal | _around_coaxal,
)


@st.composite
def _perforated(draw):
    """One disc at most sites of a grid, since discs drawn independently seldom enclose a hole."""
    width, height, radii = draw(
        st.sampled_from([(2, 2, (1,)), (3, 3, (2, 2, 1, 3)), (6, 8, (4, 5, 4, 3))])
    )
    sites = draw(st.permutations([(width * i, height * j) for i in range(3) for j in range(4)]))
    count = draw(st.integers(8, MAX_DISCS))
    return [_disc(x, y, draw(st.sampled_from(radii))) for x, y in sites[:count]]


lattice_disc = _one_of(*_LATTICES)
lattice_discs = _one_of(*map(_lists, _LATTICES), *3 * [_perforated()])


@st.composite
def _nudged(draw):
    """Ties missed by one unit in the last place."""

    def nudge(value):
        return math.nextafter(value, value + draw(st.integers(-1, 1)))

    return [_disc(*map(nudge, disc)) for disc in draw(lattice_discs)]


@st.composite
def _decimal(draw):
    """Ties blurred by rounding, as in measured data, near the origin or in map coordinates."""
    unit = draw(st.sampled_from([0.1, 0.3, 1e-3]))
    east, north = draw(st.sampled_from([(0, 0), (0.7, -0.1), (512345, 6712345)]))
    return [_disc(east + unit * x, north + unit * y, unit * r) for x, y, r in draw(lattice_discs)]


_any_size = st.builds(
    lambda digits, exponent: digits * 10.0**exponent,
    st.sampled_from([0, 1, 1.5, 2, 3, 7]),
    st.integers(-30, 29),
)
_any_coordinate = _any_size | _any_size.map(lambda size: -size)
_any_magnitude_disc = st.builds(_disc, _any_coordinate, _any_coordinate, _any_size)

float_disc = st.builds(_disc, st.floats(-5, 5), st.floats(-5, 5), st.floats(0, 4))
float_discs = _one_of(_lists(float_disc), _nudged(), _decimal(), _lists(_any_magnitude_disc))


def _scatter(seed):
    """Discs in general position, from scattered to piled up, of like or unlike sizes."""
    rng = np.random.default_rng(seed)
    count = rng.integers(1, MAX_DISCS + 1)
    centers = rng.uniform(-1, 1, (count, 2)) * rng.uniform(0.3, 1.2) * math.sqrt(count)
    radii = rng.uniform(rng.choice([0.05, 0.9]), 1.2, count)
    return [_disc(x, y, radius) for (x, y), radius in zip(centers, radii, strict=True)]


def _jitter(seed):
    """Discs in general position near the sites of a grid, with holes about to open or close."""
    rng = np.random.default_rng(seed)
    sites = rng.permutation([(i, j, 0.65) for i in range(3) for j in range(4)])
    sites = sites[: rng.integers(8, MAX_DISCS + 1)]
    return [_disc(*disc) for disc in sites + rng.uniform(-0.15, 0.15, sites.shape)]


_seeds = st.integers(0, 2**32 - 1)
generic_discs = _seeds.map(_scatter) | _seeds.map(_jitter)
any_discs = _one_of(lattice_discs, float_discs, generic_discs)
