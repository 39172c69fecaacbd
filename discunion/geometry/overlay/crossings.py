"""Where a window's edge crosses the boundary of a union, in order along both.

The gaps depend on that order, so it is found with over 190 digits and with ties broken. All radii
grow by ε, as the dual complex takes them to, and the window moves askew by far less than ε. A cusp
that just reaches a round edge can be as narrow as the fourth power of a float's last digit, and ε
is far below that. Only discs at the edge need this.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from decimal import Context, Decimal, localcontext
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion.geometry.clipping.box_search import boxes_on_segments
from discunion.windows import Circle

Point: TypeAlias = tuple[Decimal, Decimal]
Disc: TypeAlias = tuple[Decimal, Decimal, Decimal]

_GROWTH = Decimal("1e-120")  # of the smallest length
_SHIFT = Decimal("1e-150"), Decimal("0.739085133215160641655312087674e-150")
_DIGITS = 190  # and more if lengths differ in size


class Crossing(NamedTuple):
    """A point of the window's edge, which is followed clockwise, on the arc of a dual edge."""

    edge: int
    along_edge: Decimal  # only the order of these counts
    row: int
    along_arc: Decimal
    angle: float  # at the disc's centre, from the dual edge
    enters: bool  # the union
    x: float
    y: float
    dx: float  # what rounding took from x
    dy: float


class Crosser:
    """Finds crossings with the boundary of a union, given its sites and dual edges."""

    def __init__(self, sites: Records, edges: Records, lengths: Floats) -> None:
        self._sites, self._edges = sites, edges
        self._exposed = np.unique(edges["site"][edges["exposed"]])
        self._firsts = np.searchsorted(edges["site"], np.arange(len(sites) + 1))
        used = sites[edges["site"]]
        lengths = abs(np.concatenate([lengths.ravel(), used["x"], used["y"], used["r"]]))
        unit, most = lengths[lengths > 0].min(), lengths.max()
        self._context = Context(prec=_DIGITS + 2 * math.ceil(math.log10(most / unit)))
        self._growth = self._context.multiply(_GROWTH, Decimal(unit))
        self._shift = [self._context.multiply(each, Decimal(unit)) for each in _SHIFT]
        self._disc, self._sectors = cache(self._grown_disc), cache(self._sorted_sectors)

    def with_edges(self, starts: Floats, ends: Floats) -> list[Crossing]:
        """The crossings of straight edges, whose ends have shape (n, 2)."""
        discs, found = self._sites[self._exposed], list[Crossing]()
        if len(discs) == 0:
            return found
        centers = np.array([discs["x"], discs["y"]])
        low, high = (np.nextafter(centers + s * discs["r"], s * np.inf) for s in (-1, 1))
        with localcontext(self._context):
            for edges, boxes in boxes_on_segments(low, high, starts.T, ends.T):
                sites = self._exposed[boxes]
                near = ~_holds_well(discs[boxes], starts[edges], ends[edges])
                for edge, site in zip(edges[near].tolist(), sites[near].tolist(), strict=True):
                    a, b = self._moved(*starts[edge]), self._moved(*ends[edge])
                    for along, point, enters in _on_segment(self._disc(site), a, b):
                        found += self._on_arc(site, point, edge, along, enters)
        return found

    def with_circle(self, circle: Circle) -> list[Crossing]:
        """The crossings of a circle, which is one edge that starts at its rightmost point."""
        discs, found = self._sites[self._exposed], list[Crossing]()
        apart = np.hypot(discs["x"] - circle.x, discs["y"] - circle.y)
        near = abs(apart - circle.radius) <= discs["r"] + 1e-12 * (apart + circle.radius)
        with localcontext(self._context):
            x, y = self._moved(circle.x, circle.y)
            for site in self._exposed[near].tolist():
                for point, enters in _on_circle(self._disc(site), (x, y, Decimal(circle.radius))):
                    along = _pseudo_angle(point[0] - x, y - point[1])
                    found += self._on_arc(site, point, 0, along, enters)
        return found

    def covers_start(self, circle: Circle) -> bool:
        """Whether the union covers the rightmost point of the circle."""
        sites = np.unique(self._edges["site"])
        discs = self._sites[sites]
        apart = np.hypot(discs["x"] - circle.x - circle.radius, discs["y"] - circle.y)
        near = apart <= discs["r"] + 1e-12 * (apart + circle.radius)
        with localcontext(self._context):
            x, y = self._moved(circle.x, circle.y)
            point = x + Decimal(circle.radius), y
            return any(_holds(self._disc(site), point) for site in sites[near].tolist())

    def is_in(self, circle: Circle, site: int, angle: float) -> bool:
        """Whether the point of a site's circle at this angle is inside `circle`."""
        with localcontext(self._context):
            x, y, radius = self._disc(site)
            ux, uy = Decimal(math.cos(angle)), Decimal(math.sin(angle))
            scale = radius / (ux * ux + uy * uy).sqrt()
            window = *self._moved(circle.x, circle.y), Decimal(circle.radius)
            return _holds(window, (x + scale * ux, y + scale * uy))

    def _moved(self, x: float, y: float) -> Point:
        return Decimal(x) + self._shift[0], Decimal(y) + self._shift[1]

    def _grown_disc(self, site: int) -> Disc:
        x, y, radius = (Decimal(self._sites[site][name]) for name in "xyr")
        return x, y, radius + self._growth

    def _heading(self, site: int, other: int) -> Point:
        (x, y, _), (u, v, _) = self._disc(site), self._disc(other)
        return (u - x, v - y) if other != site else (Decimal(1), Decimal(0))

    def _sorted_sectors(self, site: int) -> list[tuple[Decimal, int]]:
        rows, others = range(self._firsts[site], self._firsts[site + 1]), self._edges["other"]
        return sorted((_pseudo_angle(*self._heading(site, int(others[row]))), row) for row in rows)

    def _on_arc(
        self, site: int, point: Point, edge: int, along: Decimal, enters: bool
    ) -> list[Crossing]:
        """The crossing, unless the point is covered. An arc lies between two dual edges."""
        x, y = point[0] - self._disc(site)[0], point[1] - self._disc(site)[1]
        sectors = self._sectors(site)
        row = sectors[bisect_right(sectors, (_pseudo_angle(x, y), math.inf)) - 1][1]
        others = self._edges["other"][[row, self._edges["following"][row]]].tolist()
        if not self._edges["exposed"][row] or any(
            other != site and _holds(self._disc(other), point) for other in others
        ):
            return []
        ux, uy = self._heading(site, others[0])
        dot, cross = ux * x + uy * y, ux * y - uy * x
        order, angle = _pseudo_angle(dot, cross), math.atan2(cross, dot) % math.tau
        (px, py), (dx, dy) = map(float, point), (float(v - Decimal(float(v))) for v in point)
        return [Crossing(edge, along, row, order, angle, enters, px, py, dx, dy)]


def _holds_well(discs: Records, *ends: Floats) -> np.ndarray:
    """Whether floats can tell that each disc holds both ends of its edge."""
    reach = np.maximum(
        *(np.hypot(x - discs["x"], y - discs["y"]) for x, y in map(np.transpose, ends))
    )
    return reach < (1 - 1e-12) * discs["r"]


def _holds(disc: Disc, point: Point) -> bool:
    x, y = point[0] - disc[0], point[1] - disc[1]
    return x * x + y * y < disc[2] * disc[2]


def _on_segment(disc: Disc, a: Point, b: Point) -> Iterator[tuple[Decimal, Point, bool]]:
    dx, dy, x, y = b[0] - a[0], b[1] - a[1], disc[0] - a[0], disc[1] - a[1]
    squared, cross = dx * dx + dy * dy, dx * y - dy * x
    if (excess := disc[2] * disc[2] * squared - cross * cross) > 0:
        middle, half = dx * x + dy * y, excess.sqrt()
        for t, enters in ((middle - half) / squared, True), ((middle + half) / squared, False):
            if 0 < t < 1:
                yield t, (a[0] + t * dx, a[1] + t * dy), enters


def _on_circle(disc: Disc, circle: Disc) -> Iterator[tuple[Point, bool]]:
    x, y, radius = circle
    dx, dy = disc[0] - x, disc[1] - y
    squared = dx * dx + dy * dy
    middle = (squared + radius * radius - disc[2] * disc[2]) / 2
    if (excess := radius * radius * squared - middle * middle) > 0:
        along, half = middle / squared, excess.sqrt() / squared
        for left, enters in (half, True), (-half, False):
            yield (x + along * dx - left * dy, y + along * dy + left * dx), enters


def _pseudo_angle(x: Decimal, y: Decimal) -> Decimal:
    """It grows from 0 to 4 as the angle does from 0 to 2π."""
    cosine = x / (abs(x) + abs(y))
    return 1 - cosine if y >= 0 else 3 + cosine
