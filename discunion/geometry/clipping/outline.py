"""The edges of a window, and exact questions about the window alone."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from discunion._checks import Booleans, Floats, Integers
from discunion.geometry.clipping import incidence
from discunion.geometry.clipping.box_search import boxes_on_segments
from discunion.geometry.clipping.filtered import sign
from discunion.windows import Window


class Outline:
    """Edges from `start` to `end`, each of shape (2, n), with the window on their left."""

    def __init__(self, window: Window) -> None:
        self.window = window
        rings = window._rings()
        sizes = np.array([len(ring) for ring in rings])
        self._first = np.cumsum(sizes) - sizes
        self.start = np.concatenate(rings).T
        self.end = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings]).T
        self.previous = np.arange(sizes.sum()) - 1
        self.previous[self._first] += sizes
        self.length = np.hypot(*(self.end - self.start))
        self.convex = sign(incidence.cross, self.start[:, self.previous], self.start, self.end) > 0

        # A ring turns left at its lowest vertex if it is a shell, and its holes follow it.
        self._ring = np.arange(len(rings)).repeat(sizes)
        self._is_shell = self.convex[np.lexsort((*self.start, self._ring))[self._first]]

    @property
    def euler(self) -> int:
        """The Euler characteristic of the closed window."""
        return int(2 * self._is_shell.sum() - len(self._is_shell) - self.surplus.sum())

    @cached_property
    def surplus(self) -> Integers:
        """Where k parts of a multipolygon touch, k − 1 for one edge that starts there; else 0."""
        surplus = np.zeros(len(self.length), np.int64)
        if self._is_shell.sum() == 1:
            return surplus
        part = np.cumsum(self._is_shell)[self._ring]
        vertices, leaving = np.unique(self.start + 0.0, axis=1, return_index=True)
        surplus[leaving] = -1
        for vertex, edge in self._edges_near(vertices, vertices):
            ends = self.start[:, edge], self.end[:, edge]
            on_edge = sign(incidence.cross, *ends, vertices[:, vertex]) == 0
            touching = np.unique([vertex[on_edge], part[edge[on_edge]]], axis=1)
            np.add.at(surplus, leaving[touching[0]], 1)
        return surplus

    def contains(self, points: Floats) -> Booleans:
        """Whether each point is inside, with ties broken as in `incidence`."""
        winding = np.zeros(points.shape[1], np.int64)
        far_right = np.array([np.full(len(winding), self.window.bounds[2]), points[1]])
        for point, edge in self._edges_near(points, far_right):
            start, end, here = self.start[:, edge], self.end[:, edge], points[:, point]
            rises = (end[1] > here[1]).astype(int) - (start[1] > here[1])
            np.add.at(winding, point, rises * (incidence.is_left(start, end, here) == (rises > 0)))
        return winding > 0

    def _edges_near(self, start: Floats, end: Floats) -> Iterator[tuple[Integers, Integers]]:
        low, high = np.minimum(self.start, self.end), np.maximum(self.start, self.end)
        return boxes_on_segments(low, high, start, end)
