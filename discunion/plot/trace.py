"""The trace of a Markov chain."""

import numpy as np
from matplotlib.axes import Axes

from discunion.errors import InputError
from discunion.plot.canvas import ACCENT, INK, axes_or_new, space_ticks
from discunion.samplers.chain import Chain

_MOST_BINS = 4000


def plot_trace(chain: Chain, statistic: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw one statistic of a chain against the step, with its mean and the burn-in shaded.

    A long trace is drawn by its extremes in each of 4,000 stretches, which looks the same.

    Parameters
    ----------
    chain : Chain
    statistic : str, optional
        A key of `chain.trace`. By default the first, which is the size of the pattern.
    ax : matplotlib.axes.Axes, optional
        By default, those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import discunion as du
    >>> from matplotlib.figure import Figure
    >>> model = du.TInteraction(du.Rectangle(0, 0, 4, 4), 0.8, 0.5, {"area": 0.3})
    >>> chain = du.metropolis_hastings(model, steps=5000, thin=10, rng=1)
    >>> du.plot_trace(chain, "area", ax=Figure().subplots()).get_ylabel()
    'area'
    """
    if not isinstance(chain, Chain):
        raise InputError(f"chain must be the Chain of a sampler, not {type(chain).__name__}")
    names = list(chain.trace)
    statistic = names[0] if statistic is None else statistic
    if statistic not in names:
        raise InputError(f"the trace has no statistic {statistic!r}; use {', '.join(names)}")
    ax, values = axes_or_new(ax), chain.trace[statistic]
    shown = _extremes(values)
    ax.plot((shown + 1) * chain.thin, values[shown], color=INK, linewidth=0.6)
    if chain.burn_in:
        ax.axvspan(0, chain.burn_in, color="0.9", linewidth=0, zorder=0)
    means = chain._readings.means  # with no warning, since the trace is how one looks into that
    if statistic in means and len(values) > chain.burn_in // chain.thin:
        mean = means[statistic].mean  # in continuous time, not that of the entries
        ax.plot([chain.burn_in, chain.steps], [mean] * 2, color=ACCENT, linewidth=1)
    ax.set_xlim(0, max(chain.steps, 1))
    if values.dtype.kind == "i":
        ax.locator_params(axis="y", integer=True, min_n_ticks=1)
    space_ticks(ax)
    ax.set_xlabel("step")
    ax.set_ylabel(statistic, parse_math=False, usetex=False)
    return ax


def _extremes(values: np.ndarray) -> np.ndarray:
    """The indices, in order, of the least and the greatest value in each stretch."""
    if len(values) <= 2 * _MOST_BINS:
        return np.arange(len(values))
    edges = np.linspace(0, len(values), _MOST_BINS + 1).astype(int)
    stretches = list(zip(edges, np.split(values, edges[1:-1]), strict=False))
    return np.unique([(first + part.argmin(), first + part.argmax()) for first, part in stretches])
