"""Seeded discs and windows, most of them full of ties."""

import numpy as np
import shapely

import discunion as du

WINDOWS = [
    shapely.box(-3, -4, 3, 4),
    shapely.box(-5, -5, 5, 5) - shapely.box(-1, -1, 2, 1) - shapely.box(-4, 2, -3, 3),
    shapely.Polygon([(-4, -3), (4, 3), (0, 6), (0, 2), (-4, 5)]),
    shapely.MultiPolygon([shapely.box(-4, -4, 0, 0), shapely.box(0, 0, 4, 4)]),
    (0, 0, 5),
    (1, 0, 2),
]


def scene(seed):
    """Discs, and a window as the oracle takes it and as the package does."""
    rng, window = np.random.default_rng(seed), WINDOWS[seed % len(WINDOWS)]
    n, kind = rng.integers(1, 13), seed // len(WINDOWS) % 6
    discs = np.column_stack([rng.integers(-5, 6, (n, 2)), rng.integers(0, 4, n)]).astype(float)
    if kind == 0:
        discs = rng.uniform((-5, -5, 0), (5, 5, 2.5), (n, 3))
    elif kind == 1:  # neighbours touch
        discs = np.column_stack([2 * rng.integers(-2, 3, (2 * n, 2)), np.ones(2 * n)])
    elif kind == 2:  # through one point, or equal to the window
        centers = np.array([(3, 4), (-3, 4), (4, -3), (-5, 0), (0, 0), (0, -2), (1, 0), (0, 1)])
        radii = [5, 5, 5, 5, 5, 2, 2, 1]
        discs = np.column_stack([centers, radii])[rng.integers(0, 8, n // 2 + 1)].astype(float)
    if kind in (1, 2, 3) and rng.random() < 0.4:
        discs[:, 2] *= 1 + rng.integers(-1, 2, len(discs)) * 2.0**-52
    if kind == 4 or (kind == 1 and rng.random() < 0.5):  # ties that rounding has spoilt
        discs, window = 0.1 * discs, _scaled(window, 0.1)
    return discs, window, du.Circle(*window) if isinstance(window, tuple) else window


def _scaled(window, factor):
    if isinstance(window, tuple):
        return tuple(factor * value for value in window)
    return shapely.transform(window, lambda points: factor * points)


def forest(seed, n=400, side=40):
    rng = np.random.default_rng(seed)
    return du.Discs(rng.uniform(-2, side + 2, (n, 2)), rng.uniform(0, 2, n))
