"""Pairwise interaction between points with types (van Lieshout and Stoica 2006, §2.1.2)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError
from discunion.models.base.exponential_family import Parameter, cost
from discunion.models.base.multitype import Activities, MultitypeModel
from discunion.models.compiled.pair_rule import (
    CAUCHY,
    FUNCTION,
    PairRule,
    pair_function,
    pair_table,
)
from discunion.windows import WindowLike, as_window


@dataclass(frozen=True)
class MultitypePairwise(MultitypeModel):
    """A process of points with types, in which each pair costs a factor from 0 to 1.

    The density is proportional to the product of the points' activities and the pairs' factors.

    Parameters
    ----------
    window : Rectangle, Torus or shapely polygon
    beta : sequence or mapping
        The activity per unit area of each type. A sequence has the types 0, 1, …; the keys of
        a mapping are their labels.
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

    window: WindowLike
    beta: Activities
    gamma: Any = None
    distance: Any = _checks.REQUIRED
    interaction: str | Callable[..., float] = "strauss"
    _rule: PairRule = field(init=False, repr=False, compare=False)
    _weights: dict[str, float] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self._set(_window=as_window(self.window))
        self._set_activities(self.beta, least_types=1)
        distance = self._set_matrix("distance", _range)
        if callable(self.interaction):
            if self.gamma is not None:
                raise InputError("gamma does not go with a function as interaction")
            pairs = pair_table(distance, np.ones_like(distance), column=0)
            self._set_curve(PairRule(pairs, FUNCTION, pair_function(self.interaction, pairs)))
        elif self.interaction == "cauchy":
            self._set(gamma=0.0 if self.gamma is None else self.gamma)
            pairs = pair_table(distance, self._set_matrix("gamma", _checks.share), column=0)
            self._set_curve(PairRule(pairs, CAUCHY))
        elif self.interaction == "strauss":
            self._set_steps(distance, self._set_matrix("gamma", _checks.share))
        else:
            raise InputError(
                f"interaction must be 'strauss', 'cauchy' or a function, not {self.interaction!r}"
            )

    def _set_curve(self, rule: PairRule) -> None:
        self._set(_rule=rule, _weights={"log_interaction": 1.0})

    def _set_steps(self, distance: Floats, gamma: Floats) -> None:
        """Give each pair of types that interacts a count of close pairs."""
        first, second = np.nonzero(np.triu(distance))
        column = np.zeros(distance.shape, np.int64)
        column[first, second] = column[second, first] = np.arange(len(first))
        pairs = pair_table(distance, gamma, column)
        weights = {
            f"n_close_pairs_{self._labels[i]}_{self._labels[j]}": float(pairs["log_gamma"][i, j])
            for i, j in zip(first, second, strict=True)
        }
        if len(weights) < len(first):
            raise InputError(f"joined by '_', two pairs of the types {self._labels} read the same")
        self._set(_rule=PairRule(pairs), _weights=weights)

    def _set_matrix(self, name: str, check: Callable[[str, Any], float]) -> Floats:
        """Check and freeze a parameter, and return it with an entry for each pair of types."""
        given, k = getattr(self, name), len(self._labels)
        if given is None:
            raise InputError(f"{name} is needed: a number, or a {k} × {k} matrix")
        matrix = _checks.float_array(name, given)
        if matrix.ndim == 0:
            self._set(**{name: check(name, matrix.item())})
            return np.full((k, k), matrix)
        if matrix.shape != (k, k):
            raise InputError(
                f"{name} must be a number or have shape ({k}, {k}), as beta has {k} types, "
                f"not {matrix.shape}"
            )
        for (i, j), value in np.ndenumerate(matrix):
            check(f"{name}[{i}][{j}]", float(value))
        if (matrix != matrix.T).any():
            i, j = np.argwhere(matrix != matrix.T)[0]
            raise InputError(f"{name} must be symmetric, but [{i}][{j}] differs from [{j}][{i}]")
        self._set(**{name: tuple(map(tuple, matrix.tolist()))})
        return matrix

    @property
    def _traced(self) -> Mapping[str, type]:
        kind = int if self.interaction == "strauss" else float
        return self._traced_counts | dict.fromkeys(self._weights, kind)

    @property
    def _parameters(self) -> list[Parameter]:
        found = super()._parameters
        for name, (i, j) in self._interacting_pairs.items():
            statistic = f"n_close_pairs_{self._labels[i]}_{self._labels[j]}"
            found += cost(name, statistic, math.exp(self._weights[statistic]))
        return found

    @property
    def _interacting_pairs(self) -> dict[str, tuple[int, int]]:
        """The pairs of types that have a γ to fit, by its name."""
        k, labels = len(self._labels), self._labels
        pairs = np.argwhere(np.triu(np.broadcast_to(self.distance, (k, k)))).tolist()
        steps = self.interaction == "strauss"
        return {f"gamma[{labels[i]},{labels[j]}]": (i, j) for i, j in pairs if steps}

    def _with(self, values: Mapping[str, Any]) -> Self:
        fields, k = dict(values), len(self._labels)
        if self._interacting_pairs:
            gamma = fields["gamma"] = np.array(np.broadcast_to(self.gamma, (k, k)), float)
            for name, (i, j) in self._interacting_pairs.items():
                gamma[i, j] = gamma[j, i] = fields.pop(name, gamma[i, j])
        return super()._with(fields)

    @property
    def _theta(self) -> Mapping[str, float]:
        return self._weights

    @property
    def _reach(self) -> float:
        return float(np.max(self.distance))

    @property
    def _is_monotone(self) -> bool:
        return True

    def _new_rule(self, capacity: int) -> PairRule:
        return self._rule


def _range(name: str, value: Any) -> float:
    return _checks.length(name, value, signed=False)
