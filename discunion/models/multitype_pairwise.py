"""Pairwise interaction between points with types (van Lieshout and Stoica 2006, §2.1.2)."""

import uuid
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError, named
from discunion.models.base import declare, multitype
from discunion.models.base.declare import NEEDED, Kind
from discunion.models.base.exponential_family import Family, Parameter
from discunion.models.base.multitype import MultitypeModel
from discunion.models.compiled import pair_rule
from discunion.models.compiled.pair_rule import PairRule, pair_function, pair_table
from discunion.models.potentials.local_potential import LocalPotential
from discunion.models.reference.typed import Activities
from discunion.windows import WindowLike

_range = partial(_checks.length, signed=False)


@declare.model("typed points", "whose close pairs cost by type")
class MultitypePairwise(MultitypeModel):
    """A process of points with types, in which each pair costs a factor from 0 to 1.

    The density is proportional to the product of the points' activities and the pairs' factors.

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
    beta : sequence or mapping
        The activity per unit area of each type, a number or a `LogLinear`. A sequence has the types
        0, 1, …; the keys of a mapping are their labels.
    gamma : float or symmetric matrix
        The factor at distance 0, for all pairs of types or for each. "strauss" needs it, for
        "cauchy" it is 0 by default, and a function takes none.
    distance : float or symmetric matrix
        Beyond this the factor is 1. An entry of 0 means that two types do not interact.
    interaction : "strauss", "cauchy" or function
        The factor at a distance t within range. It is γ for "strauss", and
        1 − (1 − γ)/(1 + (t/σ)²) with σ = `distance` / 3 for "cauchy". A function takes t, or t
        and the two types' positions in `beta`; numba must be able to compile it.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.MultitypePairwise(
    ...     du.Rectangle(0, 0, 1, 1), {"on": 60, "off": 40}, [[0.1, 0.5], [0.5, 0.1]], 0.05
    ... )
    >>> tried = du.Points([(0.52, 0.5), (0.52, 0.5)], ["on", "off"])
    >>> model.conditional_intensity(du.Points([(0.5, 0.5)], ["on"]), tried)
    array([ 6., 20.])
    """

    window: WindowLike = declare.parameter(Kind.WINDOW)
    beta: Activities = multitype.activities(least_types=1)
    gamma: Any = declare.parameter(
        Kind.MATRIX, "The factor for a close pair.", default=None, start=0.9
    )
    distance: Any = declare.parameter(
        Kind.MATRIX, "The range of a pair's interaction.", default=NEEDED, is_range=True
    )
    interaction: str | Callable[..., float] = declare.parameter(
        Kind.CHOICE,
        "A constant factor within range, or one that rises from --gamma.",
        default="strauss",
        choices=("strauss", "cauchy"),
    )
    _token: uuid.UUID = declare.token()

    @cached_property
    def potential(self) -> LocalPotential:
        distance, curve = self._matrix("distance", _range), {"log_interaction": 1.0}
        if callable(self.interaction):
            if self.gamma is not None:
                raise InputError("gamma does not go with a function as interaction")
            pairs = pair_table(distance, np.ones_like(distance), column=0)
            function = pair_function(self.interaction, pairs, self._token)
            rule, theta = PairRule(pairs, pair_rule.FUNCTION, function), curve
        elif self.interaction == "cauchy":
            vars(self)["gamma"] = 0.0 if self.gamma is None else self.gamma
            pairs = pair_table(distance, self._matrix("gamma", _checks.share), column=0)
            rule, theta = PairRule(pairs, pair_rule.CAUCHY), curve
        elif self.interaction == "strauss":
            rule, theta = self._steps(distance, self._matrix("gamma", _checks.share))
        else:
            raise InputError(
                f"interaction must be 'strauss', 'cauchy' or a function, not {self.interaction!r}"
            )
        statistics: dict[str, type] = dict.fromkeys(["n_points", *self.reference.count_names], int)
        statistics |= dict.fromkeys(theta, float if theta is curve else int)
        window = self.reference.window
        return LocalPotential(window, lambda _: rule, statistics, theta, float(distance.max()))

    def family(self) -> Family:
        if self.interaction != "strauss":
            return super().family()
        labels, shape = self.types, 2 * [len(self.types)]
        gamma = np.array(np.broadcast_to(self.gamma, shape), float)
        # A γ of 0 is a hard core, which is part of the form.
        first, second = np.nonzero(np.triu(np.broadcast_to(self.distance, shape)) * (gamma > 0))
        parts = [
            Parameter(
                f"gamma[{labels[i]},{labels[j]}]", self._pair_count(i, j), value, largest_weight=0.0
            )
            for i, j, value in zip(first, second, gamma[first, second].tolist(), strict=True)
        ]

        def join(values: list[float]) -> Floats:
            joined = gamma.copy()
            joined[first, second] = joined[second, first] = values
            return joined

        return super().family().with_parts("gamma", parts, join)

    def _pair_count(self, i: Any, j: Any) -> str:
        return f"n_close_pairs_{self.types[i]}_{self.types[j]}"

    def _steps(self, distance: Floats, gamma: Floats) -> tuple[PairRule, dict[str, float]]:
        """Give each pair of types that interacts a count of close pairs, and that a weight."""
        first, second = np.nonzero(np.triu(distance))
        column = np.zeros(distance.shape, np.int64)
        column[first, second] = column[second, first] = np.arange(len(first))
        pairs = pair_table(distance, gamma, column)
        theta = {
            self._pair_count(i, j): float(pairs["log_gamma"][i, j])
            for i, j in zip(first, second, strict=True)
        }
        if len(theta) < len(first):
            raise InputError(f"joined by '_', two pairs of the types {self.types} read the same")
        return PairRule(pairs), theta

    def _matrix(self, name: str, check: Callable[[str, Any], float]) -> Floats:
        """Check and freeze a parameter, and return it with an entry for each pair of types."""
        given, k = getattr(self, name), len(self.types)
        if given is None:
            raise InputError(f"{named(name)} is needed: a number, or a {k} × {k} matrix")
        matrix = _checks.float_array(name, given)
        if matrix.ndim == 0:
            vars(self)[name] = check(name, matrix.item())
            return np.full((k, k), matrix)
        if matrix.shape != (k, k):
            raise InputError(
                f"{named(name)} must be a number or have shape ({k}, {k}), "
                f"as {named('beta')} has {k} types, not {matrix.shape}"
            )
        for (i, j), value in np.ndenumerate(matrix):
            check(f"{name}[{i}][{j}]", float(value))
        if (matrix != matrix.T).any():
            i, j = np.argwhere(matrix != matrix.T)[0]
            raise InputError(
                f"{named(name)} must be symmetric, but [{i}][{j}] differs from [{j}][{i}]"
            )
        vars(self)[name] = tuple(map(tuple, matrix.tolist()))
        return matrix
