"""What sweeps need: a model as a mixture of discs, in which unlike ones never touch.

Section 3 of Häggström, van Lieshout and Møller (1999). Points that keep a distance R apart are
discs of radius R/2, whether R is a mixture's distance or the radius of an area interaction.
"""

import math
from enum import Enum
from typing import NamedTuple

from discunion.models.reference.intensity import Intensity
from discunion.models.reference.radii import Radii
from discunion.windows import Window

AUXILIARY, SHOWN = range(2)  # the types of a marginal
_ROUNDING = 1e-12


class Source(NamedTuple):
    """A Poisson process of discs. An intensity of None is 0."""

    window: Window
    intensity: Intensity | None
    radii: Radii

    @property
    def mass(self) -> float:
        """The mean number of discs before thinning by location."""
        return 0.0 if self.intensity is None else self.intensity.bound * self.window.area


class View(Enum):
    """What the model sees of the mixture."""

    TYPED = "the centres with their types"
    MARGINAL = "the centres of the type SHOWN"
    SUPERPOSITION = "the discs without their types"


class Mixture(NamedTuple):
    """A source for each type. Each `lack_of…` is a clause, or None if nothing is lacking."""

    sources: list[Source]
    view: View
    first_share: float  # the chance that a component has type 0
    lack_of_symmetry: str | None = None  # why a component's type cannot be drawn afresh
    lack_of_poisson_types: str | None = None  # why a type is not Poisson given the others
    is_inhibitory: bool = False  # auxiliary points lie inside the union, and not outside


def halved(distance: float) -> Radii:
    """The radii of discs that touch when their centres are `distance` apart."""
    return Radii(distance / 2, "half the distance of interaction")


def are_equal(*activities: float) -> bool:
    """Whether the activities differ by no more than rounding."""
    return math.isclose(min(activities), max(activities), rel_tol=_ROUNDING)
