"""Discs and a window, cut into faces by vertical lines through every crossing.

All is turned by an odd angle, so that no edge is vertical, and the radii grow by a hair, so that
discs that touch connect. That also closes a cusp narrower than the hair, which rounded ties can
make. No arc is followed, and nothing is shared with the package.
"""

import math
from collections import Counter
from decimal import Decimal, localcontext
from itertools import combinations, pairwise

import shapely

HAIR, NECK, SAME = Decimal("1e-45"), Decimal("1e-105"), Decimal("1e-110")
WINDOW = 2  # layers 0 and 1 hold discs


def overlay(first, second=(), window=None):
    """The area by the depths in the two layers; the union's perimeter; and the gaps.

    The window is a polygon or (x, y, radius). A gap is (area, perimeter, edge length).
    """
    with localcontext(prec=160):
        circles = Counter(
            (*_turned(x, y), Decimal(r) + HAIR, layer)
            for layer, discs in enumerate([first, second])
            for x, y, r in discs
            if r > 0
        )
        lines = []
        if isinstance(window, tuple):
            circles[*_turned(*window[:2]), Decimal(window[2]), WINDOW] = 1
        elif window is not None:
            for ring in shapely.get_rings(shapely.get_parts(window)):
                lines += [sorted(ends) for ends in pairwise(_turned(*p) for p in ring.coords)]
        return _sweep(circles, lines, bounded=window is not None)


def _turned(x, y):
    t, x, y = Decimal("0.3183098861837907"), Decimal(x), Decimal(y)
    cosine, sine = (1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)
    return x * cosine - y * sine, x * sine + y * cosine


def _cuts(circles, lines):
    xs = [x + side * r for x, _, r, _ in circles for side in (-1, 1)]
    xs += [x for line in lines for x, _ in line]
    for (x, y, r, _), (u, v, s, _) in combinations(circles, 2):
        if (d2 := (u - x) ** 2 + (v - y) ** 2) > 0:
            t = (d2 + r * r - s * s) / (2 * d2)
            if (h2 := r * r / d2 - t * t) > 0:
                xs += [x + t * (u - x) + side * h2.sqrt() * (v - y) for side in (-1, 1)]
    for (x0, y0), (x1, y1) in lines:
        slope = (y1 - y0) / (x1 - x0)
        for x, y, r, _ in circles:
            a, c = 1 + slope * slope, y0 + slope * (x - x0) - y
            if (root := a * r * r - c * c) > 0:
                xs += [x + (side * root.sqrt() - slope * c) / a for side in (-1, 1)]
    xs.sort()
    return xs[:1] + [b for a, b in pairwise(xs) if b - a > SAME]


def _curves(circles, lines, a, b):
    """From the bottom up: heights in the middle, at a and at b; integral; length; layer; jump."""
    places = (a + b) / 2, a, b
    for (x, y, r, layer), count in circles.items():
        if abs(places[0] - x) < r:
            rises = [max(r * r - (p - x) ** 2, Decimal(0)).sqrt() for p in places]
            dot = (a - x) * (b - x) + rises[1] * rises[2]
            angle = Decimal(math.atan2(abs((b - x) * rises[1] - (a - x) * rises[2]), dot))
            under = ((b - x) * rises[2] - (a - x) * rises[1] + r * r * angle) / 2
            for side in -1, 1:
                heights = [y + side * rise for rise in rises]
                yield heights, y * (b - a) + side * under, r * angle, layer, -side * count
    for (x0, y0), (x1, y1) in lines:
        if x0 < places[0] < x1:
            heights = [y0 + (y1 - y0) * (p - x0) / (x1 - x0) for p in places]
            length = ((b - a) ** 2 + (heights[2] - heights[1]) ** 2).sqrt()
            yield heights, heights[0] * (b - a), length, WINDOW, 1


def _sweep(circles, lines, bounded):
    areas, perimeter, faces, parent, before = Counter(), 0, [], [], []

    def root(i):
        return i if parent[i] == i else root(parent[i])

    for a, b in pairwise(_cuts(circles, lines)):
        depth, here = [0, 0, 0 if bounded else 1], []
        for low, high in pairwise(sorted(_curves(circles, lines, a, b))):
            depth[low[3]] += low[4]
            if depth[WINDOW] % 2 == 0:
                continue
            areas[depth[0], depth[1]] += float(high[1] - low[1])
            if depth[:2] == [0, 0]:
                edge = sum(curve[2] for curve in (low, high) if curve[3] == WINDOW)
                parent.append(new := len(faces))
                faces.append((high[1] - low[1], low[2] + high[2], edge))
                here.append((new, low[0][2], high[0][2]))
                perimeter += low[2] + high[2] - edge
                for old, bottom, top in before:
                    if min(top, high[0][1]) - max(bottom, low[0][1]) > NECK:
                        parent[root(new)] = root(old)
        before = here
    gaps = {}
    for i, face in enumerate(faces):
        gaps.setdefault(root(i), []).append(face)
    totals = [tuple(float(sum(each)) for each in zip(*gap, strict=True)) for gap in gaps.values()]
    return areas, float(perimeter), totals
