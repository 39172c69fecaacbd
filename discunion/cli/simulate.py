"""`discunion simulate`."""

import math
import secrets
from typing import TYPE_CHECKING, Any

import click

import discunion as du
from discunion.cli import outputs
from discunion.cli.flags import Command, flag_of, naming_flags, number, section, whole
from discunion.cli.models import model_flags, take_model
from discunion.cli.reading import read_discs, reading_flags, take_reading_settings

if TYPE_CHECKING:
    from discunion.samplers.chain import Chain

_NAMED_STARTS = ("empty", "poisson")
_FEW_EFFECTIVE_DRAWS = 20

_chain, _output = section("Chain"), section("Output")
_COUNT = {"type": whole, "metavar": "N", "show_default": True}


@click.command(cls=Command)
@model_flags
@_chain("--steps", **_COUNT, default="1e6", help="The number of proposals.")
@_chain("--thin", **_COUNT, default="100", help="Steps between entries of the trace.")
@_chain("--burn-in", **_COUNT, help="Steps that the means leave out.  [default: a tenth]")
@_chain("--seed", **_COUNT, help="The same seed gives the same result.  [default: a new one]")
@_chain(
    "--start",
    metavar="FILE|empty|poisson",
    default="empty",
    show_default=True,
    help="The first pattern. poisson is a draw of the reference process.",
)
@_chain("--start-radius", type=number, metavar="R", help="The radius of bare points in --start.")
@_output(
    "-o",
    "--output",
    metavar="FILE",
    help="The final discs as CSV.  [default: standard output, if nothing else goes there]",
)
@_output("--trace", metavar="FILE", help="The trace as CSV.")
@_output("--plot", metavar="FILE", help="Draw the union and its tessellation beside the trace.")
@_output("--json", is_flag=True, help="Print the summary as one JSON object.")
@reading_flags
def simulate(
    start: str,
    start_radius: float | None,
    seed: int | None,
    output: str | None,
    trace: str | None,
    plot: str | None,
    json: bool,
    **flags: Any,
) -> None:
    """Run a Metropolis-Hastings chain, and write its final discs.

    \b
    For example:
      discunion simulate --window 0 0 30 30 --intensity 0.2 --radius uniform:0,2 \\
          --theta area=0.1 --seed 1 --output discs.csv --plot chain.png
    """  # noqa: D301
    if output is None and not json and not outputs.is_standard_output(trace):
        output = outputs.STANDARD_OUTPUT
    printed = outputs.STANDARD_OUTPUT if json else None
    # --output may replace the start, so that a chain can go on in one file.
    outputs.check_outputs({"json": printed, "trace": trace, "plot": plot}, [start])
    files = {"json": printed, "output": output, "trace": trace, "plot": plot}
    outputs.check_outputs(files, [flags["window"]])

    settings = take_reading_settings(flags)
    model = take_model(flags, planar="planar" in settings)
    pattern = _starting_pattern(start, start_radius, settings)
    seed = secrets.randbits(32) if seed is None else seed
    with naming_flags("start", *flags):
        chain = du.metropolis_hastings(model, start=pattern, rng=seed, **flags)

    if output is not None:
        du.write_discs(chain.final, output)
    if trace is not None:
        steps = range(chain.thin, chain.steps + 1, chain.thin)
        du.write_table({"step": steps, **chain.trace}, trace)
    if plot is not None:
        from discunion.cli.figures import save_chain

        save_chain(chain, plot)
    summary = _summary(chain, seed)
    aside = any(map(outputs.is_standard_output, [output, trace]))
    outputs.show(outputs.as_json(summary) if json else _readable(summary), aside)
    _note_short_run(chain)


def _starting_pattern(start: str, radius: float | None, settings: dict[str, Any]) -> Any:
    if start not in _NAMED_STARTS:
        return read_discs(start, settings, radius, "--start-radius")
    idle = [flag_of(name) for name in settings if name != "planar"]
    if idle or radius is not None:
        raise click.UsageError(f"{idle[0] if idle else '--start-radius'} needs --start FILE")
    return start


def _summary(chain: "Chain", seed: int) -> dict[str, Any]:
    return {
        "seed": seed,
        "steps": chain.steps,
        "thin": chain.thin,
        "burn_in": chain.burn_in,
        "acceptance": chain.acceptance,
        "final": du.characteristics(chain.final)._asdict(),
        "means": {name: estimate._asdict() for name, estimate in chain.means.items()},
    }


def _readable(summary: dict[str, Any]) -> str:
    rows = [["", "final", "mean", "error", "ess"]]
    for name, mean in summary["means"].items():
        cells = [(mean["mean"], ".6g"), (mean["error"], ".2g"), (mean["ess"], ".0f")]
        texts = ["-" if math.isnan(value) else format(value, style) for value, style in cells]
        rows.append([name, outputs.formatted(summary["final"][name]), *texts])
    rates = [
        f"{s:.1%} of {kind}s" for kind, s in summary["acceptance"].items() if not math.isnan(s)
    ]
    heading = "{steps:,} steps, burn-in {burn_in:,}, seed {seed}".format(**summary)
    accepted = f"; accepted {' and '.join(rates)}" if rates else ""
    return f"{heading}{accepted}\n{outputs.as_table(rows)}"


def _note_short_run(chain: "Chain") -> None:
    poor = [name for name, mean in chain.means.items() if mean.ess < _FEW_EFFECTIVE_DRAWS]
    if poor:
        outputs.note(
            f"the trace is worth fewer than {_FEW_EFFECTIVE_DRAWS} independent draws of "
            f"{', '.join(poor)}, so the chain may not have settled; raise --steps"
        )
