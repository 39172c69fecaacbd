"""The items that a chain proposes: uniform ones, or else half of them after a peaked trend.

An item's `log_thinning` is lowered by as much as its place is proposed more often than a uniform
one. That is the whole correction, in every acceptance ratio, so compiled code knows nothing of it.
"""

import math

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion.errors import named
from discunion.models.base.model import Model
from discunion.models.reference.items import new_items
from discunion.models.reference.trend_histogram import TrendHistogram

_UNIFORM_SHARE = 0.5  # so that no place is proposed much less often than without the histogram
_PEAKED = 8  # times the mean, up to which the usual count of moves is check enough
_FEWEST_RENEWALS = 10


class Births:
    """Draws items, and keeps the largest and the mean of the thinnings that it gave them.

    A sampler that thins by rejection needs thinnings of at most 1, so it must not `follow_trend`.
    """

    def __init__(self, model: Model, follow_trend: bool = False) -> None:
        self._model, self._follows_trend = model, follow_trend
        self._n_drawn, self._sum, self._largest = 0, 0.0, 0.0

    def draw(self, rng: np.random.Generator, n: int) -> Records:
        """`n` independent items. A place outside the window gives a forbidden item inside it."""
        reference, histogram = self._model.reference, self._histogram
        if histogram is None:
            return reference.draw_items(rng, n)
        x, y = reference.window._uniform(rng, n)
        following = np.flatnonzero(rng.random(n) >= _UNIFORM_SHARE)
        near_x, near_y = histogram.draw(rng, len(following))
        inside = reference.window._contains(near_x, near_y)
        x[following[inside]], y[following[inside]] = near_x[inside], near_y[inside]
        items = reference.located(new_items(x, y))
        reference.draw_marks(rng, items)
        items["log_thinning"] -= self.log_excess(items)
        items["log_thinning"][following[~inside]] = -np.inf
        thinnings = np.exp(items["log_thinning"])
        self._n_drawn, self._sum = self._n_drawn + n, self._sum + thinnings.sum()
        self._largest = max(self._largest, thinnings.max())
        return items

    def corrected(self, items: Records) -> Records:
        """Items of the reference process, with the thinning that `draw` would have given them."""
        if self._histogram is not None:
            items = items.copy()
            items["log_thinning"] -= self.log_excess(items)
        return items

    def log_excess(self, items: Records) -> Floats | float:
        """The log of how many times as often these places are proposed as uniform ones."""
        if (histogram := self._histogram) is None:
            return 0.0
        following = histogram.density(items["x"], items["y"]) * self._model.reference.window.area
        return np.log(_UNIFORM_SHARE + (1 - _UNIFORM_SHARE) * following)

    def missed_peak(self, n_proposed: int, n_points: int) -> str | None:
        """The sign and its remedy, if so few proposals cannot have filled every peak of the trend.

        Where the thinning is k times its mean, points are renewed k times as slowly.
        """
        if (histogram := self._histogram) is None or self._sum == 0:
            return None
        largest = 1 / _UNIFORM_SHARE if histogram.may_miss_peak else self._largest
        slowness = largest * self._n_drawn / self._sum
        needed = math.ceil(_FEWEST_RENEWALS * slowness * max(n_points, 1))
        if slowness <= _PEAKED or n_proposed >= needed:
            return None
        sign, remedy = "the intensity has a narrow peak", f"Run it for more {named('steps')}"
        if histogram.may_miss_peak:
            sign = "the intensity's bound leaves room for a peak too narrow to have been found"
            remedy += ", or lower the bound if there is no such peak"
        return (
            f"{sign}. To fill it takes about {needed:.1e} proposed places, and the chain had "
            f"{n_proposed:,}. {remedy}"
        )

    @property
    def _histogram(self) -> TrendHistogram | None:
        # The model keeps it, so that many chains share one and a pickled chain holds none.
        return self._model.reference.histogram if self._follows_trend else None
