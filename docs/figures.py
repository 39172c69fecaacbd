"""Redraw the pictures in docs/images: python docs/figures.py."""

import io
from importlib.resources import files
from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image
from scipy import stats

import discunion as du

DOCS = Path(__file__).parent


def cover() -> plt.Figure:
    """The bundled example in two views, and a draw of another process."""
    example = du.DiscUnion(du.read_discs(files("discunion") / "example.csv"))
    model = du.TInteraction(du.Rectangle(0, 0, 30, 30), 0.2, stats.uniform(0, 2), {"n_holes": 1.5})
    holey = du.metropolis_hastings(model, steps=10**5, rng=1).final

    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(12, 4.4), layout="constrained")
    du.plot_union(example, components=True, holes=True, ax=left).set_title("Components and holes")
    du.plot_tessellation(example, ax=middle)
    du.plot_dual_graph(example, ax=middle).set_title("Power cells and dual graph")
    du.plot_union(holey, holes=True, ax=right).set_title("A process that favours holes")
    for ax in figure.axes:
        ax.set(xlim=(-2, 32), ylim=(-2, 32))
        ax.set_axis_off()
    return figure


def save(figure: plt.Figure, name: str) -> None:
    """Write a PNG with a palette, which takes a quarter of the space."""
    full = io.BytesIO()
    figure.savefig(full, dpi=100)
    image = Image.open(full).convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    image.save(DOCS / "images" / name, optimize=True)


if __name__ == "__main__":
    save(cover(), "cover.png")
