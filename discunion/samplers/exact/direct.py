"""Models without interaction, which are their own reference process."""

import numpy as np

from discunion.models.base.model import Model
from discunion.models.reference.items import joined
from discunion.samplers.exact.method import Budget, Draw

_BLOCK = 2**20  # items, between which progress is shown


def obstacle(model: Model) -> str | None:
    """Why the method cannot draw from `model`."""
    return "its points interact" if any(model.potential.theta.values()) else None


def draw(model: Model, rng: np.random.Generator, budget: Budget) -> Draw:
    """Draw the reference process."""
    n, blocks = model.reference.draw_count(rng), []
    for first in range(0, max(n, 1), _BLOCK):
        items = model.reference.draw_thinned(rng, min(n - first, _BLOCK))
        blocks.append(items[items["mark"] <= items["local_radius"]])
        budget.count(min(n - first, _BLOCK))
    return Draw(joined(*blocks) if n > _BLOCK else blocks[0], 0.0, 0)
