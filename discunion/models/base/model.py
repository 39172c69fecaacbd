"""What users may ask of every model."""

import copy
import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from inspect import getmembers
from typing import Any, Self, TypeVar

import numpy as np

from discunion import _notebook
from discunion._checks import Floats
from discunion.errors import InputError, named
from discunion.models.base.declare import Kind, declarations
from discunion.models.base.exponential_family import FACTOR, Family, Parameter, activity_parameter
from discunion.models.base.mixture import Mixture
from discunion.models.base.probing import allowed_items, probe_items
from discunion.models.base.protocols import Coupling, NotOffered, Potential
from discunion.models.reference.counts import Counts
from discunion.models.reference.intensity import Intensity, Scaled
from discunion.models.reference.process import Reference
from discunion.models.reference.random_variables import described
from discunion.models.reference.trends.log_linear import INTERCEPT
from discunion.windows import Torus, as_window

AnyReference = TypeVar("AnyReference", bound=Reference)


class Model(ABC):
    """What all models have in common. Models are frozen and can be pickled.

    Densities are against a Poisson process of rate 1 on the window. Radii, lengths and angles
    keep their own distribution there, and each type has rate 1.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
    >>> model.statistics([(0.5, 0.5), (0.52, 0.5)])
    {'n_points': 2, 'n_close_pairs': 1}
    >>> model.conditional_intensity([(0.5, 0.5)], [(0.52, 0.5), (0.9, 0.9)])
    array([ 50., 100.])
    """

    def statistics(self, pattern: Any) -> dict[str, float]:
        """The statistics of a pattern, as a chain traces them. They include the sufficient ones."""
        values = self.potential.measure(self.reference.items(pattern, "the pattern"))
        kinds = self.potential.statistics.items()
        return {name: kind(value) for (name, kind), value in zip(kinds, values, strict=True)}

    def log_density(self, pattern: Any) -> float:
        """The log of the unnormalised density of a pattern; −inf if the model forbids it."""
        reference, potential = self.reference, self.potential
        items = reference.items(pattern, "the pattern")
        if not allowed_items(potential, items).all():
            return -math.inf
        values = dict(zip(potential.statistics, potential.measure(items), strict=True))
        interaction = sum(
            theta * values[name] for name, theta in potential.theta.items() if values[name]
        )
        first_order = reference.log_activity(items) + reference.log_count_factors(len(items))
        return float(first_order.sum() + interaction)

    def conditional_intensity(
        self, pattern: Any, candidates: Any = None, *, log: bool = False
    ) -> Floats:
        """The Papangelou conditional intensity: by what factor one more point changes the density.

        Parameters
        ----------
        pattern : Discs, Points or Segments
        candidates : a pattern of the same kind, optional
            Each is tried alone beside `pattern`; outside the window the intensity is 0.
            By default, each point of `pattern` is tried beside the others.
        log : bool
            Return the logarithm, which does not overflow.

        Returns
        -------
        ndarray
            One value for each candidate.
        """
        reference = self.reference
        items = reference.items(pattern, "the pattern")
        if candidates is None:
            logs = probe_items(reference, self.potential, items).log_intensity
        else:
            tried = reference.checked(candidates)
            inside = reference.window._contains(tried["x"], tried["y"])
            logs, tried = (
                np.full(len(tried), -np.inf),
                reference.located(tried[inside], drawing=False),
            )
            logs[inside] = probe_items(reference, self.potential, items, tried).log_intensity
        with np.errstate(over="ignore"):
            return logs if log else np.exp(logs)

    @property
    def is_locally_stable(self) -> bool:
        """Whether the conditional intensity is bounded."""
        return self.log_bound < math.inf

    @property
    def log_bound(self) -> float:
        """The log of a bound on the conditional intensity; infinite if there is none."""
        return self.reference.log_bound + self.potential.stability.log_bound

    # What samplers and fits ask for: see `protocols`. These may change between releases.

    @cached_property
    def reference(self) -> Reference:
        """:meta private: By default, points without marks."""
        return reference_of(self, Reference)

    @property
    @abstractmethod
    def potential(self) -> Potential:
        """:meta private:"""  # noqa: D400

    @property
    def _explosion(self) -> str | None:
        """Why no such process exists, if none does."""
        return None

    def coupling(self) -> Coupling:
        """:meta private: That of the potential."""
        return self.potential.coupling()

    def mixture(self) -> Mixture:
        """:meta private: By default there is none."""
        kinds = "WidomRowlinson, AreaInteraction and RandomCluster"
        raise NotOffered(f"it is for {kinds}, not {type(self).__name__}")

    def family(self) -> Family:
        """:meta private: By default, that of the declared activity and weights."""
        return _declared_family(self)

    def __post_init__(self) -> None:
        for name, declared in declarations(type(self)).items():
            if declared.check is not None:
                object.__setattr__(self, name, declared.check(name, getattr(self, name)))
            if declared.kind is Kind.PLANAR_WINDOW and isinstance(getattr(self, name), Torus):
                kind = type(self).__name__
                raise InputError(f"{kind} needs a Rectangle, a Circle or a polygon, not a Torus")
        _ = self.reference, self.potential  # which check the rest

    def _replaced(self, **fields: Any) -> Self:
        """With other values of these fields. A user's compiled function is not compiled again."""
        model = copy.copy(self)
        vars(model).update(fields)
        model.__post_init__()
        return model

    def _described(self) -> dict[str, str]:
        return {
            field.name: described(value)
            for field in dataclasses.fields(self)  # type: ignore[arg-type]
            if field.init and (value := getattr(self, field.name)) is not None
        }

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={value}" for name, value in self._described().items())
        return f"{type(self).__name__}({given})"

    def _repr_html_(self) -> str:
        given = self._described()
        rows = {"parameter": list(given), "value": list(given.values())}
        return _notebook.page(type(self).__name__, _notebook.table(rows, most_rows=20))

    def __getstate__(self) -> dict[str, Any]:
        """No cached part, so that a pickle does not depend on how the parameters are used."""
        parts = {name for name, it in getmembers(type(self)) if isinstance(it, cached_property)}
        return {name: value for name, value in vars(self).items() if name not in parts}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for field in dataclasses.fields(self):  # type: ignore[arg-type]
            if field.default_factory is not dataclasses.MISSING:  # older pickles may lack it
                vars(self)[field.name] = field.default_factory()
        vars(self).update(state)
        object.__setattr__(self, "__dict__", self.__getstate__())  # older ones hold stale parts

    def __deepcopy__(self, memo: Any) -> Self:
        return self


def reference_of(model: Any, kind: type[AnyReference], **marks: Any) -> AnyReference:
    """The reference process of this `kind` that has the declared window, activity and counts."""
    name = next(key for key, it in declarations(type(model)).items() if it.kind is Kind.ACTIVITY)
    window, value = as_window(model.window), getattr(model, name)
    counts = getattr(model, "counts", None)
    if hasattr(model, "counts") and (value is None) == (counts is None):
        raise InputError(f"give either {named(name)} or {named('counts')}, which takes its place")
    if counts is not None:
        value, counts = 1 / window.area, Counts(counts)
    return kind(
        window, Intensity(value, getattr(model, f"{name}_bound"), name, window), counts, **marks
    )


def _declared_family(model: Any) -> Family:
    fitted = {key: it for key, it in declarations(type(model)).items() if it.start is not None}
    if not fitted:
        raise NotOffered(f"{type(model).__name__} is not an exponential family that can be fitted")
    count, parameters = next(iter(model.potential.statistics)), []
    for name, it in fitted.items():
        value = getattr(model, name)
        if it.kind is Kind.ACTIVITY and value is not None:
            parameters.append(activity_parameter(name, count, value))
        elif it.statistic and (value or not it.is_factor):
            weight = it.sign, it.is_factor, it.largest_weight
            parameters.append(Parameter(name, it.statistic, value, *weight))

    def member(values: Mapping[str, Any]) -> Any:
        fields = dict(values)
        for name in (key for key, it in fitted.items() if it.kind is Kind.ACTIVITY):
            if INTERCEPT in fields:
                fields[name], fields[f"{name}_bound"] = fields.pop(INTERCEPT), None
            if (factor := fields.pop(name + FACTOR, None)) is not None:
                fields[name] = Scaled(getattr(model, name), factor)
                fields[f"{name}_bound"] = model.reference.intensity.bound * factor
        return model._replaced(**fields)

    return Family(parameters, member)
