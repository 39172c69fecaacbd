"""Discs that come in *parts*, such as files or partitions, which are read one at a time."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from discunion._jit import Records
from discunion._parallel.remote_warnings import Note, kept
from discunion.errors import InputError, InputWarning, named, prefixed
from discunion.geometry.tiles.layout import sample_of
from discunion.geometry.tiles.tile import Box, bounds_of, rows_of
from discunion.patterns.crs import crs_name, is_same
from discunion.patterns.discs import Discs
from discunion.patterns.tables import frames
from discunion.patterns.tables.columns import PROJECT_FIRST
from discunion.patterns.tables.table import Table, Unit

IDS_PER_PART = 2**32  # a disc's id is that times the number of its part, plus its row there


class Reading(NamedTuple):
    """The discs of one part, and the unit of their lengths if that is stated."""

    discs: Discs
    unit: Unit | None


class Part(NamedTuple):
    """`read(source)` gives its discs. Notes and errors call it by `name`."""

    name: str
    read: Callable[[Any], Reading]
    source: Any
    n_rows: int = 0  # if that is known beforehand


class Survey(NamedTuple):
    """What the caller learns of a part. All but the sample is of a fixed size."""

    name: str
    n_discs: int
    bounds: Box
    has_area: bool
    crs: Any
    unit: Unit | None
    notes: list[Note]
    sample: Records


def reading_of(table: Table, radius: float | None = None) -> Reading:
    """The discs in a part's table, without attributes. Bare points all have `radius`."""
    if table.max_distortion is not None:
        raise InputError(
            f"the points are in {crs_name(table.crs)}, and discs that are read in parts are not "
            f"projected to the ground; {PROJECT_FIRST}"
        )
    return Reading(Discs(*frames.discs_as_given(table, radius), crs=table.crs), table.unit)


def read_part(part: Part, number: int) -> tuple[Records, Reading, list[Note]]:
    """The rows of a part, what they were made from, and its notes, which are not shown."""
    with kept() as notes, prefixed(part.name):
        reading = part.read(part.source)
    return rows_of(reading.discs, number * IDS_PER_PART), reading, [*notes]


def surveyed(part: Part, number: int, block_size: int) -> tuple[Records, Survey]:
    """The rows of a part, and its survey."""
    rows, (discs, unit), notes = read_part(part, number)
    sizes = len(rows), bounds_of(rows), bool(discs.radii.any())
    return rows, Survey(part.name, *sizes, discs.crs, unit, notes, sample_of(rows, block_size))


def check_agreement(survey: Survey, first: Survey) -> None:
    """Refuse a part that is in another system or unit than the first."""
    own, other = survey.crs, first.crs
    if (own is None) != (other is None) or (own is not None and not is_same(own, other)):
        own, other = ("no stated system" if crs is None else crs_name(crs) for crs in (own, other))
        advice = f"; if they are the same, pass {named('crs=')}" * (None in (survey.crs, first.crs))
        raise InputError(f"{survey.name} is in {own}, but {first.name} is in {other}{advice}")
    if _size_of(survey.unit) != _size_of(first.unit):
        own, other = (unit.name if unit else "no stated unit" for unit in (survey.unit, first.unit))
        advice = f"; if they are the same, pass {named('xy_unit=')}"
        raise InputError(
            f"x and y are in {own} in {survey.name}, but in {other} in {first.name}"
            + advice * (None in (survey.unit, first.unit))
        )


def repeat_notes(surveys: Sequence[Survey]) -> None:
    """Give the first note of each kind, and say in how many parts there is one like it."""
    kinds: dict[Any, dict[str, str]] = {}
    for survey in surveys:
        for message, *kind in survey.notes:
            kinds.setdefault(tuple(kind), {}).setdefault(survey.name, message)
    for (category, file, line), messages in kinds.items():
        (name, message), n_more = next(iter(messages.items())), len(messages) - 1
        more = f" (likewise in {n_more:,} more part{'s' * (n_more > 1)})" * (n_more > 0)
        warning = InputWarning(f"{name}: {message}{more}") if category is InputWarning else message
        warnings.warn_explicit(warning, category, file, line)


def _size_of(unit: Unit | None) -> object:
    return unit and (unit.metres or unit.name)
