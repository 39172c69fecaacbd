"""`discunion measure`."""

from pathlib import Path
from typing import Any

import click

import discunion as du
from discunion.cli import outputs
from discunion.cli.flags import Command, number, section
from discunion.cli.reading import read_discs, reading_flags, take_reading_settings

EXAMPLE = Path(__file__).parents[1] / "example.csv"

_discs, _output = section("Discs"), section("Output")


@click.command(cls=Command)
@click.argument("file", required=False)
@_discs("--example", is_flag=True, help="Measure the bundled example, a simulated pattern.")
@_discs("--radius", type=number, metavar="R", help="The radius of every disc, for bare points.")
@_output("--json", is_flag=True, help="Print one JSON object in place of the table.")
@_output("--plot", metavar="FILE", help="Draw the union, as .png, .pdf, .svg and so on.")
@reading_flags
def measure(
    file: str | None, example: bool, radius: float | None, json: bool, plot: str, **flags: Any
) -> None:
    """Measure the union of the discs in FILE, exactly.

    FILE has the columns x, y and radius or diameter. It may be CSV or other text, xlsx, .npy or
    GeoJSON points, or - for standard input.
    """
    if example == (file is not None):
        raise click.UsageError("give either a FILE of discs (- for standard input) or --example")
    file = str(EXAMPLE) if file is None else file
    outputs.check_outputs({"plot": plot}, [file])
    union = du.DiscUnion(read_discs(file, take_reading_settings(flags), radius))
    totals = union.characteristics._asdict()
    if plot is not None:
        from discunion.cli.figures import caption, save_union

        save_union(union, None, [], caption(union.characteristics), plot)
    rows = [[name, outputs.formatted(value)] for name, value in totals.items()]
    outputs.show(outputs.as_json(totals) if json else outputs.as_table(rows))
