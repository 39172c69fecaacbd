"""`discunion compile`."""

import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import click

from discunion._jit import filling
from discunion._jit.waiting import n_compilations
from discunion._parallel.workers import map_jobs
from discunion.cli import outputs
from discunion.cli.compile import measuring, modelling
from discunion.cli.compile.examples import examples_of
from discunion.cli.options.flags import Command, jobs, section
from discunion.cli.options.model_flags import MODELS
from discunion.models.base.declare import CARDS

_USUAL_PARTS = ("measure", "simulate", "fit")
_PARTS = ("measure", *modelling.WORK)

_flag = section("Options")


class _Task(NamedTuple):
    """Calls that share most of their code, and so belong in one process."""

    title: str
    calls: list[Callable[[], None]]


@click.command(cls=Command)
@click.argument("parts", nargs=-1, type=click.Choice([*_PARTS, "all"]), metavar="[PART]...")
@_flag(
    "--model",
    "models",
    multiple=True,
    type=click.Choice(list(MODELS), case_sensitive=False),
    metavar="NAME",
    help="Only this model of `discunion simulate`. Repeat it for several.  [default: all]",
)
@_flag(
    "--jobs",
    "n_jobs",
    type=jobs,
    default="1",
    metavar="N",
    help="Processes that share the work; -1 for every core.  [default: 1]",
)
def compile(parts: tuple[str, ...], models: tuple[str, ...], n_jobs: int) -> None:
    """Compile now what the first runs would, for the command and for Python alike.

    \b
    Each PART is one of these. By default the first three are compiled.
      measure   unions, windows, plots, shapes, tiles and images
      simulate  each model's Metropolis-Hastings chain and its usual exact draws
      fit       each model's fits and their check
      samplers  every other chain and exact method, and local moves
      all       all of these

    The code suits only this kind of processor. For an image that runs elsewhere, set
    NUMBA_CPU_NAME=generic both here and there. NUMBA_CACHE_DIR chooses the folder.
    """  # noqa: D301
    parts = _PARTS if "all" in parts else parts or _USUAL_PARTS
    if models and set(parts) == {"measure"}:
        raise click.UsageError("--model needs a part other than measure")
    folder, began = filling.folder_to_fill(), time.perf_counter()
    tasks = _tasks(parts, list(models or MODELS))
    numbered = [(f"{i}/{len(tasks)}", task) for i, task in enumerate(tasks, 1)]
    n_new = sum(map_jobs(_perform, numbered, n_jobs, "task", progress=False))
    outputs.show(
        f"{_outcome(n_new, began).capitalize()}.\nThe code for the processor "
        f"{filling.processor()!r} is in {folder}"
    )


def _tasks(parts: tuple[str, ...], models: list[str]) -> list[_Task]:
    """The longest come first, so that processes finish together."""
    works = [work for part, work in modelling.WORK.items() if part in parts]
    calls: dict[str, list[Callable[[], None]]] = {}
    for name in sorted(set(models), key=lambda name: (not _is_of_discs(name), name)):
        for place, model in examples_of(name) if works else []:
            title = f"models of discs {place}" if _is_of_discs(name) else name
            calls.setdefault(title, []).extend(partial(work, model) for work in works)
    first = [_Task("measuring", list(measuring.WORK))] if "measure" in parts else []
    return [*first, *(_Task(*each) for each in calls.items())]


def _is_of_discs(name: str) -> bool:
    return CARDS[MODELS[name]].pattern == "discs"


def _perform(numbered: tuple[str, _Task]) -> int:
    """Returns how many functions it compiled. Lines, unlike a bar, show in the log of a build."""
    (number, task), before, began = numbered, n_compilations(), time.perf_counter()
    with warnings.catch_warnings(action="ignore"):  # the runs are too short to be trusted
        for call in task.calls:
            call()
            filling.check_all_was_kept()
    n_new = n_compilations() - before
    outputs.show(f"[{number}] {task.title}: {_outcome(n_new, began)}", aside=True)
    return n_new


def _outcome(n_new: int, began: float) -> str:
    if n_new == 0:
        return "all was compiled already"
    return f"compiled {n_new} function{'s' * (n_new > 1)} in {time.perf_counter() - began:.0f} s"
