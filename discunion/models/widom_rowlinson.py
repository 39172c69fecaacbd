"""The Widom–Rowlinson mixture (Häggström, van Lieshout and Møller 1999, §3)."""

import math
from functools import cached_property
from numbers import Integral

import numpy as np

from discunion.errors import InputError
from discunion.models.area_interaction import AreaInteraction
from discunion.models.base import declare, multitype
from discunion.models.base.mixture import Mixture, Source, View, are_equal, halved
from discunion.models.base.multitype import MultitypeModel
from discunion.models.compiled.pair_rule import PairRule, pair_table
from discunion.models.potentials.local_potential import LocalPotential
from discunion.models.random_cluster import RandomCluster
from discunion.models.reference.typed import Activities, Label
from discunion.patterns.points import normal_label
from discunion.windows import WindowLike


@declare.model("typed points", "whose types keep apart")
class WidomRowlinson(MultitypeModel):
    """A mixture in which points of different types keep more than a distance apart.

    The density is proportional to the product of the points' activities where that holds.

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
    beta : sequence or mapping
        The activity per unit area of each of two or more types, a number or a `LogLinear`.
        A sequence has the types 0, 1, …; the keys of a mapping are their labels.
    distance : float

    Examples
    --------
    >>> import discunion as du
    >>> model = du.WidomRowlinson(du.Rectangle(0, 0, 1, 1), {"on": 30, "off": 20}, distance=0.2)
    >>> tried = du.Points([(0.6, 0.5), (0.6, 0.5), (0.9, 0.9)], ["on", "off", "off"])
    >>> model.conditional_intensity(du.Points([(0.5, 0.5)], ["on"]), tried)
    array([30.,  0., 20.])
    """

    window: WindowLike = declare.parameter(declare.Kind.WINDOW)
    beta: Activities = multitype.activities(least_types=2)
    distance: float = declare.distance(is_range=False)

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
        if not isinstance(type, str | Integral) or normal_label(type) not in self.reference.numbers:
            raise InputError(f"type must be one of {self.types}, not {type!r}")
        own = self.reference.numbers[normal_label(type)]
        if len(self.types) > 2:
            raise InputError(
                "one type's points are an area-interaction process only if there are two types, "
                f"not {len(self.types)}: the other types also repel each other"
            )
        beta, log_gamma = self.reference.given[own], self.reference.given[1 - own]
        if callable(log_gamma):
            raise InputError(
                "one type's points are an area-interaction process only if the other has no trend"
            )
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
        if len(set(self.reference.given)) > 1:
            raise InputError(
                "the superposition is a random-cluster model only if the activities are equal, "
                f"not {self.beta}"
            )
        beta, gamma = self.reference.given[0], 1 / len(self.types)
        return RandomCluster(self.window, beta, gamma, self.distance / 2)

    @cached_property
    def potential(self) -> LocalPotential:
        alike = np.eye(len(self.types))
        rule = PairRule(pair_table(self.distance * (1 - alike), alike, column=0))
        counts = ["n_points", *self.reference.count_names, "n_unlike_close_pairs"]
        statistics, theta = dict.fromkeys(counts, int), {"n_unlike_close_pairs": -math.inf}
        window = self.reference.window
        return LocalPotential(window, lambda _: rule, statistics, theta, self.distance)

    def mixture(self) -> Mixture:
        typed = self.reference
        sources = [Source(typed.window, part, halved(self.distance)) for part in typed.parts]
        alike = (
            len(set(typed.given)) == 1
            if typed.marks_follow_places
            else are_equal(*typed.activities)
        )
        lack = None if alike else f"the activities must be equal, not {self.beta}"
        return Mixture(sources, View.TYPED, 1 / len(sources), lack)
