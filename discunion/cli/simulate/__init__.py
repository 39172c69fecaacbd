"""`discunion simulate`."""

import os
import secrets
from typing import Any

import click

import discunion as du
from discunion.cli import outputs
from discunion.cli.options.flags import Command, flag_table, jobs, section, whole
from discunion.cli.options.model_flags import MODELS_HELP, model_flags, take_model
from discunion.cli.options.reading import reading_flags, take_reading_settings
from discunion.cli.options.usage import check_usage, refuse_idle, take_given
from discunion.cli.simulate import chain_runs, draws, images, several_chains
from discunion.cli.simulate.conditioning import conditioning_flags, take_conditioned
from discunion.cli.simulate.numbered_files import NUMBER_HERE, Several, numbered_paths

_output = section("Output")


@click.command(cls=Command, epilog=f"{MODELS_HELP}\n\n{chain_runs.SAMPLERS_HELP}")
@click.argument("model_file", required=False)
@model_flags
@conditioning_flags
@flag_table("Markov chain", chain_runs.CHAIN_FLAGS)
@flag_table("Exact draws", draws.EXACT_FLAGS)
@section("Several chains or draws")(
    "--jobs",
    "n_jobs",
    type=jobs,
    metavar="N",
    help="Processes that share them; -1 for every core.  [default: 1]",
)
@_output(
    "--seed", type=whole, metavar="N", help="The same seed repeats a run.  [default: a new one]"
)
@_output(
    "-o",
    "--output",
    metavar="FILE",
    help="The pattern as CSV.  [default: standard output, unless another flag takes it, or with "
    "--size, --chains or --image]",
)
@_output("--trace", metavar="FILE", help="The statistics of each step or draw, as CSV.")
@_output("--plot", metavar="FILE", help="Draw the pattern and its trace, or the first few.")
@_output("--save-model", metavar="FILE", help="The model as JSON, to serve as a MODEL_FILE.")
@_output("--json", is_flag=True, help="Print the summary as one JSON object.")
@flag_table("An image of the union", images.IMAGE_FLAGS)
@reading_flags()
def simulate(model_file: str | None, seed: int | None, json: bool, **flags: Any) -> None:
    """Simulate a model by a Markov chain or exactly, and write the pattern.

    The model is given by flags, or by a MODEL_FILE from --save-model, whose window --window may
    replace.

    \b
    For example:
      discunion simulate --window 0 0 30 30 --intensity 0.2 --radius uniform:0,2 \\
          --theta area=0.1 --seed 1 --output discs.csv --plot chain.png
      discunion simulate --model strauss --window 0 0 1 1 --beta 100 --gamma 0.5 \\
          --distance 0.05 --exact --size 20 --output 'draw-{}.csv'
    """  # noqa: D301
    chained, exact = take_given(flags, chain_runs.CHAIN_FLAGS), take_given(flags, draws.EXACT_FLAGS)
    _check_method(chained, exact)
    several, sharing = _several(chained, exact), take_given(flags, ["n_jobs"])
    refuse_idle([] if several else sharing, "--size" if exact else "--chains")
    files = take_given(flags, ["output", "trace", "plot", "save_model"])
    imaging = take_given(flags, images.IMAGE_FLAGS)
    refuse_idle([] if "image" in imaging else imaging, "--image FILE")
    is_taken = json or any(map(outputs.is_standard_output, files.values()))
    if not (is_taken or imaging or several):
        files.setdefault("output", outputs.STANDARD_OUTPUT)
    paths = numbered_paths(files.get("output"), several, "--output")
    image_paths = images.image_paths(imaging.get("image"), several)
    starts = _starts(chained.get("start"), several)
    start_files = [start for start in starts if start not in chain_runs.NAMED_STARTS]
    inputs = [model_file, flags["window"], flags["observed"], flags["observed_window"]]
    others = {"json": outputs.STANDARD_OUTPUT if json else None, "image": image_paths}
    _check_files(files | others, paths, inputs, start_files)
    settings = take_reading_settings(flags)
    if not start_files and flags["observed"] is None:
        is_file = flags["window"] == "-" or os.path.exists(flags["window"] or "")
        idle = [name for name in settings if not (name in ("planar", "crs") and is_file)]
        refuse_idle(idle, "--start FILE or --observed FILE")

    model = take_model(flags, model_file, "planar" in settings, settings.get("crs"))
    model = take_conditioned(model, flags, settings)
    seed = secrets.randbits(32) if seed is None else seed
    plan = images.plan_image(model, imaging, "n_points" in chained) if imaging else None
    simulated = plan.model if plan else model
    if exact:
        drawn = draws.draw_exactly(simulated, exact | sharing, seed)
        summary = draws.report_draws(drawn, simulated, paths, files)
        patterns, readable = [draw.pattern for draw in drawn], draws.readable_draws
    elif several:
        chains = several_chains.run_chains(simulated, chained | sharing, starts, settings, seed)
        summary = several_chains.report_chains(chains, paths, files)
        patterns, readable = [chain.final for chain in chains], several_chains.readable_chains
    else:
        chain = chain_runs.run_chain(simulated, chained, settings, seed)
        summary = chain_runs.report_chain(chain, files)
        patterns, readable = [chain.final], chain_runs.readable_chain
    if plan:
        summary["image"] = plan.write(patterns, image_paths)
    if "save_model" in files:
        du.write_model(model, files["save_model"])
    text = (outputs.as_json if json else readable)({"seed": seed, **summary})
    outputs.show(text, aside=any(map(outputs.is_standard_output, files.values())))


def _check_method(chained: dict[str, Any], exact: dict[str, Any]) -> None:
    """Refuse a mixture of the flags for chains and those for exact draws."""
    if "chains" in chained and "exact" in exact:
        raise click.UsageError("--exact does not take --chains; for several draws, use --size")
    if "exact" in exact:
        check_usage("--exact", "", chained)
    else:
        refuse_idle(exact, "--exact")


def _several(chained: dict[str, Any], exact: dict[str, Any]) -> Several | None:
    if "size" in exact:
        several = Several("--size", "draw", exact["size"])
    elif "chains" in chained:
        several = Several("--chains", "chain", chained["chains"])
    else:
        return None
    if several.n == 0:
        raise click.UsageError(f"{several.flag} must be at least 1")
    return several


def _starts(start: str | None, several: Several | None) -> list[str]:
    """None, one for all the chains, or one for each."""
    return numbered_paths(start, several if NUMBER_HERE in (start or "") else None, "--start")


def _check_files(
    files: dict[str, Any], paths: list[str], inputs: list[str | None], starts: list[str]
) -> None:
    # --output may replace the start, so that a chain can go on in one file.
    others = files | {"output": None}
    outputs.check_outputs(others, [*inputs, *starts])
    beside = [file for start in starts for file in outputs.side_files(start)]
    outputs.check_outputs({**others, "output": paths}, [*inputs, *beside])
