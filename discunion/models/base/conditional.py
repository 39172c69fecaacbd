"""What the two conditional processes of Møller and Helisová (2008, §4.5) have in common."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from discunion._jit import Records
from discunion.errors import InputError
from discunion.geometry.reprojection import window_for
from discunion.models.base.disc_model import UnionModel
from discunion.patterns.discs import Discs, DiscsLike, as_discs
from discunion.windows import WindowLike


@dataclass(frozen=True)
class Conditional(UnionModel):
    """The law of the `inner` discs of an observed pattern, when the `given` ones are held fixed."""

    model: UnionModel
    window: WindowLike
    observed: DiscsLike

    def __post_init__(self) -> None:
        if not isinstance(self.model, UnionModel) or isinstance(self.model, Conditional):
            raise InputError(
                "model must be a TInteraction, Quermass, RandomCluster or Boolean, "
                f"not {type(self.model).__name__}"
            )
        self._set_planar_window(self.window)
        for window in self._window, self.model._window:
            window_for(self.observed, window, reproject=False)
        self._set(
            observed=as_discs(self.observed),
            _intensity=self.model._intensity,
            _radii=self.model._radii,
        )

    @property
    def inner(self) -> Discs:
        """The observed discs whose law this is."""
        return self.__dict__["_inner"]

    @property
    def given(self) -> Discs:
        """The observed discs on which it is conditioned."""
        return self.__dict__["_given"]

    @property
    def _theta(self) -> Mapping[str, float]:
        return self.model._theta

    def _located(self, items: Records) -> Records:
        possible = self.model._window._contains(items["x"], items["y"])
        items[possible] = self.model._located(items[possible])
        items["log_thinning"][~possible] = -np.inf
        return items
