"""What the disc processes share."""

from functools import cached_property
from typing import Any

from discunion.models.base import declare
from discunion.models.base.model import Model, reference_of
from discunion.models.reference.process import DiscReference
from discunion.models.reference.radii import Radii
from discunion.windows import Torus

INTENSITY = "Points per unit area in the reference Poisson process."


def radii(is_range: bool = True) -> Any:
    """The declaration of `radius`."""
    return declare.parameter(declare.Kind.RADII, "One radius, or a law.", is_range=is_range)


class DiscModel(Model):
    """A model of discs, whose potential is a `UnionPotential`."""

    radius: Any

    @cached_property
    def reference(self) -> DiscReference:
        return reference_of(self, DiscReference, marks=Radii(self.radius))

    @property
    def _torus(self) -> Torus | None:
        window = self.reference.window
        return window if isinstance(window, Torus) else None
