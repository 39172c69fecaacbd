"""Which flags go with a model or a sampler, from one line that also serves --help.

In "beta|counts gamma [torus]", a bar means exactly one of these, and brackets mean optional.
"""

import re
import textwrap
from collections.abc import Collection, Mapping
from typing import Any

import click

from discunion.cli.options.flags import flag_of

_KEYWORD = re.compile(r"\w+")
_WIDTH = 76


def take_given(flags: dict[str, Any], keywords: Collection[str]) -> dict[str, Any]:
    """Remove these from `flags`, and return those that were given."""
    values = {keyword: flags.pop(keyword) for keyword in keywords}
    return {name: value for name, value in values.items() if not (value is None or value is False)}


def check_usage(subject: str, usage: str, given: Collection[str]) -> None:
    """Refuse flags that `usage` does not name, and the lack of those that it needs."""
    if foreign := [flag_of(name) for name in given if name not in _KEYWORD.findall(usage)]:
        raise click.UsageError(f"{subject} does not take {', '.join(foreign)}")
    missing = []
    for group in usage.split():
        names = _KEYWORD.findall(group)
        if len(chosen := [flag_of(name) for name in names if name in given]) > 1:
            raise click.UsageError(f"{subject} takes only one of {' and '.join(chosen)}")
        if not chosen and not group.startswith("["):
            missing.append(" or ".join(map(flag_of, names)))
    if missing:
        raise click.UsageError(f"{subject} needs {', '.join(missing)}")


def refuse_idle(given: Collection[str], needed: str) -> None:
    """Refuse flags that do nothing without the `needed` one."""
    for name in given:
        raise click.UsageError(f"{flag_of(name)} needs {needed}")


def listing(title: str, entries: Mapping[str, tuple[str, str]]) -> str:
    """A paragraph for --help, from a description and a usage for each name."""
    lines = ["\b", f"{title}:"]
    for name, (description, usage) in entries.items():
        flags = _KEYWORD.sub(lambda found: flag_of(found[0]), usage)
        for text, first in (f"{name}: {description}", "  "), (flags, " " * 6):
            indents: dict[str, Any] = {"initial_indent": first, "subsequent_indent": " " * 6}
            lines += textwrap.wrap(text, _WIDTH, break_on_hyphens=False, **indents)
    return "\n".join(lines)
