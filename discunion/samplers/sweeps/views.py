"""The way between a model's items and the typed discs of its mixture."""

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion.models.base.mixture import SHOWN, Mixture, View
from discunion.models.base.model import Model
from discunion.models.base.protocols import lack_of
from discunion.models.reference.items import new_items
from discunion.samplers.sweeps.cell_lists import DISC


def discs_of(mixture: Mixture, items: Records) -> Records:
    """The items as discs. Auxiliary points, and types that the model hides, are yet to be drawn."""
    discs = np.zeros(len(items), DISC)
    discs["x"], discs["y"] = items["x"], items["y"]
    if mixture.view is View.SUPERPOSITION:
        discs["radius"] = items["mark"]
    else:
        discs["radius"] = mixture.sources[0].radii.high
        discs["type"] = items["mark"] if mixture.view is View.TYPED else SHOWN
    return discs


def items_of(mixture: Mixture, discs: Records) -> Records:
    """What the model sees of `discs`."""
    if mixture.view is View.MARGINAL:
        shown = discs.compress(discs["type"] == SHOWN)
        return new_items(shown["x"], shown["y"])
    marks = discs["type" if mixture.view is View.TYPED else "radius"]
    return new_items(discs["x"], discs["y"], marks=marks)


def statistics_of(model: Model, mixture: Mixture, discs: Records) -> Floats:
    """The model's statistics."""
    if mixture.view is not View.TYPED:
        return model.potential.measure(items_of(mixture, discs))
    # No unlike pair is ever close, so there is no need to look for one.
    counts = np.bincount(discs["type"], minlength=len(mixture.sources))
    return np.array([len(discs), *counts.tolist(), 0.0])


def lack_of_poisson_types(model: Model) -> str | None:
    """Why `model` has no mixture in which each type is Poisson given the others, as a clause."""
    return lack_of(model.mixture) or model.mixture().lack_of_poisson_types
