"""Percolation by a search over all pairs of discs, with every contact decided in rationals."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, product


def winding(discs, width, height):
    """Whether the union winds in x and in y, and the largest component's share of the discs."""
    width, height = Fraction(width), Fraction(height)
    discs = [(x % width, y % height, r) for x, y, r in _rational(discs)]
    seen, winds = {}, [False, False]
    for root in range(len(discs)):
        stack = [] if root in seen else [root]
        seen.setdefault(root, (root, 0, 0))
        while stack:
            _, i, j = seen[a := stack.pop()]
            for b, (x, y, r) in enumerate(discs):
                # A disc that meets a farther copy meets these too, and its own.
                for di, dj in product(range(-2, 3), repeat=2):
                    if _overlap(discs[a], (x + di * width, y + dj * height, r)):
                        stack += [] if b in seen else [b]
                        _, old_i, old_j = seen.setdefault(b, (root, i + di, j + dj))
                        winds = [winds[0] or old_i != i + di, winds[1] or old_j != j + dj]
    return *winds, _largest_share([root for root, _, _ in seen.values()])


def crossing(discs, bounds):
    """The same for paths from side to side inside a closed rectangle."""
    x0, y0, x1, y1 = box = tuple(map(Fraction, bounds))
    discs = [disc for disc in _rational(discs) if _meet_in(disc, disc, box)]
    labels = list(range(len(discs)))
    for a, b in combinations(range(len(discs)), 2):
        if labels[a] != labels[b] and _meet_in(discs[a], discs[b], box):
            labels = [labels[a] if label == labels[b] else label for label in labels]
    left, right, bottom, top = (
        {label for label, disc in zip(labels, discs, strict=True) if _meet_in(disc, disc, side)}
        for side in [(x0, y0, x0, y1), (x1, y0, x1, y1), (x0, y0, x1, y0), (x0, y1, x1, y1)]
    )
    return bool(left & right), bool(bottom & top), _largest_share(labels)


def _rational(discs):
    return [tuple(map(Fraction, disc)) for disc in discs if disc[2] > 0]


def _largest_share(labels):
    return max(Counter(labels).values()) / len(labels) if labels else 0.0


def _overlap(a, b):
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 <= (a[2] + b[2]) ** 2


def _meet_in(a, b, box):
    """The greater of two powers is least where one is least, or on the line where they tie."""
    if not _overlap(a, b):
        return False
    x0, y0, x1, y1 = box
    points = [(min(max(x, x0), x1), min(max(y, y0), y1)) for x, y, _ in (a, b)]
    u, v = 2 * (b[0] - a[0]), 2 * (b[1] - a[1])
    w = _power(b, 0, 0) - _power(a, 0, 0)  # they tie where u·x + v·y = w
    if u or v:
        t = (w - u * a[0] - v * a[1]) / (u * u + v * v)
        points.append((a[0] + t * u, a[1] + t * v))
    points += [(x, (w - u * x) / v) for x in (x0, x1) if v]
    points += [((w - v * y) / u, y) for y in (y0, y1) if u]
    return any(
        x0 <= x <= x1 and y0 <= y <= y1 and max(_power(a, x, y), _power(b, x, y)) <= 0
        for x, y in points
    )


def _power(disc, x, y):
    return (x - disc[0]) ** 2 + (y - disc[1]) ** 2 - disc[2] ** 2
