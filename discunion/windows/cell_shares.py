"""How much of each cell of a grid lies in a window."""

import numpy as np

from discunion._checks import Floats, Integers
from discunion.windows import Circle, Window

_ROUNDING = 1e-6  # of a cell


def shares_inside(window: Window, xs: Floats, ys: Floats) -> Floats:
    """The share of each cell that is in the window, from the lowest row; NaN if they are apart.

    `xs` and `ys` are the cells' edges, in increasing order. They must span the window.
    """
    if isinstance(window, Circle):
        return _in_unit_circle((xs - window.x) / window.radius, (ys - window.y) / window.radius)
    corner, rings = np.array([xs[0], ys[0]]), window._rings()
    xs, ys = xs - xs[0], ys - ys[0]
    starts = np.concatenate(rings) - corner
    ends = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings]) - corner
    starts, ends = _cut(starts, ends, xs, ys)
    x, y = (starts + ends).T / 2
    row, column = cell_of(ys, y), cell_of(xs, x)
    # By Green's theorem, a piece of the outline adds its rise to all that lies to its left.
    rise = (ends - starts)[:, 1] / np.diff(ys)[row]
    own = rise * (x - xs[column]) / np.diff(xs)[column]
    steps = np.zeros((len(ys) - 1, len(xs)))
    np.add.at(steps, (row, column), own - rise)
    np.add.at(steps, (row, column + 1), -own)
    shares = np.cumsum(steps, axis=1, out=steps)[:, :-1]
    shares[shares < _ROUNDING] = np.nan
    for touched in (row, column), (cell_of(ys, starts[:, 1]), cell_of(xs, starts[:, 0])):
        shares[touched] = np.nan_to_num(shares[touched])
    return shares


def cell_of(edges: Floats, places: Floats) -> Integers:
    """The cell that holds each place on an axis, or else the nearest. It has its lower edge."""
    return np.searchsorted(edges[1:-1], places, "right")


def _cut(starts: Floats, ends: Floats, xs: Floats, ys: Floats) -> tuple[Floats, Floats]:
    """The starts and the ends of the pieces into which the grid's lines cut some segments."""
    each = np.arange(len(starts))
    owners, times = [each, each], [np.zeros(len(each)), np.ones(len(each))]
    for lines, start, end in zip((xs, ys), starts.T, ends.T, strict=True):
        first = np.searchsorted(lines, np.minimum(start, end), "right")
        counts = np.maximum(np.searchsorted(lines, np.maximum(start, end)) - first, 0)
        owners.append(owner := np.repeat(each, counts))
        crossed = lines[np.arange(len(owner)) + (first + counts - np.cumsum(counts))[owner]]
        times.append((crossed - start[owner]) / (end - start)[owner])
    owner, time = np.concatenate(owners), np.concatenate(times)
    order = np.lexsort([time, owner])
    places = (starts[owner] + time[:, None] * (ends - starts)[owner])[order]
    is_piece = np.diff(owner[order]) == 0
    return places[:-1][is_piece], places[1:][is_piece]


def _in_unit_circle(xs: Floats, ys: Floats) -> Floats:
    x, y = xs.clip(-1, 1), ys.clip(-1, 1)[:, None]
    # The area between the axes and each corner: a rectangle, and then a strip under the arc.
    half_chord = np.sqrt(1 - y * y)
    near, far = ((t * np.sqrt(1 - t * t) + np.arcsin(t)) / 2 for t in (half_chord, abs(x)))
    areas = np.sign(x * y) * (np.minimum(abs(x), half_chord) * abs(y) + np.maximum(far - near, 0))
    shares = np.diff(np.diff(areas), axis=0) / np.outer(np.diff(ys), np.diff(xs))
    shares[shares < _ROUNDING] = 0
    across, up = (np.clip(0, edges[:-1], edges[1:]) for edges in (xs, ys))
    return np.where(across**2 + up[:, None] ** 2 <= 1, shares.clip(0, 1), np.nan)
