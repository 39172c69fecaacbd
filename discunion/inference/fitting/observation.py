"""Data as a fit sees them: which points count, and what is conditioned on."""

import copy
import math
import warnings
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Booleans
from discunion._jit import Records
from discunion.errors import FitError, InputError, named, note
from discunion.geometry.measuring import characteristics
from discunion.geometry.reprojection import pattern_for
from discunion.inference.fitting.family import Family
from discunion.inference.fitting.first_order.named_law import FORMS, NamedLaw
from discunion.inference.fitting.radius_law import RadiusLaw, table_law
from discunion.models.base.conditional import Conditional
from discunion.models.base.disc_model import DiscModel
from discunion.models.base.model import Model
from discunion.models.base.multitype import MultitypeModel
from discunion.models.base.probing import allowed_items, probe_items
from discunion.models.conditional_on_components import ConditionalOnComponents
from discunion.models.reference.items import refuse
from discunion.models.reference.process import Reference
from discunion.models.reference.trends.log_linear import LogLinear
from discunion.patterns.discs import as_discs
from discunion.patterns.pattern import Pattern
from discunion.patterns.points import Points, as_points
from discunion.patterns.tables.frames import is_frame
from discunion.samplers.core.starts import checked_model
from discunion.windows import Torus
from discunion.windows.clearance import clearance

COMPONENTS = "components"
Border = float | str


class Observation:
    """A pattern, a family, and a `border`: a width, or `COMPONENTS` for density (30)."""

    progress: bool | None = False

    def __init__(self, family: Family, data: Any, border: Border) -> None:
        self.family, self.border, model = family, border, family.model
        self.pattern = model.reference.pattern(model.reference.checked(data))
        self.width = 0.0 if isinstance(border, str) else border
        law = self.law(model)
        seen = law.inner if isinstance(law, Conditional) else self.pattern
        self.items = law.reference.items(seen, "the data")
        forbidden = ~allowed_items(law.potential, self.items)
        refuse(forbidden, self.items, "the data are forbidden by the model")
        self.used = self.is_used(self.items)
        if len(self.pattern) == 0:
            raise FitError("no estimate exists: the pattern is empty")
        if not self.used.any():
            cause = f"a border of {self.width:g} leaves none of the {len(self.pattern)} points"
            if border == COMPONENTS:
                cause = "no component lies wholly inside the window"
            raise FitError(f"no estimate exists: {cause}")

    def law(self, model: Model) -> Model:
        """The law of `items`, if `model` is that of the whole process."""
        if self.border != COMPONENTS:
            return model
        assert isinstance(model, DiscModel)
        return ConditionalOnComponents(model, model.reference.window, self.pattern)

    def is_used(self, items: Records) -> Booleans:
        """Which items lie inside the border."""
        if self.width == 0:
            return np.ones(len(items), np.bool_)
        return clearance(self.family.model.reference.window, items["x"], items["y"]) >= self.width

    def with_free_radii(self, form: str | None = None) -> "Observation":
        """The same, with a free law of the radii: of some `form`, or on the model's table."""
        model, used = self.family.model, self.items["mark"][self.used]
        if np.ptp(used) == 0:
            raise FitError(
                f"no estimate of the law of the radii exists: they vary, but all {len(used)} discs "
                f"away from the window's edge have radius {used[0]:g}; give their law instead"
            )
        freed, marks = copy.copy(self), model.reference.marks
        if form is None or marks is None:
            freed.family = Family(model, RadiusLaw(vars(model)["radius"], used))
        else:
            freed.family = Family(model, NamedLaw(form, marks.low, marks.high, used))
        return freed

    def without_absent_pairs(self) -> "Observation":
        """The same, with a factor of 0 for each pair of types that is never close."""
        family, model = self.family, self.family.model
        if not isinstance(model, MultitypeModel):
            return self
        added = probe_items(model.reference, model.potential, self.items).contributions[self.used]
        absent = [
            parameter.name
            for parameter, column in zip(family.parameters, family.columns, strict=True)
            if parameter.largest_weight == 0 and not added[:, column].any()
        ]
        reduced = copy.copy(self)
        reduced.family = family.without(absent) if absent else family
        return reduced

    def redrawn(self, drawn: Any) -> "Observation":
        """The like observation of a pattern that was drawn from the `law`."""
        law = self.law(self.family.model)
        if isinstance(law, Conditional):
            drawn = np.concatenate([drawn, law.given])
        return Observation(self.family, drawn, self.border)

    @cached_property
    def n_components(self) -> int | None:
        """How many components density (30) leaves, if that is used."""
        if self.border != COMPONENTS:
            return None
        return characteristics(self.family.model.reference.pattern(self.items)).n_components


def observe(
    model: Model,
    data: Any,
    border: Border,
    empirical_radii: bool = False,
    radius_law: str | None = None,
    progress: bool | None = False,
) -> Observation:
    """`data` under the family of `model`, which is from `form_for`."""
    seen = Observation(Family(model), data, border)
    seen.progress = progress
    if radius_law is not None:
        return seen.with_free_radii(radius_law)
    # With no interaction, the radii that are seen are those of the reference process.
    is_free = empirical_radii and model.reference.has_marks and model.potential.theta
    return seen.with_free_radii() if is_free else seen.without_absent_pairs()


def form_for(model: Model, data: Any, empirical_radii: bool, radius_law: Any = None) -> Model:
    """`model`, with the data's radii if asked for, once it is known to suit their radii."""
    if isinstance(checked_model(model), Conditional):
        raise InputError(
            "model must be the whole process; the argument border does the conditioning"
        )
    data = pattern_for(model.reference.window, data)
    _note_pooled_types(model, data)
    for parameter in model.family().parameters:
        if isinstance(parameter.value, LogLinear) and isinstance(data, Pattern):
            parameter.value._check_crs(data.crs, "the pattern")
    if radius_law is not None:
        _check_radius_law(model, radius_law, empirical_radii)
    if (settled := model.family().settled) is not None:
        model = settled(model.reference.pattern(model.reference.items(data, "the data")))
    if not isinstance(model, DiscModel):
        if empirical_radii:
            raise InputError(
                f"{named('empirical_radii')} is for disc processes, not {type(model).__name__}"
            )
        return model
    if empirical_radii:
        return model.family().member({"radius": _law_of_radii(model, data)})
    items = model.reference.unpack(data)
    low, high = model.reference.marks.low, model.reference.marks.high
    fault = f"a radius outside the model's, {low:g} to {high:g} (see {named('empirical_radii')})"
    refuse((items["mark"] < low) | (items["mark"] > high), items, f"the data have {fault}")
    return model


def chosen_border(model: Model, border: Any, complete: bool) -> Border:
    """What the arguments `border` and `complete` come to."""
    is_discs = isinstance(model, DiscModel)
    if complete or isinstance(model.reference.window, Torus):
        if border not in (None, 0):
            raise InputError("a complete pattern, like one on a Torus, has no border")
        return 0.0
    if isinstance(border, str):
        if border != COMPONENTS or not is_discs:
            raise InputError(
                f"{named('border')} must be a number, or for discs 'components', not {border!r}"
            )
        return border
    if math.isfinite(reach := Family(model).reach):
        return reach if border is None else _checks.length("border", border, signed=False)
    if border is None and is_discs:
        return COMPONENTS
    raise InputError(
        "unbounded radii, and terms in components, holes or isolated discs, reach beyond any "
        f"border; leave {named('border')} out, or declare the pattern {named('complete')}"
    )


def _note_pooled_types(model: Model, data: Any) -> None:
    if is_frame(data) and type(model.reference) is Reference:
        # The types serve only for this note, so faults in them do not count.
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            data = as_points(data)
    if not isinstance(data, Points) or data.types is None:
        return
    kept = model.reference.pattern(model.reference.unpack(data))
    if (n_types := len(np.unique(data.types))) > 1 and getattr(kept, "types", None) is None:
        note(
            f"the points have {n_types:,} types, which this model does not tell apart, so they are "
            f"fitted as one; {named('MultitypePairwise')} has parameters for each",
            stacklevel=4,
        )


def _check_radius_law(model: Model, form: Any, empirical_radii: bool) -> None:
    if not isinstance(form, str) or form not in FORMS:
        raise _checks.refusal("radius_law", f"must be one of {', '.join(FORMS)}, not {form!r}")
    if not isinstance(model, DiscModel):
        raise _checks.refusal("radius_law", f"is for disc processes, not {type(model).__name__}")
    if empirical_radii:
        raise InputError(f"give {named('radius_law')} or {named('empirical_radii')}, not both")
    if not model.reference.has_marks:
        raise InputError(
            f"{named('radius_law')} takes the range of the radii from the model's "
            f"{named('radius')}, which must be a law, such as a uniform one, and not one number"
        )


def _law_of_radii(model: Model, data: Any) -> Any:
    discs = as_discs(data)
    radii = discs.radii[model.reference.window._contains(*discs.centers.T)]
    if not radii.any():
        raise FitError("no estimate exists: no disc of positive radius is centred in the window")
    return table_law(*np.unique(radii, return_counts=True))
