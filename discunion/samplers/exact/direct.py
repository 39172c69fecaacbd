"""Models without interaction, which are their own reference process."""

import numpy as np

from discunion.models.base.model import Model
from discunion.samplers.exact.method import Budget, Draw


def obstacle(model: Model) -> str | None:
    """Why the method cannot draw from `model`."""
    return "its points interact" if any(model.potential.theta.values()) else None


def draw(model: Model, rng: np.random.Generator, budget: Budget) -> Draw:
    """Draw the reference process."""
    items = model.reference.draw(rng)
    return Draw(items[items["mark"] <= items["local_radius"]], 0.0, 0)
