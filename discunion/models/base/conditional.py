"""Laws of some of a pattern's items, when the others are held fixed."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from discunion._jit import Records
from discunion.errors import InputError
from discunion.geometry.reprojection import pattern_for
from discunion.models.base import declare
from discunion.models.base.declare import Kind
from discunion.models.base.disc_model import DiscModel
from discunion.models.base.model import Model
from discunion.models.base.protocols import NotOffered, Potential
from discunion.models.potentials.union_potential import UnionPotential
from discunion.models.reference.process import Reference
from discunion.patterns.discs import Discs, DiscsLike, as_discs
from discunion.windows import WindowLike, as_window
from discunion.windows.clearance import clearance


def _disc_model(name: str, model: Any) -> DiscModel:
    if not isinstance(model, DiscModel):
        kinds = "TInteraction, Quermass, RandomCluster or Boolean"
        raise InputError(f"{name} must be a {kinds}, not {type(model).__name__}")
    if getattr(model.potential, "torus", None) is not None:
        raise InputError(f"{name} lies on a Torus, which has no border to condition on")
    return model


@dataclass(frozen=True, repr=False)
class Conditional(Model):
    """The law of the `inner` discs of an observed pattern (Møller and Helisová 2008, §4.5)."""

    model: DiscModel = declare.parameter(Kind.MODEL, check=_disc_model)
    window: WindowLike = declare.parameter(Kind.PLANAR_WINDOW)
    observed: DiscsLike = declare.parameter(Kind.DISCS, check=lambda _, discs: as_discs(discs))

    def __post_init__(self) -> None:
        for window in self.window, _disc_model("model", self.model).reference.window:
            object.__setattr__(self, "observed", pattern_for(window, as_discs(self.observed)))
        super().__post_init__()

    @property
    def inner(self) -> Discs:
        """The observed discs whose law this is."""
        return self._split[0]

    @property
    def given(self) -> Discs:
        """The observed discs on which it is conditioned."""
        return self._split[1]

    @cached_property
    def reference(self) -> Reference:
        whole = self.model.reference
        intensity, locators = whole.intensity.within(whole.window), (self._confine,)
        return replace(whole, window=as_window(self.window), intensity=intensity, locators=locators)

    @property
    def _free_potential(self) -> UnionPotential:
        return UnionPotential(self.reference, self.model.potential.theta)

    @property
    @abstractmethod
    def _split(self) -> tuple[Discs, Discs]:
        """`inner` and `given`."""

    @abstractmethod
    def _confine(self, items: Records) -> None:
        """Forbid the items that could not be inner discs."""


@dataclass(frozen=True, eq=False)
class GivenMargin(Model):
    """The law of any `model` inside a margin of some `width`, given the pattern in the margin."""

    model: Model
    width: float
    given: Any

    @cached_property
    def reference(self) -> Reference:
        whole = self.model.reference
        return replace(whole, locators=(*whole.locators, self._confine))

    @cached_property
    def potential(self) -> Potential:
        return self.model.potential.given(self.reference.items(self.given, "the margin"))

    def mixture(self) -> Any:
        raise NotOffered("a sweep cannot hold the points of a border")

    def _confine(self, items: Records) -> None:
        near_edge = clearance(self.reference.window, items["x"], items["y"]) < self.width
        items["log_thinning"][near_edge] = -np.inf


def given_margin(model: Model, width: float, items: Records) -> GivenMargin:
    """The law inside a margin, given those of `items` that lie in it. Not for `counts`."""
    near_edge = clearance(model.reference.window, items["x"], items["y"]) < width
    return GivenMargin(model, width, model.reference.pattern(items[near_edge]))
