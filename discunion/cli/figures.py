"""The figures that the commands save."""

import math
import warnings
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

import discunion as du
from discunion.io.atomic import replacing
from discunion.samplers.chain import Chain

_DOTS_PER_INCH = 150
_ALWAYS_TRACED = ("n_discs", "area", "perimeter")


def save_union(union: Any, window: Any, layers: list[str], title: str, path: str) -> None:
    """Save the picture of a union, with the `layers` of --show."""
    figure = Figure(figsize=(8, 8), layout="constrained")
    ax = figure.subplots()
    du.plot_union(
        union, window=window, components="components" in layers, holes="holes" in layers, ax=ax
    )
    if "tessellation" in layers:
        du.plot_tessellation(union, window=window, ax=ax)
    if "dual-graph" in layers:
        du.plot_dual_graph(union, window=window, ax=ax)
    _entitle(ax, title)
    _save(figure, path)


def save_chain(chain: Chain, path: str) -> None:
    """Save the final pattern beside the traces, those of the weighted statistics included."""
    names = list(dict.fromkeys([*_ALWAYS_TRACED, *chain.model.theta]))  # type: ignore[attr-defined]
    figure = Figure(figsize=(13, max(6.2, 1.3 * len(names))), layout="constrained")
    axes = figure.subplot_mosaic([["final", name] for name in names])
    union, window = du.DiscUnion(chain.final), chain.model._window
    du.plot_union(union, window=window, ax=axes["final"])
    du.plot_tessellation(union, window=window, ax=axes["final"])
    _entitle(axes["final"], f"After {chain.steps:,} steps\n{caption(union.characteristics)}")
    for name in names:
        du.plot_trace(chain, name, ax=axes[name])
    for name in names[:-1]:
        axes[name].set(xlabel="", xticklabels=[])
    figure.align_ylabels([axes[name] for name in names])
    _save(figure, path)


def save_curves(curves: Any, path: str) -> None:
    """Save `Curves`, with a panel for each."""
    n = len(list(curves))
    rows = math.ceil(n / 4)
    columns = math.ceil(n / rows)
    figure = Figure(figsize=(3.4 * columns, 3 * rows), layout="constrained")
    curves.plot([figure.add_subplot(rows, columns, index + 1) for index in range(n)])
    _save(figure, path)


def caption(totals: Any) -> str:
    """The main characteristics in one line."""
    return (
        f"discs {totals.n_discs:,} · area {totals.area:,.7g} · perimeter {totals.perimeter:,.7g} · "
        f"components {totals.n_components:,} · holes {totals.n_holes:,}"
    )


def _entitle(ax: Axes, title: str) -> None:
    ax.set_title(title, fontsize="medium", parse_math=False, usetex=False)


def _save(figure: Figure, path: str) -> None:
    with replacing(path) as temporary, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # from a file's name, in the title
        suffix = path.rpartition(".")[2].lower()
        figure.savefig(temporary, format=suffix, dpi=_DOTS_PER_INCH, bbox_inches="tight")
