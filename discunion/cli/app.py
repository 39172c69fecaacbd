"""The `discunion` command, and how it ends: with its notes, or with one line on an error."""

import atexit
import contextlib
import gc
import os
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module

import click

from discunion import __version__
from discunion.cli.wording import Wording
from discunion.errors import BudgetError, ConvergenceWarning, InputError, InputWarning

_FAILED, _INTERRUPTED, _PIPE_CLOSED = 1, 130, 141
_DEBUG = "DISCUNION_TRACEBACK"
_SUMMARIES = {
    "compile": "Compile ahead of time, so that no later run has to.",
    "fit": "Fit a model to a pattern, and check the fit.",
    "measure": "Measure the union of the discs in a file, exactly.",
    "simulate": "Simulate a model by a Markov chain or exactly.",
}


class _Commands(Mapping[str, click.Command]):
    """The subcommands, each imported when it is looked up: those with models load numba."""

    def __getitem__(self, name: str) -> click.Command:
        if name not in _SUMMARIES:
            raise KeyError(name)
        return getattr(import_module(f"discunion.cli.{name}"), name)

    def __iter__(self) -> Iterator[str]:
        return iter(_SUMMARIES)

    def __len__(self) -> int:
        return len(_SUMMARIES)


class _Group(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_SUMMARIES.items()))


@click.group(
    cls=_Group, commands=_Commands(), context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(__version__, message="discunion %(version)s")
def discunion() -> None:
    """Measure unions of discs exactly, and simulate and fit Gibbs processes.

    \b
    To try it:
      discunion measure --example --plot example.png
    """  # noqa: D301


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    atexit.register(gc.freeze)  # or Python would search all the compiler's objects as it exits
    wording = Wording()
    try:
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always", InputWarning)
            warnings.simplefilter("always", ConvergenceWarning)
            _run(list(sys.argv[1:] if arguments is None else arguments) or ["--help"], wording)
    except (Exception, KeyboardInterrupt) as error:
        if os.environ.get(_DEBUG):
            raise
        message, status = _explained(error, wording)
        _say("error", message)
        _drop_unwritable_output()
        return status
    for message in dict.fromkeys(wording.of(note.message) for note in notes):
        _say("note", message)
    return 0


def _run(arguments: list[str], wording: Wording) -> None:
    if sys.stdout is None:
        raise InputError("standard output is closed")
    with (
        contextlib.suppress(click.exceptions.Exit),  # after --help and --version
        discunion.make_context("discunion", arguments, obj=wording) as context,
    ):
        discunion.invoke(context)
    sys.stdout.flush()


def _explained(error: BaseException, wording: Wording) -> tuple[str, int]:
    if _stems_from_interrupt(error):
        return "interrupted", _INTERRUPTED
    match error:
        case click.ClickException():
            return error.format_message(), error.exit_code
        case BrokenPipeError():
            return "the output's pipe was closed before all was written", _PIPE_CLOSED
        case MemoryError():
            return "this machine has too little memory for the job", _FAILED
        case InputError() | BudgetError() | OSError():
            return wording.of(error), _FAILED
    return f"a fault in discunion, {error!r}; set {_DEBUG}=1 to see where", _FAILED


def _stems_from_interrupt(error: BaseException | None) -> bool:
    # Compiled code and half-done imports wrap Ctrl-C in errors of their own.
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def _say(kind: str, message: str) -> None:
    line = " ".join(part.strip() for part in message.splitlines())
    with contextlib.suppress(OSError):
        click.echo(f"discunion: {kind}: {line}", err=True)


def _drop_unwritable_output() -> None:
    """Keep Python from complaining, as it exits, of output that it cannot flush."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
