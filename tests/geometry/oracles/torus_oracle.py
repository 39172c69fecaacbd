"""Brute-force measurement of a union of discs on a torus, from its boundary curves.

Each circle is cut by every copy that meets it, in integers, as in `oracle`. A curve that closes
without going round the torus encloses a signed area: negative around a hole, positive around a
component. Those that go round bound neither, and add nothing to the Euler characteristic.
"""

from fractions import Fraction
from itertools import pairwise, product

import mpmath
import networkx as nx

from tests.geometry.oracles.oracle import Disc, Measures, cut_circle


def measure_on_torus(discs, width, height):
    """The characteristics, for rows of x, y and radius on the torus with these sides."""
    rows = [[Fraction(value) for value in disc] for disc in discs if disc[2] > 0]
    sides = Fraction(width), Fraction(height)
    unit = max(value.denominator for row in [sides, *rows] for value in row)
    w, h = (int(side * unit) for side in sides)

    def home(disc):
        return Disc(disc.x % w, disc.y % h, disc.radius)

    def copies_meeting(disc, others):
        for other in others:
            laps = (disc.radius + other.radius) // min(w, h) + 1
            for i, j in product(range(-laps, laps + 1), repeat=2):
                copy = Disc(other.x + i * w, other.y + j * h, other.radius)
                if copy != disc and copy.meets(disc):
                    yield copy

    distinct = sorted({home(Disc(*(int(value * unit) for value in row))) for row in rows})
    outermost = [d for d in distinct if not any(c.contains(d) for c in copies_meeting(d, distinct))]
    met = {disc: list(copies_meeting(disc, outermost)) for disc in outermost}
    isolated = [disc for disc in outermost if not met[disc]]
    arcs = [arc for disc in met for arc in cut_circle(disc, met[disc]) if not arc.covered_by]
    graph = nx.Graph({disc: [home(other) for other in met[disc]] for disc in met})

    with mpmath.workprec(4 * max(w, h).bit_length() + 100):
        enclosed = list(_enclosed_areas(arcs, home))
        spans = [(arc.disc, *_angles(arc)) for arc in arcs]
        spans += [(disc, 0, 2 * mpmath.pi) for disc in isolated]
        perimeter = float(sum(disc.radius * (end - start) for disc, start, end in spans) / unit)
        area = float(_area(spans, outermost, w, h) / unit**2)
    n_holes = sum(value < 0 for value in enclosed)
    return Measures(
        n_discs=len(discs),
        area=area,
        perimeter=perimeter,
        euler=len(isolated) + len(enclosed) - 2 * n_holes,
        n_components=nx.number_connected_components(graph),
        n_holes=n_holes,
        n_isolated=len(isolated),
        n_boundary_vertices=len(arcs),
    )


def _angles(arc):
    start, end = arc.start.point.locate()[2], arc.end.point.locate()[2]
    return start, end + 2 * mpmath.pi * arc.passes_angle_zero


def _x_dy(x, radius, start, end):
    """The integral of x dy along an arc about a centre with this x."""
    sines = [mpmath.sin(angle) for angle in (end, start, 2 * end, 2 * start)]
    swept = (end - start) / 2 + (sines[2] - sines[3]) / 4
    return x * radius * (sines[0] - sines[1]) + radius**2 * swept


def _enclosed_areas(arcs, home):
    """The signed area inside each curve that does not go round the torus."""

    def seen_from(disc, other):
        return other.x - disc.x, other.y - disc.y, other.radius

    starting = {
        (arc.disc, seen_from(arc.disc, left)): i
        for i, arc in enumerate(arcs)
        for left in arc.start.left
    }
    unvisited = set(range(len(arcs)))
    while unvisited:
        i, x, y, area = min(unvisited), 0, 0, 0
        while i in unvisited:
            unvisited.remove(i)
            arc = arcs[i]
            area += _x_dy(x, arc.disc.radius, *_angles(arc))
            corners = {(home(to), seen_from(to, arc.disc)) for to in arc.end.entered}
            (corner,) = corners & starting.keys()
            i, x, y = starting[corner], x - corner[1][0], y - corner[1][1]
        if x == y == 0:
            yield area


def _area(spans, discs, width, height):
    """Green's theorem on the torus cut open along a vertical line, which passes through no tie."""
    cut, area, chords = mpmath.mpf(width) / mpmath.pi, 0, []

    def crossings(disc):
        laps = disc.radius // width + 2
        offsets = (cut + i * width - disc.x for i in range(-laps, laps + 1))
        return [mpmath.acos(dx / disc.radius) for dx in offsets if abs(dx) < disc.radius]

    for disc, start, end in spans:
        angles = [
            2 * mpmath.pi * k + s * a for a in crossings(disc) for s in (1, -1) for k in range(3)
        ]
        for a, b in pairwise(sorted([start, end, *(a for a in angles if start < a < end)])):
            lap = mpmath.floor((disc.x + disc.radius * mpmath.cos((a + b) / 2) - cut) / width)
            area += _x_dy(disc.x - cut - lap * width, disc.radius, a, b)
    for disc in discs:
        laps = disc.radius // height + 1
        for angle, j in product(crossings(disc), range(-laps, laps + 1)):
            half = disc.radius * mpmath.sin(angle)
            chords.append((disc.y + j * height - half, min(disc.y + j * height + half, height)))
    reached = 0
    for low, high in sorted(chords):
        area += width * max(high - max(low, reached), 0)
        reached = max(reached, high)
    return area
