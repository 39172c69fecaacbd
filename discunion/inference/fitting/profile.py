"""The search for a model's interaction distance or radius, by its pseudolikelihood at each."""

from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import ArrayLike, Floats
from discunion._parallel.progress import counted
from discunion.errors import FitError, InputError, named, note
from discunion.inference.curves import Curves, as_distances
from discunion.inference.fitting.equations import score
from discunion.inference.fitting.observation import Border, chosen_border, observe
from discunion.models.base.model import Model

_CURVE = "log_pseudolikelihood"


class Profile(Curves):
    """The log pseudolikelihood at each value of the parameter `name`. Its plot marks the best."""

    def __init__(self, name: str, tried: Floats, values: Floats) -> None:
        super().__init__(tried, {_CURVE: values})
        self._name = name

    def __reduce__(self) -> tuple[Any, ...]:
        return Profile, (self._name, self.distance, self[_CURVE])

    def _draw(self, ax: Any, name: str, shared: bool) -> None:
        super()._draw(ax, name, shared)
        ax.axvline(best_of(self), color="0.35", linestyle=":")
        ax.set_xlabel(self._name)
        ax.set_title(f"Profile: the best {self._name} is {best_of(self):g}", fontsize="medium")


def best_of(profile: Curves) -> float:
    """The radius that a profile chose."""
    return float(profile.distance[np.nanargmax(profile[_CURVE])])


def profiled_name(model: Model) -> str:
    """The parameter that a profile varies."""
    for name in "distance", "radius":
        if isinstance(getattr(model, name, None), int | float | tuple):
            return name
    raise InputError(f"this {type(model).__name__} has no one radius or distance to profile")


def with_radius(model: Model, radius: float) -> Model:
    """`model` at another radius or distance. Pairs of types that do not interact stay so."""
    given = getattr(model, name := profiled_name(model))
    return model._replaced(**{name: radius * np.sign(given) if type(given) is tuple else radius})


def search_profile(
    model: Model,
    data: Any,
    border: Border | None,
    complete: bool,
    radii: ArrayLike,
    n_nodes: int | None,
    rng: np.random.Generator,
    progress: bool | None,
) -> tuple[Model, Border, Profile]:
    """The model with the best radius, the border that served for all, and the profile."""
    radii = np.unique(as_distances(radii, "profile"))
    models = [with_radius(model, radius) for radius in radii.tolist()]
    border = chosen_border(models[-1], border, complete)
    if isinstance(border, str):
        raise InputError(
            f"a profile compares one set of points, so the pattern must be {named('complete')}"
        )
    seed, values, failures = _checks.seed(rng), np.full(len(radii), np.nan), {}
    for i in counted(range(len(models)), "radius", progress):
        try:
            seen = observe(models[i], data, border)
            nodes = n_nodes or score.first_nodes(seen)
            values[i] = score.solve(seen, nodes, np.random.default_rng(seed)).maximum.value
        except FitError as error:
            failures[i] = failure = error.marked
    if np.isnan(values).all():
        raise FitError(f"no radius of the profile has an estimate; at the largest, {failure}")
    best = int(np.nanargmax(values))
    if len(radii) > 1 and best in (0, len(radii) - 1):
        message = f"the best radius, {radii[best]:g}, is at an end of the profile; try a wider one"
        note(message, stacklevel=3)
    for i in sorted(failures.keys() & {best - 1, best + 1}):
        message = f"the best radius, {radii[best]:g}, is next to {radii[i]:g}, where {failures[i]}"
        note(message, stacklevel=3)
    return models[best], border, Profile(profiled_name(model), radii, values)
