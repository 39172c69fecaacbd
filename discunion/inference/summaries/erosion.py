"""The part of a window that is at least some distance from its edge."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from discunion._checks import Floats
from discunion.geometry.clipping.filtered import sign
from discunion.geometry.clipping.incidence import cross
from discunion.geometry.clipping.outline import Outline
from discunion.windows import Circle, Rectangle, Torus, Window
from discunion.windows.clearance import clearance
from discunion.windows.polygon import PolygonWindow

_CHORDS_PER_QUARTER = 32  # they stray from their arc by 1 − cos(π/128) = 3.02e-4 of its radius
_SLIVER = 1e-9  # of the distance: anything thinner is left by rounding
_GOLDEN_RATIO, _MOST_PLACES_TRIED = (1 + 5**0.5) / 2, 2**22


class Erosions:
    """A window and its erosions, which all patterns in it can share.

    With `n_places`, a lattice of about so many places stands for the window in F.
    """

    def __init__(self, window: Window, distances: Floats, n_places: int | None = None) -> None:
        self.window, self.distances, self.n_places = window, distances, n_places

    @cached_property
    def lattice(self) -> tuple[Floats, Floats]:
        """The places, and their distances from the edge. They form no rows along it."""
        assert self.n_places is not None
        low, high = np.reshape(self.window.bounds, (2, 2))
        n = min(round(self.n_places * np.prod(high - low) / self.window.area), _MOST_PLACES_TRIED)
        steps = np.arange(n) + 0.5
        places = low + (high - low) * np.column_stack([steps / n, steps * _GOLDEN_RATIO % 1])
        places = places[self.window._contains(*places.T)]
        return places, clearance(self.window, *places.T)

    @cached_property
    def windows(self) -> Sequence[Window | None]:
        """The eroded window at each distance."""
        return [eroded(self.window, distance) for distance in self.distances.tolist()]

    @cached_property
    def areas(self) -> Floats:
        """The area of each eroded window."""
        return np.array([0.0 if window is None else window.area for window in self.windows])

    @cached_property
    def is_convex_polygon(self) -> bool:
        """Whether the window is one ring with no inward corner."""
        if isinstance(self.window, Circle):
            return False
        outline = Outline(self.window)
        turns = sign(cross, outline.start[:, outline.previous], outline.start, outline.end)
        return len(self.window._rings()) == 1 and bool((turns >= 0).all())

    @cached_property
    def disc_areas(self) -> Floats:
        """πr² at each distance; NaN where the disc would wrap around a torus and meet itself."""
        largest = inradius(self.window) if isinstance(self.window, Torus) else np.inf
        return np.where(self.distances <= largest, np.pi * self.distances**2, np.nan)


def eroded(window: Window, distance: float) -> Window | None:
    """The eroded window, or None if it has no area. Arcs at inward corners become chords."""
    if isinstance(window, Torus) or distance == 0:
        return window
    xmin, ymin, xmax, ymax = np.add(window.bounds, [distance, distance, -distance, -distance])
    if min(xmax - xmin, ymax - ymin) <= _SLIVER * distance:
        return None
    if isinstance(window, Circle):
        return Circle(window.x, window.y, window.radius - distance)
    if isinstance(window, Rectangle):
        return Rectangle(xmin, ymin, xmax, ymax)
    import shapely

    # A negative buffer would first simplify the outline, by up to 1% of the distance.
    outline = Outline(window)
    edges = shapely.linestrings(np.stack([outline.start.T, outline.end.T], axis=1))
    corners = shapely.points(outline.start.T)
    strips = shapely.buffer(edges, distance, cap_style="flat")
    discs = shapely.buffer(corners[~outline.convex], distance, quad_segs=_CHORDS_PER_QUARTER)
    # At outward corners the strips suffice, but for the specks that rounding leaves between them.
    patches = shapely.buffer(corners[outline.convex], distance / 2, quad_segs=1)
    rest = window.shape.difference(shapely.union_all([*strips, *discs, *patches]))
    return PolygonWindow(rest) if rest.area > _SLIVER * distance * rest.length else None


def inradius(window: Window) -> float:
    """The radius of the largest disc in the window; roughly, for a polygon."""
    if isinstance(window, Circle):
        return window.radius
    if isinstance(window, PolygonWindow):
        import shapely

        return float(shapely.maximum_inscribed_circle(window.shape).length)
    return min(window.xmax - window.xmin, window.ymax - window.ymin) / 2
