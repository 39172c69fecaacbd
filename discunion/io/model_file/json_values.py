"""Checks on the values in a JSON file. Each takes the `name` by which a message calls the value."""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from discunion import _checks
from discunion.errors import InputError
from discunion.io.text import as_list
from discunion.patterns.tables.columns import shown


class Codec(NamedTuple):
    """How a kind of value goes to JSON and back. Both functions take a name and the value."""

    encode: Callable[[str, Any], Any]
    decode: Callable[[str, Any], Any]


def fields(
    name: str, value: Any, required: Collection[str], optional: Collection[str] = ()
) -> dict[str, Any]:
    """`value`, if it is an object with these fields and no others."""
    for field in mapping(name, value):
        if field not in required and field not in optional:
            known = ", ".join([*required, *optional])
            raise InputError(f"{name} has the unknown field {shown(field)}; it takes {known}")
    for field in required:
        if field not in value:
            raise InputError(f"{name} lacks the field {field!r}")
    return value


def mapping(name: str, value: Any) -> dict[str, Any]:
    """`value`, if it is an object."""
    if not isinstance(value, dict):
        raise InputError(f"{name} must be an object, not {shown(value)}")
    return value


def entries(name: str, value: Any, decode: Callable[[str, Any], Any]) -> list[Any]:
    """Each entry of a list, decoded."""
    return [decode(f"{name}[{i}]", entry) for i, entry in enumerate(as_list(name, value))]


def number(name: str, value: Any) -> float:
    """`value` as a finite float."""
    if type(value) not in (int, float):
        raise InputError(f"{name} must be a number, not {shown(value)}")
    return _checks.number(name, value)


def numbers(name: str, value: Any, count: int | None = None) -> list[float]:
    """A list of numbers, of any length unless `count` is given."""
    found = entries(name, value, number)
    if count not in (None, len(found)):
        raise InputError(f"{name} must have {count} numbers, not {len(found)}")
    return found


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    """`value`, if it is among the `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {shown(value)}")
    return value
