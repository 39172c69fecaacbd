"""Ripley's isotropic correction: how much of a circle around a point lies in the window."""

import math

import numpy as np

from discunion._checks import Floats, Integers
from discunion.geometry.clipping.outline import Outline
from discunion.inference.summaries.pairs.ranges import members
from discunion.windows import Circle, Window

_ON_EDGE = 1e-9  # of the window's perimeter


class RoundShares:
    """`CircleShares` for a round window."""

    def __init__(self, window: Circle) -> None:
        self.limit = window.radius

    def __call__(
        self, centers: Floats, clearance: Floats, which: Integers, radii: Floats
    ) -> Floats:
        """For each radius, the share of the circle around `centers[which]`."""
        room = clearance[which].clip(min=0)
        shares, cut = np.where(room > 0, 1.0, 0.5), radii > room
        room, radii = room[cut], radii[cut]
        # The law of cosines, in half angles.
        inside = (2 * self.limit - room - radii).clip(min=0) * (room + radii)
        outside = (radii - room) * (2 * self.limit - room + radii)
        shares[cut] = np.arctan2(np.sqrt(inside), np.sqrt(outside)) * 2 / math.pi
        return shares


class CircleShares:
    """The shares of circles that are in a window. Those of radius `limit` can miss it."""

    def __init__(self, window: Window) -> None:
        import shapely

        self._outline = Outline(window)
        self.limit = float(
            shapely.minimum_bounding_radius(shapely.multipoints(self._outline.start.T))
        )

    def __call__(
        self, centers: Floats, clearance: Floats, which: Integers, radii: Floats
    ) -> Floats:
        """For each radius, the share of the circle around `centers[which]`.

        Seen from the centre, the edges turn through a whole angle. The parts of them that are
        inside the circle hide just as much of it as lies outside the window.
        """
        outline, angles = self._outline, np.full(len(centers), math.tau)
        is_on_edge = clearance <= _ON_EDGE * outline.length.sum()
        for i in np.flatnonzero(is_on_edge):
            angles[i] = self._subtended(centers[i, :, None], slice(None), np.inf).sum()
        angles = angles[which]

        cut = np.flatnonzero(radii > clearance[which])
        cut = cut[np.argsort(which[cut], kind="stable")]
        used, starts, counts = np.unique(which[cut], return_index=True, return_counts=True)
        if len(cut):
            center, edge = self._edges_near(centers[used], np.maximum.reduceat(radii[cut], starts))
            for near, place in members(starts[center], (starts + counts)[center]):
                circle = cut[place]
                hidden = self._subtended(centers[which[circle]].T, edge[near], radii[circle])
                angles -= np.bincount(circle, hidden, len(angles))
        return angles / math.tau

    def _edges_near(self, centers: Floats, reaches: Floats) -> Integers:
        import shapely

        ends = np.stack([self._outline.start.T, self._outline.end.T], axis=1)
        tree = shapely.STRtree(shapely.linestrings(ends))
        return tree.query(shapely.points(centers), "dwithin", reaches)

    def _subtended(self, centers: Floats, edge: Integers | slice, radii: Floats | float) -> Floats:
        """The signed angle of the part of each edge that is within a radius of a centre."""
        outline = self._outline
        (ax, ay), (bx, by) = outline.start[:, edge] - centers, outline.end[:, edge] - centers
        ux, uy = (outline.end[:, edge] - outline.start[:, edge]) / outline.length[edge]
        # From the nearer end, so that a centre on a vertex has a height of exactly 0.
        is_start = ax * ax + ay * ay < bx * bx + by * by
        height = np.where(is_start, ax * uy - ay * ux, bx * uy - by * ux)
        half = np.sqrt(np.maximum(radii * radii - height * height, 0))
        first, last = (
            np.clip(along, -half, half) for along in (ax * ux + ay * uy, bx * ux + by * uy)
        )
        return np.sign(height) * (np.arctan2(last, abs(height)) - np.arctan2(first, abs(height)))
