"""Points in staggered rows, which can be packed far more closely than random ones."""

import math

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion.models.reference.items import new_items, possible
from discunion.models.reference.process import Reference
from discunion.windows import Torus, Window

_MOST_SPARE_SITES = 2**22  # outside a polygon, or where the intensity is 0
_LEAST_GROWTH = 1.005


def lattice_items(reference: Reference, n: int, rng: np.random.Generator) -> Records:
    """`n` items with random marks, on the widest lattice that has room; fewer if none has."""
    window, n_sites = reference.window, max(n, 1)
    while True:
        x, y = _sites(window, n_sites)
        inside = window._contains(x, y)
        items = reference.located(new_items(x[inside], y[inside]))
        reference.draw_marks(rng, items)
        items = items[possible(items)]
        # Half of the way, since too many sites would lie closer than they need to.
        growth = max(math.sqrt(n / max(len(items), n / 16, 1)), _LEAST_GROWTH)
        n_sites = math.ceil(len(x) * growth)
        if len(items) >= n or n_sites > n + _MOST_SPARE_SITES:
            return items[rng.permutation(len(items))[:n]]


def _sites(window: Window, n: int) -> tuple[Floats, Floats]:
    """At least `n` sites in the bounding box, with the nearest two as far apart as may be."""
    xmin, ymin, xmax, ymax = window.bounds
    sides, wraps = (xmax - xmin, ymax - ymin), isinstance(window, Torus)
    (gap, x, y), (turned_gap, v, u) = _rows(*sides, n, wraps), _rows(*sides[::-1], n, wraps)
    x, y = (x, y) if gap >= turned_gap else (u, v)
    return np.minimum(xmin + x, xmax), np.minimum(ymin + y, ymax)


def _rows(length: float, height: float, n: int, wraps: bool) -> tuple[float, Floats, Floats]:
    """The least distance and the sites, in the best number of rows of this length."""
    few = np.arange(1, math.isqrt(n) + 2)
    n_rows = np.concatenate([few, -(-n // few)])
    if wraps:
        n_rows += n_rows % 2 * (n_rows > 1)  # or the last row would not fit the first
    n_columns = -(-n // n_rows)
    # Without wrapping, the outer sites lie on the edges.
    dx = length / (n_columns if wraps else np.maximum(n_columns - 1 + (n_rows > 1) / 2, 0.5))
    dy = height / (n_rows if wraps else np.maximum(n_rows - 1, 1))
    along = np.where(n_columns > 1, dx, np.inf)
    slanted = np.where(n_rows > 1, np.hypot(dx / 2, dy), np.inf)
    gaps = np.min([along, slanted, np.where(n_rows > 2, 2 * dy, np.inf)], axis=0)
    best = np.argmax(gaps)
    row, column = np.indices((n_rows[best], n_columns[best])).reshape(2, -1)
    return gaps[best], (column + row % 2 / 2) * dx[best], row * dy[best]
