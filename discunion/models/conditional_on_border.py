"""The discs well inside a window, given those in a border along its edge."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import Records
from discunion.errors import InputError
from discunion.models.base.conditional import Conditional
from discunion.patterns.discs import as_discs
from discunion.windows.clearance import clearance


@dataclass(frozen=True)
class ConditionalOnBorder(Conditional):
    """The law of the discs centred well inside a window, given those in its border.

    The border is twice the largest radius wide. This is density (28) of Møller and Helisová
    (2008). Its statistics, but for `n_discs`, are those of the union with the given discs.

    Parameters
    ----------
    model : Quermass, or another disc process in which only overlapping discs interact
        Its radii must be bounded.
    window : Rectangle or shapely polygon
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

    def __post_init__(self) -> None:
        super().__post_init__()
        if math.isinf(self.model._reach):
            raise InputError(
                "no border shields this model: unbounded radii, and terms in components, holes or "
                "isolated discs, reach beyond any; use ConditionalOnComponents"
            )
        discs = as_discs(self.observed)
        inner, seen = self._is_inner(*discs.centers.T), self._window._contains(*discs.centers.T)
        self._set(_inner=discs[inner], _given=discs[seen & ~inner], _fixed=discs[seen & ~inner])

    def _located(self, items: Records) -> Records:
        items = super()._located(items)
        items["log_thinning"][~self._is_inner(items["x"], items["y"])] = -np.inf
        return items

    def _is_inner(self, x: Floats, y: Floats) -> Booleans:
        return clearance(self._window, x, y) >= self.model._reach
