"""Whether a model's simulations are even of the size of the data."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from discunion.geometry.coverage import coverage
from discunion.models.area_interaction import AreaInteraction
from discunion.models.base.model import Model
from discunion.patterns.discs import Discs

_CHANCE = 1e-4  # on each side, that data from the model lie as far out


class _Measure(NamedTuple):
    shift: float  # added before taking logs, so that 0 has one
    least_ratio: float  # a smaller gap is not far, however sure
    sentence: str


_MEASURES = {
    "count": _Measure(1.0, 1.2, "the simulations have about {:,.0f} points, the data {:,.0f}"),
    "cover": _Measure(
        0.001, 1.1, "the simulations cover about {:.1%} of the window, the data {:.1%}"
    ),
}


def sizes_of(model: Model, pattern: Any) -> dict[str, float]:
    """The count of a pattern, and if it stands for discs the share of the window they cover."""
    if isinstance(model, AreaInteraction):
        pattern = Discs(pattern.locations, model.radius)
    if not isinstance(pattern, Discs):
        return {"count": len(pattern)}
    return {"count": len(pattern), "cover": coverage(pattern, model.reference.window).fraction}


def far_off(observed: Mapping[str, float], simulated: Sequence[Mapping[str, float]]) -> str | None:
    """A clause on the sizes that differ by much, and by more than chance; None if none do."""
    from scipy.special import stdtrit

    n, clauses = len(simulated), []
    if n < 2:
        return None
    for name, value in observed.items():
        shift, least_ratio, sentence = _MEASURES[name]
        values = np.array([sizes[name] for sizes in simulated])
        logs = np.log(values + shift)
        # A few counts can be alike by chance, so the spread is taken to be at least one point.
        spread = max(logs.std(ddof=1), shift / (values.mean() + shift))
        by_chance = stdtrit(n - 1, 1 - _CHANCE) * spread * math.sqrt(1 + 1 / n)
        gap = abs(math.log(value + shift) - logs.mean())
        is_beyond = not values.min() <= value <= values.max()
        if is_beyond and gap > max(by_chance, math.log(least_ratio)):
            clauses.append(sentence.format(np.median(values), value))
    return "; ".join(clauses) or None
