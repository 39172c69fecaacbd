"""The command line of the benchmark."""

import os
import platform
from importlib.metadata import version

import click

import discunion as du
from simulation.benchmarks.groups import all_rows

ROWS = all_rows()


@click.command(epilog="\b\n" + "\n".join(f"{name:<20}{row.__doc__}" for name, row in ROWS.items()))
@click.argument("names", metavar="[ROW]...", nargs=-1, type=click.Choice(list(ROWS)))
@click.option("--quick", is_flag=True, help="Use small sizes, to check that the rows run.")
def main(names: tuple[str, ...], quick: bool) -> None:
    """Time the package beside its peers, in the rows named or in all of them."""
    click.echo(_machine())
    click.echo("Figures are medians over interleaved rounds, with their range in brackets.")
    if quick:
        click.echo("Quick run: the sizes are small, so the figures say little about speed.")
    for name in names or ROWS:
        click.echo(f"\n{name}: {ROWS[name].__doc__}")
        for finding in ROWS[name](quick):
            click.echo(f"  {finding.label:<44}{finding.describe()}")


def _machine() -> str:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numba", "scipy", "shapely"))
    load = f", load {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
    return (
        f"discunion {du.__version__}, Python {platform.python_version()}, {libraries}\n"
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores{load}"
    )
