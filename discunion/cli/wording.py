"""How the command spells the names that the library marks in its messages."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import click

from discunion.errors import InputError, Naming, named

# A name, its subscripts, and the value that it is set to.
_PARTS = re.compile(r"(\w+)(\[.*\])?(?:=(.*))?")
# The names that a flag stands for without bearing them.
_SYNONYMS = {
    "--exact": {"sample_exact": "--exact"},
    "--given": {"ConditionalOnComponents": "--given components"},
    "--simulations": {"n_simulations": "--simulations"},
    "--step-values": {"values": "--step-values", "radii": "--radius"},
    "--terms": {"theta": "--terms"},
}
# Advice to call a function, as the user of any command can follow it.
_ADVICE = {
    "read_image": "discunion measure --help",
    "read_discs": "discunion measure --help, and leave out the flags for an image",
    "scipy.stats.truncate": "giving the law a MAX, as in exponential:1,5",
    "Points(locations, types)": "a --model with types",
    "read_window(file, crs=pattern.crs)": "QGIS (Reproject Layer)",
}


class Wording:
    """The messages of one run, in terms of the flags of its command once that is known."""

    def __init__(self) -> None:
        self._flags: dict[str, str] = {}

    def adopt(self, context: click.Context) -> None:
        """Use the flags of this command."""
        self._flags |= _ADVICE
        for flag in context.command.params:
            # A model from a file has fields of the same names, and takes no such flags.
            is_field = context.params.get("model_file") and getattr(flag, "section", "") == "Model"
            if isinstance(flag, click.Option) and not is_field:
                self._flags |= _names_for(flag)

    def of(self, error: object) -> str:
        """The message of an error or a warning."""
        if not isinstance(error, Naming):
            return str(error)
        return error.worded(lambda name: _spelled(name, self._flags) or name)


@contextmanager
def standing_for(**flags: str) -> Iterator[None]:
    """Spell these parameters so in the errors of one call, whatever they are elsewhere."""
    try:
        yield
    except InputError as error:
        raise InputError(error.worded(lambda name: _spelled(name, flags) or named(name))) from None


def _names_for(option: click.Option) -> dict[str, str]:
    """The Python names that a flag stands for, and how to write each."""
    flag, choices = option.opts[-1], getattr(option.type, "choices", ())
    names = {str(option.name): flag, **_SYNONYMS.get(flag, {})}
    if flag == "--sampler":
        names |= {choice.replace("-", "_"): f"{flag} {choice}" for choice in choices}
    if flag == "--model":
        names |= {choice.title().replace("-", ""): f"{flag} {choice}" for choice in choices}
    return names


def _spelled(name: str, flags: Mapping[str, str]) -> str | None:
    """`name` in terms of `flags`, such as --clip for clip=True; None if they have none for it."""
    parts = _PARTS.fullmatch(name)
    if parts is None or parts[1] not in flags:
        return flags.get(name)
    flag, value = flags[parts[1]] + (parts[2] or ""), (parts[3] or "").strip("'\"")
    return flag if value in ("", "True") else f"{flag} {value}"
