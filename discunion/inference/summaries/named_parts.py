"""The points of a pattern that a summary's name refers to, as in "K", "K[on]" or "K[on,off]"."""

import re
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Booleans, Floats
from discunion.errors import InputError, named
from discunion.models.reference.items import new_items, refuse
from discunion.patterns.points import Points, normal_label
from discunion.patterns.segments import Segments
from discunion.windows import Torus, Window

ENDS = "ends"
CLASSICAL = ("F", "G", "J", "K", "L")
INHOMOGENEOUS = ("Kinhom", "Linhom", "ginhom")
OF_PAIRS = ("K", "L", "g", *INHOMOGENEOUS)
FUNCTIONS = (*CLASSICAL, "g", *INHOMOGENEOUS)


class Term(NamedTuple):
    """A function from the points of one part to those of another. The part None is all points."""

    function: str
    source: str | None = None
    target: str | None = None


def parts_of(pattern: Any, window: Window) -> dict[str | None, Floats]:
    """The locations in the window of all points or centres, of each type, and of any ends."""
    locations = locations_of(pattern)
    parts = by_type(pattern, window, locations[is_inside(locations, window)])
    if isinstance(pattern, Segments):
        ends = pattern.endpoints.reshape(-1, 2)
        parts[ENDS] = ends[is_inside(ends, window)]
    return parts


def by_type(pattern: Any, window: Window, rows: Floats) -> dict[str | None, Floats]:
    """`rows`, which has one for each point in the window, and those of each type."""
    if not isinstance(pattern, Points) or pattern.types is None:
        return {None: rows}
    types = pattern.types[is_inside(pattern.locations, window)]
    return {None: rows} | {str(label): rows[types == label] for label in np.unique(pattern.types)}


def locations_of(pattern: Any) -> Floats:
    """The points, or the centres of discs or segments."""
    return pattern.locations if isinstance(pattern, Points) else pattern.centers


def is_inside(locations: Floats, window: Window) -> Booleans:
    """Whether each location is in the window. A torus holds all."""
    return window._contains(*locations.T) | isinstance(window, Torus)


def refuse_outside(points: Points, window: Window) -> None:
    """Points beyond the window are a mistake, though discs and segments may reach in from there."""
    x, y = points.locations.T
    refuse(~window._contains(x, y), new_items(x, y), "the pattern lie outside the window")


def parse_names(
    names: Any, labels: Collection[str], others: Collection[str] = (), what: str = "names"
) -> dict[str, Term]:
    """The term of each name. `labels` are those of the parts, and `others` further plain names."""
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    if not listed:
        raise InputError(f"{named(what)} must name at least one curve")
    terms = {}
    for name in listed:
        if not isinstance(name, str) or not (name in others or name.partition("[")[0] in FUNCTIONS):
            known = ", ".join([*FUNCTIONS, *others])
            raise InputError(f"{named(what)} must be among {known}, not {name!r}")
        terms[name] = _with_parts(name, labels) if "[" in name else Term(name)
    return terms


def _with_parts(name: str, labels: Collection[str]) -> Term:
    function, _, rest = name.partition("[")
    inside = normal_label(rest.removesuffix("]"))
    if name.endswith("]"):
        if inside in labels:
            return Term(function, inside, inside)
        for comma in re.finditer(", ?", inside):  # a label may have commas of its own
            source, target = inside[: comma.start()], inside[comma.end() :]
            if source in labels and target in labels:
                return Term(function, source, target)
    if not labels:
        raise InputError(
            f"{name!r} needs points with types: pass {named('Points(locations, types)')}"
        )
    raise InputError(f"the brackets of {name!r} must hold one or two of {', '.join(labels)}")
