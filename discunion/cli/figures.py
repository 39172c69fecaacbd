"""The figures that the commands save."""

import io
import math
import warnings
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path

import discunion as du
from discunion.io.atomic import write_bytes
from discunion.models.base.conditional import Conditional
from discunion.samplers.chain import Chain

_DOTS_PER_INCH = 150
_MOST_TRACES, _MOST_DRAWS = 6, 6
_ALWAYS_TRACED = ("n_discs", "area", "perimeter")


def save_union(
    union: Any, window: Any, layers: list[str], title: str, path: str, depth: int = 1
) -> None:
    """Save the picture of a union, with the `layers` of --show, shaded up to `depth`."""
    figure = Figure(figsize=(8, 8), layout="constrained")
    ax = figure.subplots()
    shown: dict[str, Any] = {name: name in layers for name in ("components", "holes")}
    du.plot_union(union, window=window, depth=depth, ax=ax, **shown)
    if "tessellation" in layers:
        du.plot_tessellation(union, window=window, ax=ax)
    if "dual-graph" in layers:
        du.plot_dual_graph(union, window=window, ax=ax)
    entitle(ax, title)
    save(figure, path)


def save_cover(discs: Any, plots: Any, fractions: Any, path: str) -> None:
    """Save a map of the cover of the polygons `plots`, beside the union if there are `discs`."""
    import shapely

    n_panels = 1 if discs is None else 2
    figure = Figure(figsize=(2 + 5 * n_panels, 5.6), layout="compressed")
    panels = figure.subplots(1, n_panels, squeeze=False)[0]
    left, right = panels[0], panels[-1]
    rings = map(shapely.get_rings, map(shapely.get_parts, shapely.orient_polygons(plots)))
    paths = [
        Path.make_compound_path(*(Path(shapely.get_coordinates(r), closed=True) for r in each))
        for each in rings
    ]
    edges: dict[str, Any] = {"ec": "black", "lw": min(0.8, 8 / math.sqrt(len(paths)))}
    if discs is not None:
        du.plot_union(discs, ax=left).add_collection(PathCollection(paths, fc="none", **edges))
        entitle(left, f"{len(discs):,} discs")
        right.tick_params(labelleft=False)
    shades = PathCollection(paths, array=100 * fractions, cmap="YlGn", **edges)
    shades.set_clim(0, 100 * fractions.max() or 100)
    right.add_collection(shades)
    left.autoscale()
    right.set(xlim=left.get_xlim(), ylim=left.get_ylim(), aspect="equal")
    right.ticklabel_format(useOffset=False, scilimits=(-4, 9))
    for ax in panels:
        ax.locator_params(axis="x", nbins=4)
    figure.colorbar(shades, label="Cover (%)")
    entitle(right, f"Cover of {len(plots):,} plots")
    save(figure, path)


def save_chain(chain: Chain, path: str) -> None:
    """Save the final pattern beside the traces, those of the weighted statistics included."""
    names, model = list(chain.model.potential.statistics)[:_MOST_TRACES], chain.model
    if isinstance(chain.final, du.Discs):
        names = list(dict.fromkeys([*_ALWAYS_TRACED, *model.potential.theta]))
    figure = Figure(figsize=(13, max(6.2, 1.3 * len(names))), layout="constrained")
    axes = figure.subplot_mosaic([["final", name] for name in names])
    draw_pattern(chain.final, model, axes["final"], f"After {chain.steps:,} steps")
    for name in names:
        du.plot_trace(chain, name, ax=axes[name])
        axes[name].yaxis.label.set_fontsize("medium" if len(names) < 5 else "x-small")
    for name in names[:-1]:
        axes[name].set(xlabel="", xticklabels=[])
    figure.align_ylabels([axes[name] for name in names])
    save(figure, path)


def save_draws(patterns: list[Any], model: Any, path: str) -> None:
    """Save the first few of some exact draws, side by side."""
    shown = patterns[:_MOST_DRAWS]
    rows = math.ceil(len(shown) / 3)
    columns, side = math.ceil(len(shown) / rows), 8 if len(shown) == 1 else 5.5
    figure = Figure(figsize=(side * columns, side * rows), layout="compressed")
    for i, pattern in enumerate(shown, 1):
        title = f"Draw {i} of {len(patterns):,}"
        draw_pattern(pattern, model, figure.add_subplot(rows, columns, i), title)
    save(figure, path)


def draw_pattern(pattern: Any, model: Any, ax: Axes, title: str) -> None:
    """Draw a pattern of `model` in its window, with any discs that it is conditioned on in grey."""
    window = model.reference.window
    if isinstance(pattern, du.Discs):
        if isinstance(model, Conditional):
            du.plot_union(model.given, color="0.85", ax=ax)
        union = du.DiscUnion(pattern, getattr(model.potential, "torus", None))
        du.plot_tessellation(union, window=window, ax=du.plot_union(union, window=window, ax=ax))
        entitle(ax, f"{title}\n{caption(union.characteristics)}")
    else:
        plot = du.plot_points if isinstance(pattern, du.Points) else du.plot_segments
        plot(pattern, window=window, ax=ax)
        entitle(ax, f"{title}\n{type(pattern).__name__.lower()}: {len(pattern):,}")


def save_curves(curves: Any, path: str) -> None:
    """Save `Curves`, with a panel for each."""
    n = len(list(curves))
    rows = math.ceil(n / 4)
    columns = math.ceil(n / rows)
    figure = Figure(figsize=(3.4 * columns, 3 * rows), layout="constrained")
    curves.plot([figure.add_subplot(rows, columns, index + 1) for index in range(n)])
    save(figure, path)


def caption(totals: Any) -> str:
    """The main characteristics in one line."""
    return (
        f"discs {totals.n_discs:,} · area {totals.area:,.7g} · perimeter {totals.perimeter:,.7g} · "
        f"components {totals.n_components:,} · holes {totals.n_holes:,}"
    )


def entitle(ax: Axes, title: str) -> None:
    """Give the axes a title that stays text."""
    ax.set_title(title, fontsize="medium", parse_math=False, usetex=False)


def save(figure: Figure, path: str) -> None:
    """Save a figure in the format of its suffix."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # from a file's name, in the title
        suffix = path.rpartition(".")[2].lower()
        figure.savefig(file := io.BytesIO(), format=suffix, dpi=_DOTS_PER_INCH, bbox_inches="tight")
    write_bytes(file.getvalue(), path)
