"""Models as mixtures of discs in which those of different types never touch.

Section 3 of Häggström, van Lieshout and Møller (1999). Points that keep a distance R apart are
discs of radius R/2, whether R is a mixture's distance or the radius of an area interaction.
"""

from abc import ABC, abstractmethod

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion.models.area_interaction import AreaInteraction
from discunion.models.base.model import Model
from discunion.models.random_cluster import RandomCluster
from discunion.models.reference.intensity import Intensity
from discunion.models.reference.items import new_items
from discunion.models.reference.radii import Radii
from discunion.models.widom_rowlinson import WidomRowlinson
from discunion.samplers.sweeps.batches import Source
from discunion.samplers.sweeps.cell_lists import DISC
from discunion.windows import Rectangle, Window

AUXILIARY, SHOWN = range(2)  # the types of an area interaction


class Mixture(ABC):
    """A Poisson source for each type, and the way between typed discs and the model's items."""

    model: Model
    sources: list[Source]
    hides_types = False  # if so, those of a start must be drawn

    @abstractmethod
    def discs(self, items: Records) -> Records:
        """The model's items as discs."""

    @abstractmethod
    def items(self, discs: Records) -> Records:
        """What the model sees of `discs`."""

    @property
    def first_share(self) -> float:
        """The chance that a component has type 0, if the sources are alike."""
        return 1 / len(self.sources)

    def statistics(self, discs: Records) -> Floats:
        """The model's statistics."""
        return self.model._statistics(self.items(discs))


class Typed(Mixture):
    """The Widom–Rowlinson mixture itself."""

    def __init__(self, model: WidomRowlinson) -> None:
        self.model, self._radii = model, _halved(model.distance)
        self.sources = [
            Source(model._window, Intensity(beta, None), self._radii) for beta in model._activities
        ]

    def discs(self, items: Records) -> Records:
        """An item's mark is its type."""
        return _new_discs(items, self._radii.high, items["mark"])

    def items(self, discs: Records) -> Records:
        """Points with types."""
        return _new_items(discs, discs["type"])

    def statistics(self, discs: Records) -> Floats:
        """The counts. No unlike pair is ever close, so there is no need to look for one."""
        counts = np.bincount(discs["type"], minlength=len(self.sources))
        return np.array([len(discs), *counts.tolist(), 0.0])


class Marginal(Mixture):
    """Area interaction, with auxiliary points of activity |log γ| wherever area counts.

    They come first in a sweep, which so draws them given the pattern at the start.
    """

    def __init__(self, model: AreaInteraction) -> None:
        self.model, self._radii = model, _halved(model.radius)
        counted = model._window if model.clip else _grown(model._window, model.radius)
        activity = Intensity(abs(model.log_gamma), None) if model.log_gamma else None
        self.sources = [
            Source(counted, activity, self._radii),
            Source(model._window, model._intensity, self._radii),
        ]

    def discs(self, items: Records) -> Records:
        """The pattern, without auxiliary points so far."""
        return _new_discs(items, self._radii.high, SHOWN)

    def items(self, discs: Records) -> Records:
        """All but the auxiliary points."""
        return _new_items(discs.compress(discs["type"] == SHOWN), 0)


class Superposition(Mixture):
    """The random-cluster model: type 0 for a share γ of the components, and 1 for the rest."""

    hides_types = True

    def __init__(self, model: RandomCluster) -> None:
        self.model, self._gamma = model, model.gamma
        self.sources = [Source(model._window, model._intensity, model._radii)] * 2

    @property
    def first_share(self) -> float:
        """γ."""
        return self._gamma

    def discs(self, items: Records) -> Records:
        """All of one type so far."""
        return _new_discs(items, items["mark"], 0)

    def items(self, discs: Records) -> Records:
        """The discs without their types."""
        return _new_items(discs, discs["radius"])


def as_mixture(model: Model) -> Mixture:
    """The mixture behind a model that has one."""
    if isinstance(model, WidomRowlinson):
        return Typed(model)
    if isinstance(model, AreaInteraction):
        return Marginal(model)
    assert isinstance(model, RandomCluster)
    return Superposition(model)


def lack_of_mixture(model: Model) -> str | None:
    """Why `model` is no mixture, marginal of one or superposition, as a clause."""
    if isinstance(model, AreaInteraction):
        if model.log_gamma < 0:
            return "repulsive area interaction is no marginal of a mixture"
        if not model.clip:
            return "a mixture's marginal counts only the area inside the window, as clip=True does"
    elif isinstance(model, RandomCluster):
        if model.gamma > 1:
            return f"gamma is {model.gamma:g}, and above 1 no mixture lies behind the model"
    elif not isinstance(model, WidomRowlinson):
        name = type(model).__name__
        return f"it is for WidomRowlinson, AreaInteraction and RandomCluster, not {name}"
    return None


def lack_of_poisson_types(model: Model) -> str | None:
    """Why `model` has no mixture in which each type is Poisson given the others, as a clause."""
    if isinstance(model, RandomCluster) and (model.gamma != 0.5 or model._has_marks):
        return "RandomCluster must have gamma = 0.5 and a fixed radius"
    return lack_of_mixture(model)


def _halved(distance: float) -> Radii:
    return Radii(distance / 2, "half the distance of interaction")


def _grown(window: Window, margin: float) -> Rectangle:
    xmin, ymin, xmax, ymax = window.bounds
    return Rectangle(xmin - margin, ymin - margin, xmax + margin, ymax + margin)


def _new_discs(items: Records, radii: Floats | float, types: Floats | int) -> Records:
    discs = np.empty(len(items), DISC)
    discs["x"], discs["y"], discs["radius"], discs["type"] = items["x"], items["y"], radii, types
    return discs


def _new_items(discs: Records, marks: Floats | float) -> Records:
    items = new_items(discs["x"], discs["y"])
    items["mark"] = marks
    return items
