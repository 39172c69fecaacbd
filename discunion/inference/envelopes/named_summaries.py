"""The built-in curves that an envelope test can use, and its defaults for each kind of model."""

from collections.abc import Mapping
from itertools import combinations_with_replacement
from typing import Any

from discunion._checks import Floats
from discunion.geometry.coverage import Coverage
from discunion.inference.curves import Curves
from discunion.inference.summaries.dilation import dilation_curves
from discunion.inference.summaries.erosion import Erosions
from discunion.inference.summaries.named_parts import ENDS, FUNCTIONS, Term, parse_names
from discunion.inference.summaries.point_curves import PointSummary
from discunion.models.base.model import Model
from discunion.models.base.multitype import MultitypeModel
from discunion.patterns.discs import Discs
from discunion.patterns.segments import Segments
from discunion.windows import Window

_FOR_POINTS = ("F", "G", "L")
_FOR_DISCS = ("fraction", "perimeter", "euler")
_MOST_TYPES_IN_PAIRS = 4  # the pairs of more would swamp the test and the figure
_MOST_POINTS_FOR_EXACT_F, _FEWEST_PLACES, _PLACES_PER_POINT = 300, 2**13, 2


def chosen_terms(names: Any, model: Model, pattern: Any) -> dict[str, Term]:
    """The terms that `names` stand for, or with None the defaults for this kind of pattern."""
    labels = list(map(str, model.types)) if isinstance(model, MultitypeModel) else []
    if isinstance(pattern, Segments):
        defaults = [*_FOR_POINTS, f"G[{ENDS}]"]
        return parse_names(defaults if names is None else names, [ENDS], what="summary")
    if names is None:
        names = _FOR_DISCS if isinstance(pattern, Discs) else [*_FOR_POINTS, *_by_type(labels)]
    return parse_names(names, labels, Coverage._fields, "summary")


class NamedSummary:
    """A function from a pattern to the curves of some terms, at fixed distances."""

    def __init__(
        self,
        terms: Mapping[str, Term],
        distances: Floats,
        window: Window,
        n_points: float,
        settings: Mapping[str, Any],
    ) -> None:
        """`n_points` is that of a typical pattern, and `settings` are for `PointSummary`."""
        self._names, self._erosions = list(terms), Erosions(window, distances)
        if n_points > _MOST_POINTS_FOR_EXACT_F or not self._erosions.is_convex_polygon:
            n_places = max(_FEWEST_PLACES, round(_PLACES_PER_POINT * n_points))
            self._erosions = Erosions(window, distances, n_places)
        self._of_points = {name: t for name, t in terms.items() if t.function in FUNCTIONS}
        self._point_summary = PointSummary(self._of_points, self._erosions, **settings)

    def __call__(self, pattern: Any) -> Curves:
        """The curves of `pattern`, in the order of the terms."""
        window, distances = self._erosions.window, self._erosions.distances
        found = [self._point_summary(pattern)] if self._of_points else []
        if len(self._of_points) < len(self._names):
            found.append(dilation_curves(pattern, distances, window))
        values = {name: curves[name] for curves in found for name in curves}
        return Curves(distances, {name: values[name] for name in self._names})


def _by_type(labels: list[str]) -> list[str]:
    if len(labels) == 1:
        return []
    if len(labels) > _MOST_TYPES_IN_PAIRS:
        return [f"L[{label}]" for label in labels]
    pairs = combinations_with_replacement(labels, 2)
    return [f"L[{a}]" if a == b else f"L[{a},{b}]" for a, b in pairs]
