"""Møller and Helisová (2008), Figure 1: the power tessellation of a union, and its dual graph."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

import discunion as du

# The paper does not list its discs. These have the features that its text points out.
DISCS = [
    (2.0, 2.0, 1.6),
    (4.8, 1.6, 1.5),
    (6.0, 3.9, 1.4),
    (4.3, 5.8, 1.5),
    (1.9, 4.7, 1.4),
    (6.6, 1.9, 1.1),
    (1.1, 1.35, 0.9),  # its cell does not hold its centre
    (4.4, 6.4, 0.5),  # it has no cell
    (7.4, 6.5, 0.8),  # it is isolated
]


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write the four panels, and a table with a row for each disc. Nothing here is random."""
    union = du.DiscUnion(DISCS)
    figure = Figure(figsize=(11, 2.9), layout="constrained")
    circles, spheres, cells, graph = figure.subplots(1, 4)
    for x, y, radius in DISCS:
        circles.add_patch(Circle((x, y), radius, fill=False))
    draw_hemispheres(spheres, resolution=50 if quick else 500)
    du.plot_tessellation(union, ax=du.plot_union(union, ax=cells))
    cells.plot(*union.discs.centers.T, "k.", markersize=3)
    du.plot_dual_graph(union, ax=du.plot_tessellation(union, color="silver", ax=graph))
    titles = "(a) Discs", "(b) Hemispheres from above", "(c) Power tessellation", "(d) Dual graph"
    for ax, title in zip(figure.axes, titles, strict=True):
        ax.set(title=title, xlim=(-0.2, 8.4), ylim=(-0.1, 7.6), aspect="equal")
        ax.set_axis_off()
    figure.savefig(f"{stem}.png", dpi=90)
    du.write_table(union.disc_table(), f"{stem}.csv")


def draw_hemispheres(ax: Axes, resolution: int) -> None:
    """Contours of the highest hemisphere over the discs. They bend at the edges of the cells."""
    x, y = np.meshgrid(*2 * [np.linspace(0, 8.4, resolution)])
    squared_height = np.max([r**2 - (x - a) ** 2 - (y - b) ** 2 for a, b, r in DISCS], axis=0)
    ax.contourf(x, y, squared_height, np.linspace(0, 1.6, 11) ** 2, cmap="Blues_r")
