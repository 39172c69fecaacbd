"""Intersections of discs, and the inclusion–exclusion formulae of Møller and Helisová (2008)."""

from fractions import Fraction
from itertools import combinations
from math import fsum
from typing import NamedTuple

from tests.geometry.oracles.oracle import area_and_perimeter, cut_circle, integer_discs


class Additive(NamedTuple):
    """The characteristics that obey inclusion–exclusion."""

    area: float
    perimeter: float
    euler: int


EMPTY = Additive(0.0, 0.0, 0)


def intersection(discs):
    """Measure the common part of discs of positive radius.

    It is convex, so `euler` is 0 if it is empty and otherwise 1, even for a single point.
    """
    distinct, denominator = integer_discs(discs)
    if not all(first.meets(second) for first, second in combinations(distinct, 2)):
        return EMPTY
    innermost = {
        disc
        for disc in distinct
        if not any(other != disc and disc.contains(other) for other in distinct)
    }
    if len(innermost) == 1:
        return Additive(*area_and_perimeter([], innermost, denominator), 1)

    boundary = []
    has_corner = False
    for disc in sorted(innermost):
        others = innermost - {disc}
        for arc in cut_circle(disc, others):
            has_corner |= arc.covered_by | arc.end.entered == others
            if arc.covered_by == others:
                boundary.append(arc)
    return Additive(*area_and_perimeter(boundary, [], denominator), int(has_corner))


def alternating_sum(groups):
    """Add the intersections of the groups of odd size, and subtract those of even size."""
    terms = [(1 if len(group) % 2 else -1, intersection(group)) for group in groups]
    return Additive(
        area=fsum(sign * part.area for sign, part in terms),
        perimeter=fsum(sign * part.perimeter for sign, part in terms),
        euler=sum(sign * part.euler for sign, part in terms),
    )


def full_inclusion_exclusion(discs):
    """Formula (18), with all its 2ⁿ − 1 terms. A disc of radius 0 counts as empty."""
    positive = [disc for disc in discs if disc[2] > 0]
    sizes = range(1, len(positive) + 1)
    return alternating_sum(group for size in sizes for group in combinations(positive, size))


def power(disc, x, y):
    return (disc[0] - x) ** 2 + (disc[1] - y) ** 2 - disc[2] ** 2


def radical_center(first, second, third):
    """The point of equal power to three discs whose centres are not collinear."""
    (a, b, e), (c, d, f) = (
        (disc[0] - first[0], disc[1] - first[1], (power(disc, 0, 0) - power(first, 0, 0)) / 2)
        for disc in (second, third)
    )
    determinant = a * d - b * c
    return (e * d - b * f) / determinant, (a * f - e * c) / determinant


def interior_vertices(discs, graph):
    """The 3-cliques of a dual graph whose cells meet in the union, in general position.

    A common point of the three discs is not enough: the clique may enclose another node.
    """
    exact = [[Fraction(value) for value in disc] for disc in discs]
    vertices = []
    for triple in combinations(graph, 3):
        if all(graph.has_edge(*pair) for pair in combinations(triple, 2)):
            center = radical_center(*(exact[key] for key in triple))
            own_power = power(exact[triple[0]], *center)
            if own_power < 0 and all(power(disc, *center) >= own_power for disc in exact):
                vertices.append(triple)
    return vertices
