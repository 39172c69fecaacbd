"""How near models of discs come to Diggle's map of heather: `python -m simulation.heather FILE...`.

The map is not part of this project. Export `heather$coarse` or `heather$medium` of the R package
spatstat.data as an image with the heather in white.
"""

import dataclasses
import time
import warnings
from pathlib import Path
from typing import Any

import click
import numpy as np
from matplotlib.figure import Figure
from scipy import stats

import discunion as du
from simulation.studies.recovery import write_rows

PLOT, SURROUNDINGS = du.Rectangle(0, 0, 10, 20), du.Rectangle(-2, -2, 12, 22)  # in metres
RADII = stats.uniform(0.05, 0.45)
BLUR = 0.16  # in metres, so that it is the same at every resolution
FORMS = {
    "Boolean": (du.Boolean(PLOT, 1, RADII), False),
    "Boolean, free scale": (du.Boolean(PLOT, 1, RADII), True),
    "quermass": (du.Quermass(PLOT, 1, RADII, {"area": 0, "perimeter": 0, "euler": 0}), False),
}


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--jobs", default=1, show_default=True, help="Processes; -1 is one for each core.")
@click.option("--output", type=Path, default="build/studies", show_default=True)
def main(files: tuple[Path, ...], jobs: int, output: Path) -> None:
    """Fit each model to each image, with and without smoothing. Write a table and figures."""
    output.mkdir(parents=True, exist_ok=True)
    for file in files:
        image, rows, fits = du.read_image(file, PLOT), [], {}
        for smooth in 0, round(BLUR / image.pixel_size[0]):
            for name, (form, scale_radii) in FORMS.items():
                began = time.process_time()
                with warnings.catch_warnings(action="ignore"):  # the table holds the verdicts
                    fit = du.fit_moments(
                        form, image, smooth=smooth, scale_radii=scale_radii, n_jobs=jobs
                    )
                click.echo(f"{file.name}, {time.process_time() - began:.0f} s: {fit}\n")
                rows += rows_of(name, fit)
                fits[name] = fit
        write_rows(rows, f"{output / file.stem}.csv")
        picture(image, fits).savefig(f"{output / file.stem}.png", dpi=80)


def rows_of(name: str, fit: Any) -> list[dict[str, Any]]:
    """A row for each parameter."""
    shared = ["smooth", "converged", "misfit", "degrees_of_freedom", "misfit_p_value"]
    return [
        {"model": name, "parameter": key, "estimate": value, "error": fit.errors[key]}
        | {each: getattr(fit, each) for each in shared}
        for key, value in fit.estimates.items()
    ]


def picture(image: du.BinaryImage, fits: dict[str, Any]) -> Figure:
    """An unsmoothed image of each fitted model, above the misfit of each summary."""
    figure = Figure(figsize=(10, 8.5), layout="constrained")
    top, bottom = figure.subplots(2, len(fits), height_ratios=[1.3, 1])
    for seed, ((name, fit), above, below) in enumerate(zip(fits.items(), top, bottom, strict=True)):
        model = dataclasses.replace(fit.model, window=SURROUNDINGS)
        discs = du.metropolis_hastings(model, 400_000, start="poisson", rng=seed).final
        du.plot_union(du.rasterize(discs, PLOT, image.shape), ax=above).set_title(name)
        table = fit.misfit_table()
        labels = map("{} at {:.2f}".format, table["summary"], table["distance"])
        below.barh(list(labels), table["misfit"], color="0.5")
        below.tick_params(axis="y", labelsize=8)
        below.axvline(0, color="black", linewidth=0.8)
        reach = max(4, np.abs(table["misfit"]).max())
        below.set(xlabel="misfit when smoothed, in s.d.", xlim=(-reach, reach))
    return figure


if __name__ == "__main__":
    main()
