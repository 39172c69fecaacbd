"""Run the studies: `python -m simulation [STUDY ...] [--quick]`."""

import time
import warnings
from pathlib import Path

import click

import discunion as du
from simulation.studies import all_studies

STUDIES = all_studies()
_TITLES = (f"{name:<22}{study.__doc__.splitlines()[0]}" for name, study in STUDIES.items())


@click.command(epilog="\b\n" + "\n".join(_TITLES))
@click.argument("names", metavar="[STUDY]...", nargs=-1, type=click.Choice(list(STUDIES)))
@click.option("--quick", is_flag=True, help="Use sizes so small that the numbers mean little.")
@click.option("--jobs", default=1, show_default=True, help="Processes; -1 is one for each core.")
@click.option(
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    default="build/studies",
    show_default=True,
    help="The folder for the figures and tables.",
)
def main(names: tuple[str, ...], quick: bool, jobs: int, output: Path) -> None:
    """Run the studies named, or all of them. Each writes a figure and a table."""
    output.mkdir(parents=True, exist_ok=True)
    for name in names or STUDIES:
        began = time.perf_counter()
        with warnings.catch_warnings():
            if quick:  # its chains are known to be too short
                warnings.simplefilter("ignore", du.ConvergenceWarning)
            STUDIES[name].run(output / name, quick, jobs)
        click.echo(f"{output / name}*: {time.perf_counter() - began:.0f} s")


if __name__ == "__main__":
    main()
