"""The discs well inside a window, given those in a border along its edge."""

import math
from functools import cached_property

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import Records
from discunion.errors import InputError, named
from discunion.models.base import declare
from discunion.models.base.conditional import Conditional
from discunion.models.base.protocols import Potential
from discunion.patterns.discs import Discs, as_discs
from discunion.windows.clearance import clearance


@declare.model()
class ConditionalOnBorder(Conditional):
    """The law of the discs centred well inside a window, given those in its border.

    The border is twice the largest radius wide. This is density (28) of Møller and Helisová
    (2008). Its statistics, but for `n_discs`, are those of the union with the given discs.

    Parameters
    ----------
    model : Quermass, or another disc process in which only overlapping discs interact
        Its radii must be bounded.
    window : Rectangle, Circle or shapely polygon
        The window of observation.
    observed : Discs or array_like, shape (n, 3)
        At least all discs that are centred in the window.

    Attributes
    ----------
    inner, given : Discs
        The observed discs that are centred within the border, and in it.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Quermass(du.Rectangle(-5, -5, 15, 15), 0.2, 1, {"euler": 1})
    >>> seen = [(5, 5, 1), (8.5, 5, 1)]
    >>> conditional = du.ConditionalOnBorder(model, du.Rectangle(0, 0, 10, 10), seen)
    >>> conditional.conditional_intensity(conditional.inner, [(7.5, 5, 1), (9, 9, 1)])
    array([0.2, 0. ])
    """

    @cached_property
    def potential(self) -> Potential:
        if math.isinf(self.model.potential.reach):
            raise InputError(
                "no border shields this model: unbounded radii, and terms in components, holes or "
                f"isolated discs, reach beyond any; use {named('ConditionalOnComponents')}"
            )
        return self._free_potential.given(self.reference.unpack(self.given))

    @cached_property
    def _split(self) -> tuple[Discs, Discs]:
        discs = as_discs(self.observed)
        inner = self._is_inner(*discs.centers.T)
        return discs[inner], discs[self.reference.window._contains(*discs.centers.T) & ~inner]

    def _confine(self, items: Records) -> None:
        items["log_thinning"][~self._is_inner(items["x"], items["y"])] = -np.inf

    def _is_inner(self, x: Floats, y: Floats) -> Booleans:
        return clearance(self.reference.window, x, y) >= self.model.potential.reach
