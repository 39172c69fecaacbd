"""Redraw the pictures in docs/images: python docs/figures.py."""

import contextlib
import re
import shutil
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image
from scipy import stats

import discunion as du
from discunion.cli import main

DOCS = Path(__file__).resolve().parent
EXAMPLE = DOCS.parent / "discunion" / "example.csv"


def cover() -> plt.Figure:
    """The bundled example in two views, and a draw of another process."""
    example = du.DiscUnion(du.read_discs(EXAMPLE))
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


def run_tutorials() -> None:
    """Run the tutorials' code, which saves its pictures in the working folder."""
    Path("discunion").mkdir()
    for example in EXAMPLE.parent.glob("example*"):
        shutil.copy(example, "discunion")
    for page in DOCS.glob("*tutorial.md"):
        exec("".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)), {})


def residuals() -> plt.Figure:
    """The residuals of the flat model on the page about reporting."""
    names: dict = {}
    text = (DOCS / "reporting.md").read_text("utf-8")
    exec(re.findall(r"```python\n(.*?)```", text, re.DOTALL)[0], names)
    figure, (left, right) = plt.subplots(
        1, 2, figsize=(11, 3.2), layout="constrained", width_ratios=(5, 3)
    )
    found = names["flat"].residuals()
    found.plot(left, bandwidth=12)
    found.plot_lurking(names["height"], right).set_xlabel("height")
    return figure


def keep(picture: Path) -> None:
    """Copy a PNG into the manual with a palette, which takes a quarter of the space."""
    image = Image.open(picture).convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    image.save(DOCS / "images" / picture.name, optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        cover().savefig("cover.png", dpi=100)
        run_tutorials()
        main(["measure", "stems.gpkg", "--plots=plots.gpkg", "--cover-plot=plot-cover.png"])
        residuals().savefig("residuals.png", dpi=100)
        for picture in Path().glob("*.png"):
            keep(picture)
