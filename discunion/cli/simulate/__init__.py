"""`discunion simulate`."""

import os
import secrets
from typing import Any

import click

import discunion as du
from discunion.cli import outputs
from discunion.cli.options.flags import Command, flag_table, section, whole
from discunion.cli.options.model_flags import MODELS_HELP, model_flags, take_model
from discunion.cli.options.reading import reading_flags, take_reading_settings
from discunion.cli.options.usage import check_usage, refuse_idle, take_given
from discunion.cli.simulate import chain_runs, draws, images
from discunion.cli.simulate.conditioning import conditioning_flags, take_conditioned

_output = section("Output")


@click.command(cls=Command, epilog=f"{MODELS_HELP}\n\n{chain_runs.SAMPLERS_HELP}")
@click.argument("model_file", required=False)
@model_flags
@conditioning_flags
@flag_table("Markov chain", chain_runs.CHAIN_FLAGS)
@flag_table("Exact draws", draws.EXACT_FLAGS)
@_output(
    "--seed", type=whole, metavar="N", help="The same seed repeats a run.  [default: a new one]"
)
@_output(
    "-o",
    "--output",
    metavar="FILE",
    help="The pattern as CSV.  [default: standard output, unless --size, --image or another flag "
    "takes it]",
)
@_output("--trace", metavar="FILE", help="The statistics of each step or draw, as CSV.")
@_output("--plot", metavar="FILE", help="Draw the pattern and its trace, or the first six draws.")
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
    if "exact" in exact:
        check_usage("--exact", "", chained)
        refuse_idle(exact.keys() & {"n_jobs"} if "size" not in exact else [], "--size")
    else:
        refuse_idle(exact, "--exact")
    files = take_given(flags, ["output", "trace", "plot", "save_model"])
    imaging = take_given(flags, images.IMAGE_FLAGS)
    refuse_idle([] if "image" in imaging else imaging, "--image FILE")
    is_taken = json or any(map(outputs.is_standard_output, files.values()))
    if not (is_taken or imaging or "size" in exact):
        files.setdefault("output", outputs.STANDARD_OUTPUT)
    paths = draws.draw_paths(files.get("output"), exact.get("size"))
    image_paths = images.image_paths(imaging.get("image"), exact.get("size"))
    start = None if chained.get("start") in chain_runs.NAMED_STARTS else chained.get("start")
    inputs = [model_file, flags["window"], flags["observed"], flags["observed_window"]]
    others = {"json": outputs.STANDARD_OUTPUT if json else None, "image": image_paths}
    _check_files(files | others, paths, inputs, start)
    settings = take_reading_settings(flags)
    if start is None and flags["observed"] is None:
        is_file = flags["window"] == "-" or os.path.exists(flags["window"] or "")
        idle = [name for name in settings if not (name in ("planar", "crs") and is_file)]
        refuse_idle(idle, "--start FILE or --observed FILE")

    model = take_model(flags, model_file, "planar" in settings, settings.get("crs"))
    model = take_conditioned(model, flags, settings)
    seed = secrets.randbits(32) if seed is None else seed
    plan = images.plan_image(model, imaging, "n_points" in chained) if imaging else None
    simulated = plan.model if plan else model
    if exact:
        drawn = draws.draw_exactly(simulated, exact, seed)
        summary = draws.report_draws(drawn, simulated, paths, files)
        patterns = [draw.pattern for draw in drawn]
    else:
        chain = chain_runs.run_chain(simulated, chained, settings, seed)
        summary, patterns = chain_runs.report_chain(chain, files), [chain.final]
    if plan:
        summary["image"] = plan.write(patterns, image_paths)
    if "save_model" in files:
        du.write_model(model, files["save_model"])
    readable = draws.readable_draws if exact else chain_runs.readable_chain
    text = (outputs.as_json if json else readable)({"seed": seed, **summary})
    outputs.show(text, aside=any(map(outputs.is_standard_output, files.values())))


def _check_files(
    files: dict[str, Any], paths: list[str], inputs: list[str | None], start: str | None
) -> None:
    # --output may replace the start, so that a chain can go on in one file.
    others = files | {"output": None}
    outputs.check_outputs(others, [*inputs, start])
    outputs.check_outputs({**others, "output": paths}, inputs)
