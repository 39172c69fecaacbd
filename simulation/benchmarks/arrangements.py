"""Arrangements of n discs that are hard on a triangulation, or on its arithmetic."""

import math

import numpy as np

import discunion as du
from simulation.benchmarks.workloads import INTENSITY, side_for, standard_discs

_CLUSTER_SIZE = 1000
_OVERLAP = 1000


def _grid(n: int) -> np.ndarray:
    return np.column_stack(np.divmod(np.arange(n), math.isqrt(n)))


def _touching_lattice(n: int) -> du.Discs:
    return du.Discs(_grid(n), 0.5)


def _covering_lattice(n: int) -> du.Discs:
    """Four circles pass through the middle of every cell."""
    return du.Discs(_grid(n) * (6, 8), 5)


def _decimal_lattice(n: int) -> du.Discs:
    """Its ties are off by a rounding error, as those of measured data are."""
    return du.Discs(_grid(n) * 0.1, 0.05)


def _line(n: int, direction: tuple[float, float]) -> du.Discs:
    rng = np.random.default_rng(n)
    return du.Discs(np.outer(rng.uniform(0, n, n), direction), standard_discs(n).radii)


def _circle(n: int) -> du.Discs:
    angles = np.random.default_rng(n).uniform(0, math.tau, n)
    return du.Discs(n / math.tau * np.column_stack([np.cos(angles), np.sin(angles)]), 1)


def _sorted(n: int) -> du.Discs:
    discs = standard_discs(n)
    return discs[np.argsort(discs.centers[:, 0])]


def _clusters(n: int) -> du.Discs:
    rng = np.random.default_rng(n)
    parents = standard_discs(n).centers[np.arange(n) // _CLUSTER_SIZE]
    return du.Discs(parents + rng.normal(0, 1e-6, (n, 2)), 1)


def _overlapping(n: int) -> du.Discs:
    return du.Discs(standard_discs(n).centers, math.sqrt(_OVERLAP / (math.pi * INTENSITY)))


def _heavy_tailed(n: int) -> du.Discs:
    return du.Discs(standard_discs(n).centers, 0.3 * np.random.default_rng(0).pareto(1.5, n))


def _giant(n: int) -> du.Discs:
    discs, middle = standard_discs(n - 1), side_for(n) / 2
    return du.Discs(
        np.vstack([discs.centers, (middle, middle)]), np.append(discs.radii, middle / 2)
    )


ARRANGEMENTS = {
    "lattice, touching": _touching_lattice,
    "lattice, four circles to a point": _covering_lattice,
    "lattice, spacing 0.1": _decimal_lattice,
    "line, along an axis": lambda n: _line(n, (1, 0)),
    "line, diagonal": lambda n: _line(n, (1, 1)),
    "line, straight but for rounding": lambda n: _line(n, (0.6, 0.8)),
    "circle": _circle,
    "sorted": _sorted,
    "tight clusters": _clusters,
    "1,000-fold overlap": _overlapping,
    "heavy-tailed radii": _heavy_tailed,
    "one giant": _giant,
}
