"""A model that a user defines by its conditional intensity."""

import math
import uuid
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from discunion import _checks
from discunion._jit import Records
from discunion._jit.callback import Callback
from discunion.errors import InputError
from discunion.models.compiled.custom_rule import CustomRule, custom_function, new_custom_rule
from discunion.models.potentials.local_potential import LocalModel
from discunion.models.reference.items import locations_of, new_items
from discunion.models.reference.radii import Radii
from discunion.models.reference.random_variables import is_discrete
from discunion.patterns.discs import Discs, as_discs
from discunion.patterns.points import Points, as_points
from discunion.windows import WindowLike, as_window

_DIRECTIONS = {"attractive": 1, "repulsive": -1}  # how one more neighbour may change the function
_TRIAL_WIDTHS = np.geomspace(0.25, 4, 48)  # of the trial patterns, in reaches
_TRIAL_POINTS = 8
_ROUNDING = 1e-7


@dataclass(frozen=True, init=False)
class CustomModel(LocalModel):
    """A point process whose conditional intensity is β·exp(`log_interaction`).

    Parameters
    ----------
    window : Rectangle, Torus or shapely polygon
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
    beta: float | Callable[..., Any] | None
    reach: float
    log_interaction: Callable[..., float]
    log_interaction_bound: float | None
    behavior: str | None
    marks: Any
    counts: Any
    beta_bound: float | None
    _marks: Radii | None = field(repr=False, compare=False)
    # Copies share it, so that a worker compiles the function once however many it is sent.
    _token: uuid.UUID = field(repr=False, compare=False)

    def __init__(
        self,
        window: WindowLike,
        beta: float | Callable[..., Any] | None = None,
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
        self._set(window=window, beta=beta, log_interaction=log_interaction, behavior=behavior)
        self._set(marks=marks, counts=counts, beta_bound=beta_bound)
        unlimited = isinstance(reach, float) and reach == math.inf
        bound = None if log_bound is None else _checks.number("log_bound", log_bound)
        self._set(
            _window=as_window(window),
            _marks=None if marks is None else Radii(marks, "marks"),
            reach=reach if unlimited else _checks.length("reach", reach, signed=False),
            log_interaction_bound=bound,
            _token=uuid.uuid4(),
        )
        self._set_beta_or_counts(beta, beta_bound, counts)
        for items in self._trial_patterns() if check else ():
            self._check_order(items)
            self._check_behavior(items)

    @cached_property
    def _function(self) -> Callback:
        return custom_function(self.log_interaction, self._log_interaction_bound, self._token)

    def _trial_patterns(self) -> Iterator[Records]:
        """Small allowed patterns, drawn together until their points interact."""
        rng = np.random.default_rng(0)
        xmin, ymin, xmax, ymax = self._window.bounds
        for width in _TRIAL_WIDTHS * (self.reach or math.inf):
            items = self._draw_items(rng, _TRIAL_POINTS)
            for axis, side in ("x", xmax - xmin), ("y", ymax - ymin):
                items[axis] += max(1 - width / side, 0) * (items[axis][0] - items[axis])
            items = self._located(items[self._window._contains(items["x"], items["y"])])
            yield items[self._allowed(items)]

    def _check_order(self, items: Records) -> None:
        forwards, backwards = self._statistics(items)[1], self._statistics(items[::-1])[1]
        if not math.isclose(forwards, backwards, rel_tol=_ROUNDING, abs_tol=_ROUNDING):
            raise InputError(
                f"log_interaction is no conditional intensity: {len(items)} points added one by "
                f"one sum to {forwards:g}, but in reverse order to {backwards:g}. It must count "
                "what a point does to its neighbours' terms too, and reach must cover all of that"
            )

    def _check_behavior(self, items: Records) -> None:
        if self.behavior is None or len(items) < 2:
            return
        point, others = items[:1], items[1:]
        found = [self._probe(others[:n], point).contributions[0, 1] for n in range(len(items))]
        logs = _DIRECTIONS[self.behavior] * np.array(found)
        if (logs[1:] < logs[:-1] - _ROUNDING).any():
            change = "lowers" if self.behavior == "attractive" else "raises"
            raise InputError(
                f"behavior is {self.behavior!r}, but one more neighbour {change} log_interaction "
                f"for a point at ({point['x'][0]:g}, {point['y'][0]:g})"
            )

    @property
    def _traced(self) -> Mapping[str, type]:
        return {"n_points": int, "log_interaction": float}

    @property
    def _theta(self) -> Mapping[str, float]:
        return {"log_interaction": 1.0}

    @property
    def _log_interaction_bound(self) -> float:
        return math.inf if self.log_interaction_bound is None else self.log_interaction_bound

    @property
    def _instability(self) -> str:
        declared = self.log_interaction_bound is not None
        return super()._instability if declared else "it declares no log_bound"

    @property
    def _reach(self) -> float:
        return self.reach

    @property
    def _is_monotone(self) -> bool:
        return self.behavior is not None

    @property
    def _has_marks(self) -> bool:
        return self._marks is not None and not self._marks.fixed

    @property
    def _has_types(self) -> bool:
        """Whether the marks are random whole numbers."""
        if self._marks is None or not is_discrete(self.marks):
            return False
        listed = getattr(getattr(self.marks, "dist", self.marks), "xk", [])
        return all(float(value).is_integer() for value in [self._marks.low, *listed])

    def _new_rule(self, capacity: int) -> CustomRule:
        return new_custom_rule(self._function, capacity)

    def _draw_marks(self, rng: np.random.Generator, items: Records) -> None:
        if self._marks is not None:
            items["mark"] = self._marks.draw(rng, len(items))

    def _pattern(self, items: Records) -> Any:
        if self._marks is None:
            return super()._pattern(items)
        kind = Points if self._has_types else Discs
        return kind(locations_of(items), items["mark"])

    def _unpack(self, pattern: Any) -> Records:
        if self._marks is None:
            return super()._unpack(pattern)
        if self._has_types:
            points = as_points(pattern)
            locations, marks = points.locations, points.types
            if len(points) and (marks is None or marks.dtype.kind == "U"):
                raise InputError("this model needs Points whose types are whole numbers")
        else:
            discs = as_discs(pattern)
            locations, marks = discs.centers, discs.radii
        items = new_items(*locations.T)
        items["mark"] = marks if len(items) else 0
        return items
