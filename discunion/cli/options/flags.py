"""What the commands' flags have in common: their types and groups."""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

import click

from discunion.cli.wording import Wording
from discunion.errors import note

Decorator = Callable[[Any], Any]

_LARGEST_WHOLE = 2**128


class Flag(click.Option):
    """An option that --help lists under a heading, and that may take several numbers."""

    def __init__(self, *args: Any, section: str, numbers: int = 1, **settings: Any) -> None:
        super().__init__(*args, **settings)
        self.section, self.numbers = section, numbers


class Command(click.Command):
    """A command made of `Flag`s."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Join the numbers after a flag into one value, since click wants a fixed count."""
        flags = [flag for flag in self.params if isinstance(flag, Flag) and flag.numbers > 1]
        most = {name: flag.numbers for flag in flags for name in flag.opts}
        joined, rest = [], list(args)
        while rest and rest[0] != "--":
            joined.append(name := rest.pop(0))
            numbers: list[str] = []
            while rest and len(numbers) < most.get(name, 0) and is_number(rest[0].rstrip(",")):
                numbers.append(rest.pop(0).rstrip(","))
            if numbers:
                joined.append(" ".join(numbers))
        self._note_repeats(ctx, joined + rest)
        return super().parse_args(ctx, joined + rest)

    def _note_repeats(self, ctx: click.Context, args: list[str]) -> None:
        """Say where click will drop all but the last use of a flag."""
        values, _, uses = self.make_parser(ctx).parse_args(args)
        for flag, n in Counter(uses).items():
            if n > 1 and isinstance(flag, Flag) and not flag.multiple:
                last = "it counts once" if flag.is_flag else f"only {values[flag.name]!r} is used"
                note(f"{flag.opts[-1]} is given {'twice' if n == 2 else f'{n} times'}; {last}")

    def invoke(self, ctx: click.Context) -> Any:
        """Run the command, whose flags its errors and notes will name."""
        ctx.ensure_object(Wording).adopt(ctx)
        return super().invoke(ctx)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """List the flags by section."""
        sections: dict[str, list[tuple[str, str]]] = {}
        for flag in self.get_params(ctx):
            if isinstance(flag, click.Option) and (record := flag.get_help_record(ctx)):
                sections.setdefault(getattr(flag, "section", "Other"), []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)


def section(title: str) -> Callable[..., Decorator]:
    """A `click.option` for the flags under one heading."""
    return lambda *names, **settings: click.option(*names, cls=Flag, section=title, **settings)


def together(*decorators: Decorator) -> Decorator:
    """One decorator that adds all these flags, in order."""

    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def flag_table(title: str, table: Mapping[str, dict[str, Any]]) -> Decorator:
    """The flags under one heading, from the settings for each one's Python name."""
    flag = section(title)
    return together(*(flag(flag_of(name), name, **settings) for name, settings in table.items()))


def is_number(text: str) -> bool:
    """Whether `float` takes `text`."""
    try:
        float(text)
    except ValueError:
        return False
    return True


def number(text: str) -> float:
    """A finite number."""
    if not is_number(text) or not math.isfinite(float(text)):
        advice = "; use a decimal point" if re.fullmatch(r"-?\d+,\d+", text) else ""
        raise ValueError(f"{text!r} is not a finite number{advice}")
    return float(text)


def numbers(text: str) -> list[float]:
    """Finite numbers between commas or spaces."""
    return [number(part) for part in re.split(r"\s*,\s*|\s+", text.strip())]


def whole(text: str) -> int:
    """A whole number from 0, which may be written as 1e6 or 1_000_000."""
    try:
        value = Decimal(text)
        if 0 <= value <= _LARGEST_WHOLE and value == int(value):
            return int(value)
    except InvalidOperation:
        pass
    raise ValueError(f"{text!r} is not a whole number from 0 to {_LARGEST_WHOLE:.0e}")


def jobs(text: str) -> int:
    """A number of processes, or -1 for one on each core."""
    if not re.fullmatch(r"-1|[1-9][0-9]{0,2}", text):
        raise ValueError(f"{text!r} is neither a whole number from 1 to 999 nor -1")
    return int(text)


def named_values(text: str, form: str) -> list[tuple[str, str]]:
    """The pairs in NAME=VALUE,NAME=VALUE. `form` shows the user one."""
    terms = [term.rpartition("=") for term in text.split(",")]
    if not all(name.strip() for name, _, _ in terms):
        raise ValueError(f"{text!r} must have the form {form}")
    return [(name.strip(), value.strip()) for name, _, value in terms]


def merged(_context: Any, _flag: Any, groups: Any) -> dict[Any, Any] | None:
    """The pairs of a flag that may be repeated, as one dict. It serves as a click callback."""
    found = {}
    for name, value in (pair for group in groups for pair in group):
        if name in found:
            raise click.BadParameter(f"{name!r} is given twice")
        found[name] = value
    return found or None


def flag_of(keyword: str) -> str:
    """The flag that stands for a Python parameter."""
    return "--jobs" if keyword == "n_jobs" else "--" + keyword.replace("_", "-")
