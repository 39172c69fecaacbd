"""Brute-force measurement of a union of discs from its boundary arcs.

Every circle is cut wherever another meets it, and the arcs that no disc covers are kept. Floats
are dyadic fractions, so over a common denominator every decision is made exactly, in integers.
Only lengths and areas are rounded, in mpmath. There is no triangulation and no power diagram.
"""

from fractions import Fraction
from functools import cmp_to_key
from itertools import combinations
from typing import NamedTuple

import mpmath
import networkx as nx


class Measures(NamedTuple):
    n_discs: int
    area: float
    perimeter: float
    euler: int
    n_components: int
    n_holes: int
    n_isolated: int
    n_boundary_vertices: int


class Disc(NamedTuple):
    x: int
    y: int
    radius: int

    def squared_distance(self, other):
        return (self.x - other.x) ** 2 + (self.y - other.y) ** 2

    def meets(self, other):
        return self.squared_distance(other) <= (self.radius + other.radius) ** 2

    def contains(self, other):
        margin = self.radius - other.radius
        return margin >= 0 and self.squared_distance(other) <= margin**2


def integer_discs(discs):
    """The distinct discs of positive radius over a common denominator, and that denominator."""
    rows = [[Fraction(value) for value in disc] for disc in discs if disc[2] > 0]
    denominator = max((value.denominator for row in rows for value in row), default=1)
    return sorted({Disc(*(int(value * denominator) for value in row)) for row in rows}), denominator


def sign(number):
    return (number > 0) - (number < 0)


def sign_with_root(a, b, p):
    """The sign of a + b√p."""
    # t ↦ t|t| is increasing, so it keeps the order of a and −b√p while removing the root.
    return sign(a * abs(a) + b * abs(b) * p)


def sign_with_two_roots(a, b, p, c, q):
    """The sign of a + b√p + c√q, by the same device."""
    head = sign_with_root(a, b, p)
    return sign_with_root(head * (a * a + b * b * p) + c * abs(c) * q, head * 2 * a * b, p)


class CirclePoint(NamedTuple):
    """The point (x + x_root √radicand, y + y_root √radicand) / divisor, seen from the centre."""

    x: int
    x_root: int
    y: int
    y_root: int
    radicand: int
    divisor: int

    def in_upper_half(self):
        """Whether its angle is in [0, π)."""
        side = sign_with_root(self.y, self.y_root, self.radicand)
        return (side or sign_with_root(self.x, self.x_root, self.radicand)) > 0

    def compare(self, other):
        """The sign of its angle less that of another point of the same circle."""
        upper = self.in_upper_half()
        if upper != other.in_upper_half():
            return -1 if upper else 1
        further_right = sign_with_two_roots(
            self.x * other.divisor - other.x * self.divisor,
            self.x_root * other.divisor,
            self.radicand,
            -other.x_root * self.divisor,
            other.radicand,
        )
        return -further_right if upper else further_right

    def locate(self):
        """Its x, its y and its angle in [0, 2π), at mpmath's working precision."""
        root = mpmath.sqrt(self.radicand)
        x = (self.x + self.x_root * root) / self.divisor
        y = (self.y + self.y_root * root) / self.divisor
        angle = mpmath.atan2(abs(y), x)
        return x, y, angle if self.in_upper_half() else 2 * mpmath.pi - angle


def entry_and_exit(disc, other):
    """Where the circle of `disc`, run anticlockwise, enters and leaves `other`."""
    dx, dy = other.x - disc.x, other.y - disc.y
    squared_distance = disc.squared_distance(other)
    along = squared_distance + disc.radius**2 - other.radius**2
    radicand = 4 * squared_distance * disc.radius**2 - along**2
    return [
        CirclePoint(along * dx, -side * dy, along * dy, side * dx, radicand, 2 * squared_distance)
        for side in (-1, 1)
    ]


class Cut(NamedTuple):
    """A point of a circle, with the discs entered and left there. A tangent disc is in both."""

    point: CirclePoint
    entered: set
    left: set


class Arc(NamedTuple):
    """The part of a circle between consecutive cuts, anticlockwise."""

    disc: Disc
    start: Cut
    end: Cut
    passes_angle_zero: bool
    covered_by: set


def cut_circle(disc, others):
    """The arcs into which `others` cut a circle. Each must meet it, and none be nested with it."""
    events = []
    covering = set()
    for other in others:
        entry, exit_ = entry_and_exit(disc, other)
        events += [Cut(entry, {other}, set()), Cut(exit_, set(), {other})]
        if entry.compare(exit_) > 0:
            covering.add(other)
    events.sort(key=cmp_to_key(lambda first, second: first.point.compare(second.point)))

    cuts = []
    for event in events:
        if cuts and cuts[-1].point.compare(event.point) == 0:
            cuts[-1].entered.update(event.entered)
            cuts[-1].left.update(event.left)
        else:
            cuts.append(event)

    arcs = []
    for index, end in enumerate(cuts):
        arcs.append(Arc(disc, cuts[index - 1], end, index == 0, covering))
        covering = (covering | end.entered) - end.left
    return arcs


def area_and_perimeter(arcs, whole_circles, denominator):
    """Green's theorem over a boundary made of anticlockwise arcs and whole circles."""
    # An area of 1 must survive the cancellation of products of the largest coordinates.
    bits = max((value.bit_length() for arc in arcs for value in arc.disc), default=0)
    with mpmath.workprec(2 * bits + 100):
        area = mpmath.pi * sum(disc.radius**2 for disc in whole_circles)
        perimeter = 2 * mpmath.pi * sum(disc.radius for disc in whole_circles)
        for arc in arcs:
            x, y, radius = arc.disc
            start_x, start_y, start_angle = arc.start.point.locate()
            end_x, end_y, end_angle = arc.end.point.locate()
            angle = end_angle - start_angle + 2 * mpmath.pi * int(arc.passes_angle_zero)
            area += (radius**2 * angle + x * (end_y - start_y) - y * (end_x - start_x)) / 2
            perimeter += radius * angle
        return float(area / denominator**2), float(perimeter / denominator)


def count_closed_curves(arcs):
    """Into how many closed curves the boundary arcs join.

    The boundary always changes circle at a cut. Where two discs touch it therefore crosses over,
    as it would if they overlapped a little, which is what makes touching discs connected.
    """
    starting = {(arc.disc, left): i for i, arc in enumerate(arcs) for left in arc.start.left}
    joints = nx.Graph()
    for index, arc in enumerate(arcs):
        corners = {(entered, arc.disc) for entered in arc.end.entered}
        (corner,) = corners & starting.keys()
        joints.add_edge(index, starting[corner])
    return nx.number_connected_components(joints)


def overlap_graph(discs):
    graph = nx.Graph()
    graph.add_nodes_from(discs)
    graph.add_edges_from(pair for pair in combinations(discs, 2) if Disc.meets(*pair))
    return graph


def measure(discs):
    """The characteristics of the union of closed discs, given as rows of x, y and radius."""
    distinct, denominator = integer_discs(discs)
    outermost = [
        disc
        for disc in distinct
        if not any(other != disc and other.contains(disc) for other in distinct)
    ]
    overlaps = overlap_graph(outermost)
    isolated = list(nx.isolates(overlaps))
    arcs = [
        arc for disc in outermost for arc in cut_circle(disc, overlaps[disc]) if not arc.covered_by
    ]
    area, perimeter = area_and_perimeter(arcs, isolated, denominator)
    n_components = nx.number_connected_components(overlaps)
    # One curve runs around each component, and one around each hole.
    n_holes = count_closed_curves(arcs) + len(isolated) - n_components
    return Measures(
        n_discs=len(discs),
        area=area,
        perimeter=perimeter,
        euler=n_components - n_holes,
        n_components=n_components,
        n_holes=n_holes,
        n_isolated=len(isolated),
        n_boundary_vertices=len(arcs),
    )


def split_into_components(discs):
    """The discs of positive radius, grouped by the component of the union they lie in."""
    positive = [disc for disc in discs if disc[2] > 0]
    _, denominator = integer_discs(positive)
    exact = [Disc(*(int(Fraction(value) * denominator) for value in disc)) for disc in positive]
    return [
        [disc for disc, twin in zip(positive, exact, strict=True) if twin in component]
        for component in nx.connected_components(overlap_graph(exact))
    ]
