"""The files of several draws or chains, whose numbers go where a name has {}."""

import os
from typing import NamedTuple

import click

NUMBER_HERE = "{}"
_MOST_FILES = 100_000


class Several(NamedTuple):
    """How many patterns a flag asks for, and what each comes from."""

    flag: str
    noun: str
    n: int


def numbered_paths(name: str | None, several: Several | None, flag: str) -> list[str]:
    """The file for each pattern. One table for all would lose the patterns that are empty."""
    if name is None:
        return []
    if several is None or (several.n == 1 and NUMBER_HERE not in name):
        return [name]
    noun, n = several.noun, several.n
    if NUMBER_HERE not in name:
        raise click.UsageError(
            f"with {several.flag}, each {noun} has a file: put {{}} in {flag} for its number, as "
            f"in {noun}-{{}}{os.path.splitext(name)[1] or '.csv'}"
        )
    if n > _MOST_FILES:
        raise click.UsageError(f"{flag} can take at most {_MOST_FILES:,} {noun}s, a file each")
    return [name.replace(NUMBER_HERE, f"{i:0{len(str(n))}}") for i in range(1, n + 1)]
