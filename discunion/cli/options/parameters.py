"""A flag for each declared parameter of the models, and how its text becomes a value."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import click

from discunion.cli.options.flags import flag_of, is_number, merged, named_values, number, numbers
from discunion.cli.options.laws import COUNT_FORMS, count_law, radius_law
from discunion.models.base.declare import Declaration, Kind

Declared = Mapping[str, Declaration]

_MOST_NUMBERS = 10**6
TORUS = Declaration(Kind.SWITCH, "Join the rectangle's opposite sides.")


def _one_or_more(text: str) -> float | list[float]:
    values = numbers(text)
    return values if len(values) > 1 else values[0]


def _activities(text: str) -> Any:
    if "=" not in text:
        return numbers(text)
    pairs = named_values(text, "TYPE=NUMBER,..., such as on=30,off=20")
    # As in a file, the types are whole numbers if they all look it.
    kind = int if all(re.fullmatch(r"0|-?[1-9][0-9]*", name) for name, _ in pairs) else str
    return merged(None, None, [[(kind(name), number(value)) for name, value in pairs]])


def _weights(text: str) -> list[tuple[str, float]]:
    pairs = named_values(text, "NAME=WEIGHT, such as area=0.1")
    return [(name.replace("-", "_"), number(weight)) for name, weight in pairs]


def _matrix(text: str) -> Any:
    """One number as it is, or a square matrix from its entries, row by row."""
    values = numbers(text)
    k = math.isqrt(len(values))
    if k * k != len(values):
        raise ValueError(f"give one number, or k × k of them for k types, not {len(values)}")
    return values[0] if k == 1 else [values[i : i + k] for i in range(0, k * k, k)]


class _Syntax(NamedTuple):
    parse: Callable[[str], Any]
    metavar: str
    remark: str = ""


_SEVERAL = "NUMBER..."
_SYNTAX = {
    Kind.NUMBER: _Syntax(number, "NUMBER"),
    Kind.HARD_CORE: _Syntax(lambda text: text if text == "auto" else number(text), "NUMBER|auto"),
    Kind.ACTIVITY: _Syntax(number, "NUMBER"),
    Kind.ACTIVITIES: _Syntax(_activities, _SEVERAL),
    Kind.NUMBERS: _Syntax(_one_or_more, _SEVERAL),
    Kind.MATRIX: _Syntax(_matrix, _SEVERAL, "With types, also a symmetric matrix, row by row."),
    Kind.RADII: _Syntax(radius_law, "NUMBER|LAW"),
    Kind.COUNTS: _Syntax(count_law, "LAW", f"It is {COUNT_FORMS}."),
}


def flag_settings(models: Mapping[str, Declared]) -> dict[str, dict[str, Any]]:
    """Settings for click, for each parameter of these models. Several may share a flag."""
    uses: dict[str, dict[str, Declaration]] = defaultdict(dict)
    for model, parameters in models.items():
        for name, declared in parameters.items():
            uses[name][model] = declared
    return {name: _settings(by_model) for name, by_model in sorted(uses.items())}


def _settings(by_model: Declared) -> dict[str, Any]:
    first, text = next(iter(by_model.values())), _help(by_model)
    if first.kind is Kind.SWITCH:
        return {"is_flag": True, "help": text}
    if first.kind is Kind.CHOICE:
        return {"type": click.Choice(first.choices), "help": text}
    if first.kind is Kind.TERMS:
        repeated = {"multiple": True, "callback": merged, "help": f"{text} Repeat it for several."}
        return {"type": _weights, "metavar": "NAME=WEIGHT", **repeated}
    syntaxes = [_SYNTAX[declared.kind] for declared in by_model.values()]
    forms = dict.fromkeys(form for syntax in syntaxes for form in syntax.metavar.split("|"))
    return {
        "metavar": "|".join(form for form in forms if f"{form}..." not in forms),
        "numbers": _MOST_NUMBERS if _SEVERAL in forms else 1,
        "help": " ".join([text, *{syntax.remark for syntax in syntaxes if syntax.remark}]),
    }


def _help(by_model: Declared) -> str:
    """The commonest meaning, and then the others with the models that have them."""
    models = defaultdict(list)
    for model, declared in by_model.items():
        is_shown = isinstance(declared.default, float | str)
        models[declared.about + is_shown * f"  [default: {declared.default}]"].append(model)
    usual, *others = sorted(models, key=lambda about: -len(models[about]))
    special = (f"For {', '.join(models[about])}: {about[0].lower()}{about[1:]}" for about in others)
    return " ".join([usual, *special])


def parsed(model: str, parameters: Declared, given: Mapping[str, Any]) -> dict[str, Any]:
    """The values of those of the `given` flags that are among the model's `parameters`."""
    values = {name: given[name] for name in parameters if name in given}
    for name, text in values.items():
        if syntax := _SYNTAX.get(parameters[name].kind):
            if (
                syntax.metavar != _SEVERAL
                and len(words := text.split()) > 1
                and is_number(words[0])
            ):
                raise click.UsageError(f"the {model} model takes one number for {flag_of(name)}")
            if "LAW" not in syntax.metavar and ":" in text and "=" not in text:
                hint = "; t-interaction does" * (name == "radius")
                raise click.UsageError(f"the {model} model takes no law for {flag_of(name)}{hint}")
            try:
                values[name] = syntax.parse(text)
            except ValueError as error:
                raise click.BadParameter(str(error), param_hint=repr(flag_of(name))) from None
    return values
