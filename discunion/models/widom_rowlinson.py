"""The Widom–Rowlinson mixture (Häggström, van Lieshout and Møller 1999, §3)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from discunion import _checks
from discunion.errors import InputError
from discunion.models.area_interaction import AreaInteraction
from discunion.models.base.multitype import Activities, Label, MultitypeModel
from discunion.models.compiled.pair_rule import PairRule, pair_table
from discunion.models.random_cluster import RandomCluster
from discunion.windows import Torus, WindowLike, as_window


@dataclass(frozen=True)
class WidomRowlinson(MultitypeModel):
    """A mixture in which points of different types keep more than a distance apart.

    The density is proportional to the product of the points' activities where that holds.

    Parameters
    ----------
    window : Rectangle, Torus or shapely polygon
    beta : sequence or mapping
        The activity per unit area of each of two or more types. A sequence has the types
        0, 1, …; the keys of a mapping are their labels.
    distance : float

    Examples
    --------
    >>> import discunion as du
    >>> model = du.WidomRowlinson(du.Rectangle(0, 0, 1, 1), {"on": 30, "off": 20}, distance=0.2)
    >>> tried = du.Points([(0.6, 0.5), (0.6, 0.5), (0.9, 0.9)], ["on", "off", "off"])
    >>> model.conditional_intensity(du.Points([(0.5, 0.5)], ["on"]), tried)
    array([30.,  0., 20.])
    """

    window: WindowLike
    beta: Activities
    distance: float

    def __post_init__(self) -> None:
        self._set(
            _window=as_window(self.window), distance=_checks.distance("distance", self.distance)
        )
        self._set_activities(self.beta, least_types=2)

    def marginal(self, type: Label) -> AreaInteraction:
        """The law of the points of one `type`, if there are two types.

        It is area interaction with discs of radius `distance`, their union clipped to the window,
        and the other type's activity as log γ.

        Examples
        --------
        >>> import discunion as du
        >>> first = du.WidomRowlinson(du.Rectangle(0, 0, 1, 1), (40, 20), 0.1).marginal(0)
        >>> first.beta, first.log_gamma, first.radius, first.clip
        (40.0, 20.0, 0.1, True)
        """
        own = self._type_number(type)
        if len(self._labels) > 2:
            raise InputError(
                "one type's points are an area-interaction process only if there are two types, "
                f"not {len(self._labels)}: the other types also repel each other"
            )
        self._refuse_torus("clipped AreaInteraction")
        beta, log_gamma = self._activities[[own, 1 - own]].tolist()
        return AreaInteraction(self.window, beta, log_gamma, self.distance, clip=True)

    def superposition(self) -> RandomCluster:
        """The law of all points with their types forgotten, if the k activities are equal.

        It is the random-cluster model with γ = 1/k and discs of radius `distance` / 2.

        Examples
        --------
        >>> import discunion as du
        >>> discs = du.WidomRowlinson(du.Rectangle(0, 0, 1, 1), (30, 30), 0.2).superposition()
        >>> discs.beta, discs.gamma, discs.radius
        (30.0, 0.5, 0.1)
        """
        if np.ptp(self._activities):
            raise InputError(
                "the superposition is a random-cluster model only if the activities are equal, "
                f"not {self.beta}"
            )
        self._refuse_torus("RandomCluster")
        beta, gamma = float(self._activities[0]), 1 / len(self._labels)
        return RandomCluster(self.window, beta, gamma, self.distance / 2)

    def _refuse_torus(self, name: str) -> None:
        if isinstance(self._window, Torus):
            raise InputError(f"{name} has no form on a Torus; sample the mixture itself")

    @property
    def _traced(self) -> Mapping[str, type]:
        return self._traced_counts | {"n_unlike_close_pairs": int}

    @property
    def _theta(self) -> Mapping[str, float]:
        return {"n_unlike_close_pairs": -math.inf}

    @property
    def _reach(self) -> float:
        return self.distance

    @property
    def _is_monotone(self) -> bool:
        return True

    def _new_rule(self, capacity: int) -> PairRule:
        alike = np.eye(len(self._labels))
        return PairRule(pair_table(self.distance * (1 - alike), alike, column=0))
