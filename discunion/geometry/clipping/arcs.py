"""The boundary arcs of a union, cut to a window.

Around a circle, being inside the window is a step function of the angle. It jumps where edges
cross, and its integral fixes its level. So crossings that rounding puts in the wrong order cost a
sliver of arc, never a whole turn.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Floats, Integers
from discunion.geometry.clipping.contacts import Contacts


class Arcs(NamedTuple):
    """Anticlockwise arcs, each counted `weight` times."""

    site: Integers
    angle: Floats
    sweep: Floats
    weight: Integers


class Crossings:
    """Collects the points at which the window's edges cross the circles that have arcs."""

    def __init__(self, arcs: Arcs, n_sites: int) -> None:
        self._arcs = arcs
        self._has_arc = np.bincount(arcs.site, minlength=n_sites) > 0
        self._level = np.zeros(n_sites)  # at the angle −π, less that at the centre, times 2π
        self._steps: list[tuple] = [(np.empty(0, int), np.empty(0), np.empty(0, int))]

    def add(self, contacts: Contacts) -> None:
        """Note the crossings of these contacts."""
        ux, uy = (contacts.end - contacts.start) / contacts.length
        angles = []
        for jump, vertex, covered in (
            (-1, contacts.start, contacts.covers_start),
            (1, contacts.end, contacts.covers_end),
        ):
            along, height = jump * contacts.half_chord, contacts.height
            crossing = [along * ux + height * uy, along * uy - height * ux]
            x, y = np.where(covered, vertex - contacts.disc[:2], crossing)
            # A centre on the vertex is taken to be just right of it.
            angle = np.where((x == 0) & (y == 0), math.pi, np.arctan2(y, x))
            angles.append(angle)
            # At a covered vertex the jumps of its two edges cancel.
            kept = ~covered & self._has_arc[contacts.site]
            site, angle = contacts.site[kept], angle[kept]
            self._steps.append((site, angle, np.full(len(site), jump)))
            np.subtract.at(self._level, site, jump * (math.pi - angle))
        side = np.where(contacts.center_is_left, 1, -1)
        subtended = (side * (angles[1] - angles[0]) + math.pi / 2) % math.tau - math.pi / 2
        np.subtract.at(self._level, contacts.site, side * subtended)

    def arcs_inside(self, center_inside: Booleans) -> Arcs:
        """The parts of the arcs that are in the window."""
        level = np.rint(center_inside + self._level / math.tau).astype(np.int64)
        site, angle, jump = map(np.concatenate, zip(*self._steps, strict=True))
        crossed = np.bincount(site, minlength=len(level)) > 0
        is_cut = crossed[self._arcs.site]
        whole = _select(self._arcs, ~is_cut & (level[self._arcs.site] > 0))
        cut = _select(self._arcs, is_cut)

        circles = np.flatnonzero(crossed)
        end = cut.angle + cut.sweep
        wraps = end > math.pi
        n_wraps = np.bincount(cut.site[wraps], minlength=len(level))[circles]
        # Each step is a site, an angle, and the changes in being inside and in being exposed.
        steps: list[tuple] = [
            (circles, -math.pi, level[circles], n_wraps),
            (site, angle, jump, 0),
            (cut.site, cut.angle, 0, 1),
            (cut.site, end - math.tau * wraps, 0, -1),
            (circles, math.pi, -level[circles], -n_wraps),
        ]
        columns = zip(*(np.broadcast_arrays(*step) for step in steps), strict=True)
        site, angle, inside, exposed = map(np.concatenate, columns)
        order = np.lexsort((angle, site))
        site, angle = site[order], angle[order]
        weight = np.cumsum(inside[order]) * np.cumsum(exposed[order])
        pieces = Arcs(site[:-1], angle[:-1], np.diff(angle), weight[:-1])
        pieces = _select(pieces, (pieces.weight != 0) & (pieces.sweep > 0))
        return Arcs._make(map(np.concatenate, zip(whole, pieces, strict=True)))


def length_and_area(arcs: Arcs, discs: Floats, origins: Floats) -> tuple[float, float]:
    """The arcs' length, and the area that they sweep out as seen from the origin of each site."""
    x, y = discs[:2].take(arcs.site, axis=1) - origins.take(arcs.site, axis=1)
    radius, end = discs[2, arcs.site], arcs.angle + arcs.sweep
    x0, y0 = x + radius * np.cos(arcs.angle), y + radius * np.sin(arcs.angle)
    x1, y1 = x + radius * np.cos(end), y + radius * np.sin(end)
    twice_area = x0 * (y1 - y0) - y0 * (x1 - x0) + radius**2 * (arcs.sweep - np.sin(arcs.sweep))
    length = (arcs.weight * radius * arcs.sweep).sum()
    return float(length), float((arcs.weight * twice_area).sum() / 2)


def _select(arcs: Arcs, rows: Booleans) -> Arcs:
    return Arcs._make(column[rows] for column in arcs)
