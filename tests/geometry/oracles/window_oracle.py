"""The Euler characteristic of a union inside a window, by brute force.

The window is cut into closed triangles, which meet in edges and vertices. Their parts of the union
are measured from scratch: by the nerve of the convex sets disc ∩ cell, in exact arithmetic, with
no triangulation of the discs and no tie to break.
"""

from collections import Counter
from fractions import Fraction
from itertools import combinations

import shapely

from tests.geometry.oracles.oracle import sign_with_root


def euler_inside(discs, shape):
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(shape))
    cells = [[_exact(point) for point in triangle.exterior.coords[:3]] for triangle in triangles]
    return _euler_of_cells(sorted({_exact(disc) for disc in discs if disc[2] > 0}), cells)


def _exact(values):
    return tuple(map(Fraction, values))


def _euler_of_cells(discs, triangles):
    """The window's indicator is that of the triangles, less inner edges, mended at the vertices."""
    sides = Counter(pair for corners in triangles for pair in combinations(sorted(corners), 2))
    cells = [(corners, 1) for corners in triangles]
    cells += [(list(pair), -1) for pair, count in sides.items() if count == 2]
    vertices = {corner for corners in triangles for corner in corners}
    cells += [
        ([vertex], 1 - sum(weight for cell, weight in cells if _holds(cell, _point(vertex))))
        for vertex in vertices
    ]
    return sum(weight * _euler_of_nerve(discs, cell) for cell, weight in cells if weight)


def _euler_of_nerve(discs, cell):
    """Convex sets that meet have a lowest common point, which is among a few candidates."""
    points = [_point(corner) for corner in cell]
    points += [_point((x, y - radius)) for x, y, radius in discs]
    for (x, y, r), (u, v, s) in combinations(discs, 2):
        offset = (u * u + v * v - s * s - x * x - y * y + r * r) / 2
        points += _on_line((x, y, r), u - x, v - y, offset)
    for (x, y), (u, v) in combinations(cell, 2):
        for disc in discs:
            points += _on_line(disc, v - y, x - u, (v - y) * x + (x - u) * y)
    groups = {
        tuple(i for i, disc in enumerate(discs) if _covers(disc, point))
        for point in points
        if _holds(cell, point)
    }
    nerve = {
        face for group in groups for k in range(len(group)) for face in combinations(group, k + 1)
    }
    return sum(1 if len(face) % 2 else -1 for face in nerve)


def _point(xy):
    """A point is (x, y) + (dx, dy)·√radicand."""
    return *xy, 0, 0, 0


def _on_line(disc, a, b, c):
    """Where the circle meets the line ax + by = c."""
    (x, y, radius), norm = disc, a * a + b * b
    if norm == 0:
        return []
    step = (c - a * x - b * y) / norm
    radicand = radius * radius / norm - step * step
    return [(x + step * a, y + step * b, -s * b, s * a, radicand) for s in (1, -1) if radicand >= 0]


def _covers(disc, point):
    x, y, dx, dy, radicand = point
    x, y = x - disc[0], y - disc[1]
    rational = x * x + y * y + (dx * dx + dy * dy) * radicand - disc[2] ** 2
    return sign_with_root(rational, 2 * (x * dx + y * dy), radicand) <= 0


def _holds(cell, point):
    x, y, dx, dy, radicand = point

    def ahead(origin, a, b):
        return sign_with_root(a * (x - origin[0]) + b * (y - origin[1]), a * dx + b * dy, radicand)

    if len(cell) == 1:
        return ahead(cell[0], 1, 0) == ahead(cell[0], 0, 1) == 0
    edges = list(zip(cell, cell[1:] + cell[:1], strict=True))
    sides = {ahead(p, p[1] - q[1], q[0] - p[0]) for p, q in edges}
    if len(cell) == 3:
        return not sides >= {1, -1}
    return sides == {0} and all(ahead(p, q[0] - p[0], q[1] - p[1]) >= 0 for p, q in edges)
