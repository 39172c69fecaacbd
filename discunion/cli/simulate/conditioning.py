"""The flags that condition a disc process on an observed pattern."""

from typing import Any

import click

import discunion as du
from discunion.cli.options.flags import number, section, together
from discunion.cli.options.reading import kind_of_pattern, read_pattern
from discunion.cli.options.usage import refuse_idle, take_given
from discunion.cli.options.window_flags import window_flag, window_of

_PROCESSES = {"components": "ConditionalOnComponents", "border": "ConditionalOnBorder"}

_flag = section("Conditioning a model of discs on an observed pattern")
conditioning_flags = together(
    _flag("--observed", metavar="FILE", help="Hold its outer discs, and draw the inner ones anew."),
    _flag(
        "--given",
        type=click.Choice(list(_PROCESSES)),
        help="What is held: the components that cross the edge, or the discs centred within two "
        "largest radii of it.  [default: components]",
    ),
    window_flag(_flag, "Where it was observed, if not all of --window", "--observed-window"),
    _flag("--observed-radius", type=number, metavar="R", help="The radius of its bare points."),
)


def take_conditioned(model: Any, flags: dict[str, Any], settings: dict[str, Any]) -> Any:
    """Remove these flags from `flags`, and return `model` as they condition it."""
    given = take_given(flags, ["observed", "given", "observed_window", "observed_radius"])
    if "observed" not in given:
        refuse_idle(given, "--observed FILE")
        return model
    if kind_of_pattern(model) != "discs" or hasattr(model, "observed"):
        raise click.UsageError("--observed needs a model of discs that is not conditioned already")
    radius, planar = given.get("observed_radius"), "planar" in settings
    observed = read_pattern("discs", given["observed"], settings, radius, "--observed-radius")
    window = window_of(
        given.get("observed_window"), planar=planar, flag="--observed-window", crs=observed.crs
    )
    process = getattr(du, _PROCESSES[given.get("given", "components")])
    return process(model, model.window if window is None else window, observed)
