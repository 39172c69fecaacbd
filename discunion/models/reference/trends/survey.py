"""Places spread over a window, at which a trend is looked at."""

from typing import NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion.windows import Circle, Window


class Survey(NamedTuple):
    """The nodes of a grid in a window, and places along its edge at most a `step` apart."""

    x: Floats
    y: Floats
    step: tuple[float, float]


def survey(window: Window, n_steps: int) -> Survey:
    """With `n_steps` across the bounding box. Any place in the window is within 1.5 of one."""
    low, high = np.reshape(window.bounds, (2, 2))
    step = (high - low) / n_steps
    x, y = map(np.ravel, np.meshgrid(*np.linspace(low, high, n_steps + 1).T))
    inside = window._contains(x, y)
    edge = along_edge(window, n_steps)
    return Survey(np.append(x[inside], edge[:, 0]), np.append(y[inside], edge[:, 1]), tuple(step))


def along_edge(window: Window, n_steps: int) -> Floats:
    """The (n, 2) places of a survey that lie on the window's edge, up to rounding."""
    low, high = np.reshape(window.bounds, (2, 2))
    if isinstance(window, Circle):
        return window._on_edge(4 * n_steps).clip(low, high)
    step = (high - low) / n_steps
    return np.concatenate([_along(ring, step) for ring in window._rings()]).clip(low, high)


def _along(ring: Floats, step: Floats) -> Floats:
    sides = np.roll(ring, -1, axis=0) - ring
    counts = np.ceil(np.abs(sides / step).max(axis=1)).astype(np.intp)
    side = np.repeat(np.arange(len(ring)), counts)
    shares = (np.arange(len(side)) - (np.cumsum(counts) - counts)[side]) / counts[side]
    return ring[side] + shares[:, None] * sides[side]
