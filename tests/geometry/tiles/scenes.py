"""Some thousands of discs that are hard on tiles, in a square of side 100 or so."""

import numpy as np

import discunion as du

N = 3000


def _scattered(rng, radii):
    return np.column_stack([rng.uniform(0, 100, (N, 2)), radii])


def _lattice(rng, steps, radii):
    """With gaps and repeats. Circles touch, or meet three and four to a point."""
    return np.column_stack([rng.integers(0, 100 // steps[1], (N, 2)) * steps, rng.choice(radii, N)])


def _clusters(rng):
    parents = rng.uniform(0, 100, (30, 2))[rng.integers(30, size=N)]
    return np.column_stack([parents + rng.normal(0, 0.01, (N, 2)), rng.uniform(0.5, 3, N)])


def _giants(rng):
    """One swallows a third of the discs, and one has an all but straight edge."""
    return np.vstack([_scattered(rng, rng.uniform(0, 1, N)), (40, 45, 33), (1e4 + 90, 50, 1e4)])


def _lone_giant(rng):
    """An isolated disc that is in every tile, with all the others inside it."""
    return np.vstack([_scattered(rng, rng.uniform(0, 1.5, N)), (50, 50, 80), (50, 50, 80)])


_SCENES = {
    "sparse": lambda rng: _scattered(rng, rng.uniform(0, 1.6, N)),
    "dense": lambda rng: _scattered(rng, rng.uniform(1, 2.2, N)),
    "touching": lambda rng: _lattice(rng, (2, 2), [1, 1, 1, 1, 0, 2]),
    "pythagorean": lambda rng: _lattice(rng, (1.5, 2), [0.75, 1, 1.25]),
    "decimal": lambda rng: _lattice(rng, (2, 2), [1]) * 0.9 + (0.1, 0.7, 0),
    "line": lambda rng: _scattered(rng, rng.uniform(0, 0.05, N)) * (1, 0, 1) + (0, 50, 0),
    "clusters": _clusters,
    "heavy-tailed": lambda rng: _scattered(rng, 0.1 * rng.pareto(1.5, N)),
    "giants": _giants,
    "lone giant": _lone_giant,
}
NAMES = list(_SCENES)


def scene(name, seed=0):
    rows = _SCENES[name](np.random.default_rng(seed)).astype(float)
    return du.Discs(rows[:, :2], rows[:, 2])
