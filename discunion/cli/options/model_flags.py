"""The flags that give a model, from what each model declares."""

import dataclasses
from typing import Any

import click

import discunion as du
from discunion.cli.options.flags import Decorator, flag_table, section, together
from discunion.cli.options.laws import RADIUS_FORMS
from discunion.cli.options.parameters import TORUS, Declared, flag_settings, parsed
from discunion.cli.options.usage import check_usage, listing, take_given
from discunion.cli.options.window_flags import window_flag, window_of
from discunion.models.base.declare import CARDS, Declaration, Kind, catalogue, declarations

MODELS = {card.name: kind for kind, card in catalogue().items() if card.pattern}
_DEFAULT = "t-interaction"


def flagged(name: str) -> dict[str, Declaration]:
    """Those of a model's parameters that have a flag, and --torus if it can lie on one."""
    declared = declarations(MODELS[name])
    torus = {"torus": TORUS} if declared["window"].kind is Kind.WINDOW else {}
    return {key: it for key, it in declared.items() if it.about} | torus


def models_help(usages: dict[str, str]) -> str:
    """The list of models for --help."""
    cards = {name: CARDS[MODELS[name]] for name in usages}
    entries = {name: (f"{it.pattern} {it.about}", usages[name]) for name, it in cards.items()}
    laws = f"A LAW of radii or lengths is one of {RADIUS_FORMS}. MAX truncates it."
    return f"{listing('Models, and the flags that each takes beside --window', entries)}\n\n{laws}"


def choice_flags(title: str, names: list[str], window: str, **more: Any) -> Decorator:
    """--model and --window."""
    flag, choice = section(title), click.Choice(names, case_sensitive=False)
    return together(flag("--model", type=choice, metavar="NAME", **more), window_flag(flag, window))


def _all_flags(name: str) -> Declared:
    alternatives = CARDS[MODELS[name]].alternatives
    return flagged(name) | {key: other.declaration for key, other in alternatives.items()}


def _usage(name: str) -> str:
    declared = flagged(name)
    groups = {key: [key] for key, it in declared.items() if it.kind is not Kind.COUNTS}
    for key, other in CARDS[MODELS[name]].alternatives.items():
        groups[other.instead_of].append(key)
    if "counts" in declared:
        groups["beta"].append("counts")
    return " ".join(
        "|".join(group) if declared[key].is_needed or len(group) > 1 else f"[{key}]"
        for key, group in groups.items()
    )


_FLAGS = flag_settings({name: _all_flags(name) for name in MODELS})
_WHICH = f"One of the models below.  [default: {_DEFAULT}]"
MODELS_HELP = models_help({name: _usage(name) for name in MODELS})
model_flags = together(
    choice_flags("Model", list(MODELS), "Where the points lie", help=_WHICH),
    flag_table("Model", _FLAGS),
)


def take_model(flags: dict[str, Any], file: str | None, planar: bool, crs: str | None) -> Any:
    """Remove the model's flags from `flags`, and return the model that they or `file` give."""
    given = take_given(flags, ["model", "window", *_FLAGS])
    if file is not None:
        return _from_file(file, given, planar, crs)
    name = given.pop("model", _DEFAULT)
    check_usage(f"the {name} model", f"window {_usage(name)}", given)
    values, kind = parsed(name, _all_flags(name), given), MODELS[name]
    window = window_of(given["window"], values.pop("torus", False), planar, crs=crs)
    for key, other in CARDS[kind].alternatives.items():
        if key in values:
            return other.constructor(kind)(window, **values)
    return kind(window, **values)


def _from_file(file: str, given: dict[str, Any], planar: bool, crs: str | None) -> Any:
    check_usage("a model from a file", "[window] [torus]", given)
    window = window_of(given.get("window"), "torus" in given, planar, crs=crs)
    model: Any = du.read_model(file)
    if window is None:
        return model
    if hasattr(model, "observed") or getattr(model, "measure", None) is not None:
        raise click.UsageError("--window cannot move a model that has observed discs or a measure")
    return dataclasses.replace(model, window=window)
