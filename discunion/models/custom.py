"""A model that a user defines by its conditional intensity."""

import math
import uuid
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Records
from discunion.errors import InputError
from discunion.models.base import declare
from discunion.models.base.declare import Kind
from discunion.models.base.model import Model, reference_of
from discunion.models.base.probing import allowed_items, probe_items
from discunion.models.base.protocols import Stability
from discunion.models.compiled.custom_rule import custom_function, new_custom_rule
from discunion.models.potentials.local_potential import LocalPotential
from discunion.models.reference.items import locations_of, new_items
from discunion.models.reference.process import DiscReference, Reference
from discunion.models.reference.radii import Radii
from discunion.models.reference.random_variables import is_discrete
from discunion.patterns.points import Points, as_points
from discunion.windows import WindowLike

_DIRECTIONS = {"attractive": 1, "repulsive": -1}  # how one more neighbour may change the function
_TRIAL_WIDTHS = np.geomspace(0.25, 4, 48)  # of the trial patterns, in reaches
_TRIAL_POINTS = 8
ROUNDING = 1e-7


def checked_reach(name: str, reach: Any) -> float:
    """A length that may be 0 or infinite."""
    unlimited = isinstance(reach, float) and reach == math.inf
    return reach if unlimited else _checks.length(name, reach, signed=False)


class _NumberedReference(Reference):
    """Points whose marks are whole numbers, which users see as their types."""

    def pattern(self, items: Records) -> Points:
        return Points(locations_of(items), items["mark"])

    def unpack(self, pattern: Any) -> Records:
        points = as_points(pattern)
        if len(points) and (points.types is None or points.types.dtype.kind == "U"):
            raise InputError("this model needs Points whose types are whole numbers")
        x, y = points.locations.T
        return new_items(x, y, marks=points.types if len(points) else 0)


class UserDefined(Model):
    """What the models made from a user's function share: marks, and trials of the function."""

    reach: float
    marks: Any

    @cached_property
    def reference(self) -> Reference:
        if self.marks is None:
            return reference_of(self, Reference)
        marks = Radii(self.marks, "marks")
        values = [marks.low, *getattr(getattr(self.marks, "dist", self.marks), "xk", [])]
        are_whole = is_discrete(self.marks) and all(float(value).is_integer() for value in values)
        return reference_of(self, _NumberedReference if are_whole else DiscReference, marks=marks)

    def _trial_patterns(self) -> Iterator[Records]:
        """Small allowed patterns, drawn together until their points interact."""
        rng = np.random.default_rng(0)
        xmin, ymin, xmax, ymax = self.reference.window.bounds
        for width in _TRIAL_WIDTHS * (self.reach or math.inf):
            items = self.reference.draw_items(rng, _TRIAL_POINTS)
            for axis, side in ("x", xmax - xmin), ("y", ymax - ymin):
                items[axis] += max(1 - width / side, 0) * (items[axis][0] - items[axis])
            inside = self.reference.window._contains(items["x"], items["y"])
            items = self.reference.located(items[inside])
            yield items[allowed_items(self.potential, items)]

    def _check_order(self, items: Records, fault: str) -> None:
        """`fault` may have a `{}` for the name of the statistic that depends on the order."""
        sums = (self.potential.measure(each) for each in (items, items[::-1]))
        for name, forwards, backwards in zip(self.potential.statistics, *sums, strict=True):
            if not math.isclose(forwards, backwards, rel_tol=ROUNDING, abs_tol=ROUNDING):
                raise InputError(
                    f"{fault.format(name)}: {len(items)} points added one by one sum to "
                    f"{forwards:g}, but in reverse order to {backwards:g}. It must count what a "
                    "point does to its neighbours' terms too, and reach must cover all of that"
                )

    def _with_more_neighbours(self, items: Records) -> Floats:
        """What the first item adds to each statistic but the count, beside 0, 1, 2… others."""
        point, others = items[:1], items[1:]
        probe = partial(probe_items, self.reference, self.potential)
        return np.array([probe(others[:n], point).contributions[0, 1:] for n in range(len(items))])


@dataclass(frozen=True, init=False, repr=False)
class CustomModel(UserDefined):
    """A point process whose conditional intensity is β·exp(`log_interaction`).

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
    beta : float, callable or None
        The activity per unit area: a number, or a function of x and y.
    reach : float
        The neighbours of a point are the others at most this far away. It may be 0 or infinite.
    log_interaction : function
        It takes a point, with `.x`, `.y` and `.mark`, and an array of its neighbours, with the
        offsets `.dx` and `.dy`, `.distance` and `.mark`. It returns by how much the point changes
        the log density, β aside; −inf forbids the point. numba must be able to compile it.
    log_bound : float, optional
        The most that `log_interaction` returns, which makes the model locally stable. Every call
        is held to it. The model's attribute `log_bound` includes log β, as for all models.
    behavior : "attractive" or "repulsive", optional
        A promise that more neighbours never lower the function, or never raise it.
    marks : frozen scipy distribution, optional
        The law of the marks, which are not negative. Whole numbers become the types of `Points`,
        and other marks the radii of `Discs`.
    counts : frozen discrete scipy distribution, optional
        In place of `beta`: the law that the number of points has without interaction.
    beta_bound : float, optional
        The largest value of `beta` in the window, if that is a function.
    check : bool
        Whether to try on small random patterns that the function comes from a density and has
        the declared `behavior`. Without the check, it is compiled only when first needed.

    Examples
    --------
    >>> import discunion as du
    >>> import numpy as np
    >>> def soft_core(point, neighbours):
    ...     return np.log(neighbours.distance / 0.1).sum()
    >>> model = du.CustomModel(du.Rectangle(0, 0, 1, 1), 100, 0.1, soft_core, log_bound=0)
    >>> model.conditional_intensity([(0.5, 0.5)], [(0.525, 0.5), (0.9, 0.9)])
    array([ 25., 100.])
    """

    window: WindowLike
    beta: declare.Activity | None = declare.activity(start=None)
    reach: float = declare.parameter(Kind.CODE, check=checked_reach)
    log_interaction: Callable[..., float] = declare.parameter(Kind.CODE)
    log_interaction_bound: float | None = declare.parameter(Kind.CODE)
    behavior: str | None = declare.parameter(Kind.CODE)
    marks: Any = declare.parameter(Kind.CODE)
    counts: Any = declare.counts()
    beta_bound: float | None = declare.bound()
    _token: uuid.UUID = declare.token()

    def __init__(
        self,
        window: WindowLike,
        beta: declare.Activity | None = None,
        reach: float = _checks.REQUIRED,
        log_interaction: Callable[..., float] = _checks.REQUIRED,
        *,
        log_bound: float | None = None,
        behavior: str | None = None,
        marks: Any = None,
        counts: Any = None,
        beta_bound: float | None = None,
        check: bool = True,
    ) -> None:
        if behavior not in (None, *_DIRECTIONS):
            raise InputError(f"behavior must be 'attractive' or 'repulsive', not {behavior!r}")
        bound = None if log_bound is None else _checks.number("log_bound", log_bound)
        vars(self).update(window=window, beta=beta, reach=reach, log_interaction=log_interaction)
        vars(self).update(log_interaction_bound=bound, behavior=behavior, marks=marks)
        vars(self).update(counts=counts, beta_bound=beta_bound, _token=uuid.uuid4())
        self.__post_init__()
        for items in self._trial_patterns() if check else ():
            self._check_order(items, "log_interaction is no conditional intensity")
            self._check_behavior(items)

    @cached_property
    def potential(self) -> LocalPotential:
        bound = math.inf if self.log_interaction_bound is None else self.log_interaction_bound
        function = partial(custom_function, self.log_interaction, bound, self._token)
        return LocalPotential(
            self.reference.window,
            lambda capacity: new_custom_rule(function(), capacity),
            statistics={"n_points": int, "log_interaction": float},
            theta={"log_interaction": 1.0},
            reach=self.reach,
            stability=Stability(bound, "it declares no log_bound"),
            is_monotone=self.behavior is not None,
        )

    def _check_behavior(self, items: Records) -> None:
        if self.behavior is None or len(items) < 2:
            return
        logs = _DIRECTIONS[self.behavior] * self._with_more_neighbours(items)[:, 0]
        if (logs[1:] < logs[:-1] - ROUNDING).any():
            change = "lowers" if self.behavior == "attractive" else "raises"
            raise InputError(
                f"behavior is {self.behavior!r}, but one more neighbour {change} log_interaction "
                f"for a point at ({items['x'][0]:g}, {items['y'][0]:g})"
            )
