"""Signs that local proposals have kept a fixed number of points near their start.

Most such proposals may be accepted, and the trace may look well mixed, all the same.
"""

import math
from collections.abc import Callable

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion.errors import named
from discunion.models.base.model import Model
from discunion.windows import Window
from discunion.windows.polygon import PolygonWindow

_SPACINGS = 2  # a point must leave its neighbours, and not just rattle among them
_SHARE_OF_WINDOW = 0.3  # of the side of a square of its area, which is enough for a few points
_LEAST_MARK_TRAVEL = 1.0  # a walk on [0, 1] forgets its start when its variance is 2/π²
_DOOR_WIDTHS, _SMALLEST_ROOM = (1 / 4, 1 / 8, 1 / 16), 0.05  # of that side, and of the area
_LEAST_INTERVAL = 32  # steps between records of the places
_LARGEST_SPREAD = 0.25  # as for a run of about eight times what a point takes to forget its place
_LARGEST_ERROR = 0.25  # of the mean of a feature, as a share of it
_TAIL, _FEWEST_PLACES, _N_TYPICAL = 0.02, 500, 4096


def short_journeys(window: Window, farthest: Floats) -> str | None:
    """`farthest` holds each point's greatest distance from where it started."""
    needed = math.sqrt(window.area) * min(_SPACINGS / math.sqrt(len(farthest)), _SHARE_OF_WINDOW)
    if (usual := np.median(farthest)) >= needed:
        return None
    return (
        f"half of the points never went farther than {usual:.3g} from where they started, and "
        f"{needed:.3g} would show that they mix. Unless they form a solid, run it for more "
        f"{named('steps')}, or with another {named('step_size')}"
    )


def islands(window: Window, step_size: float) -> str | None:
    """Whether the window has parts that no move can pass between."""
    if not isinstance(window, PolygonWindow) or not hasattr(window.shape, "geoms"):
        return None
    if len(getattr(window.shape.buffer(step_size / 2), "geoms", [])) < 2:
        return None
    return (
        f"no move of {step_size:.3g} can pass between some parts of the window, so each keeps the "
        f"points that it started with. Raise {named('step_size')}, or leave it out"
    )


class Visits:
    """Where each of the first `n` items has been, in a window that has rooms or a trend.

    Elsewhere an even start is right on the large scale, and a point need only leave its neighbours.
    Here the numbers in the parts of the window must settle too, which takes as long as one point
    needs to forget which part it was in. A place is known by its *features*: the room that it is
    in, and under a trend its x, its y and the intensity there.
    """

    def __init__(self, model: Model, n: int) -> None:
        self._model, self._n = model, n
        self._rooms = _rooms(model.reference.window) if n else []
        self._has_trend = n > 0 and bool(model.reference.intensity.covariates)
        n_features = len(self._rooms) + 3 * self._has_trend
        self._sums, self._squares = np.zeros((n_features, n)), np.zeros(n_features)
        self._lowest, self._highest = np.full(n_features, np.inf), np.full(n_features, -np.inf)
        self._n_records = self._next_step = 0

    def record(self, step: int, items: Records) -> None:
        """Note the places at this step, unless the last record is too recent to differ."""
        if step >= self._next_step and len(self._sums):
            features = self._features(items[: self._n])
            self._sums += features
            self._squares += (features**2).sum(axis=1)
            self._lowest = np.minimum(self._lowest, features.min(axis=1))
            self._highest = np.maximum(self._highest, features.max(axis=1))
            self._n_records += 1
            self._next_step = step + max(self._n, _LEAST_INTERVAL)

    def confinement(self, draw: Callable[[np.random.Generator, int], Records]) -> str | None:
        """The sign, if the points keep to parts of the window. `draw` gives items to be thinned."""
        if self._n_records * self._n < _FEWEST_PLACES:
            return None
        typical = draw(np.random.default_rng(0), _N_TYPICAL)
        if not (self._keep_apart() or self._stay_out(typical)):
            return None
        parts = "the rooms of the window" if self._rooms else "the parts of the window"
        return (
            f"local moves have seldom taken a point between {parts}, so the number in each still "
            f"depends on the start. Leave out {named('step_size')}, or run it for far more "
            f"{named('steps')}"
        )

    def _keep_apart(self) -> bool:
        """Whether the points' own averages of a feature differ much, for its variance or its mean.

        The second shows a small room or a peak that only a few points have entered.
        """
        averages = self._sums / self._n_records
        means = averages.mean(axis=1)
        variances = self._squares / (self._n_records * self._n) - means**2
        allowed = np.minimum(_LARGEST_SPREAD * variances, self._n * (_LARGEST_ERROR * means) ** 2)
        return bool((averages.var(axis=1) > allowed)[self._lowest < self._highest].any())

    def _stay_out(self, typical: Records) -> bool:
        """Whether no point reached the tail of some feature's law under the intensity."""
        weights, features = np.exp(typical["log_thinning"]), self._features(typical)
        beyond = np.vstack([features < self._lowest[:, None], features > self._highest[:, None]])
        return bool((beyond @ weights > _TAIL * weights.sum()).any())

    def _features(self, items: Records) -> Floats:
        x, y, reference = items["x"], items["y"], self._model.reference
        rows = [room._contains(x, y) * 1.0 for room in self._rooms]
        if self._has_trend:
            xmin, ymin, *_ = reference.window.bounds  # large coordinates would drown the variance
            rows += [x - xmin, y - ymin, np.exp(reference.intensity.log_thinning(x, y))]
        return np.array(rows)


def _rooms(window: Window) -> list[PolygonWindow]:
    """The large parts of a polygon that only narrow passages join, if there are several."""
    if not isinstance(window, PolygonWindow):
        return []
    for width in np.multiply(_DOOR_WIDTHS, math.sqrt(window.area)):
        cores = getattr(window.shape.buffer(-width / 2), "geoms", [])
        rooms = [core.buffer(width / 2) for core in cores]
        if len(large := [room for room in rooms if room.area >= _SMALLEST_ROOM * window.area]) > 1:
            return list(map(PolygonWindow, large))
    return []


def lingering_marks(travel: float) -> str | None:
    """`travel` is the sum of a mark's squared shifts, as shares of its law, on average."""
    if travel >= _LEAST_MARK_TRAVEL:
        return None
    return (
        f"the marks changed too little to forget their start. Run it for more {named('steps')}, or "
        f"with another {named('mark_step')}"
    )
