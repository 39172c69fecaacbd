"""The figure of `discunion simulate --chains`."""

import math

from matplotlib.figure import Figure

import discunion as du
from discunion.cli import outputs
from discunion.cli.figures import draw_pattern, entitle, save

_MOST_CHAINS, _MOST_TRACES = 4, 3
_COLOURS = "#0072b2", "#e69f00", "#009e73", "#cc79a7"  # which the colour-blind can tell apart


def save_chains(chains: "du.Chains", path: str) -> None:
    """Save the last patterns of the first few chains, beside the traces that agree least."""
    shown, names = chains[:_MOST_CHAINS], _most_telling(chains)
    columns = 1 if len(shown) <= 2 else 2
    figure = Figure(figsize=(6 * columns + 7, 10), layout="constrained")
    halves = figure.add_gridspec(1, 2, width_ratios=[6 * columns, 7])
    left, right = (figure.add_subfigure(halves[i]) for i in range(2))
    for i, chain in enumerate(shown, 1):
        ax = left.add_subplot(math.ceil(len(shown) / columns), columns, i)
        draw_pattern(chain.final, chain.model, ax, f"Chain {i} of {len(chains):,}")
        ax.title.set_fontsize("small")
    for row, name in enumerate(names, 1):
        ax = right.add_subplot(len(names), 1, row)
        for i, chain in enumerate(shown):
            n_lines = len(ax.lines)
            trace, *mean = du.plot_trace(chain, name, ax=ax).lines[n_lines:]
            trace.set(color=_COLOURS[i], alpha=0.6, label=f"chain {i + 1}")
            for line in mean:
                line.set(color=_COLOURS[i], zorder=3)
        entitle(ax, f"R-hat {outputs.rounded(chains.r_hat[name], '.3f')}")
    for handle in right.legend(
        *ax.get_legend_handles_labels(), loc="outside upper center", ncols=len(shown)
    ).get_lines():
        handle.set(linewidth=2, alpha=1)
    save(figure, path)


def _most_telling(chains: "du.Chains") -> list[str]:
    """The size of the pattern, and the statistics with the largest R-hat."""
    count, *others = chains.r_hat
    varying = [name for name in others if not math.isnan(chains.r_hat[name])]
    return [count, *sorted(varying, key=lambda name: -chains.r_hat[name])][:_MOST_TRACES]
