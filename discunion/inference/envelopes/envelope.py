"""The result of an envelope test."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from discunion import _notebook
from discunion._checks import Booleans, Columns, Floats
from discunion.inference.curves import Curves, as_drawn, notebook_panels, panels_for, plain_legend
from discunion.inference.envelopes.ranks import Band
from discunion.patterns.tabular import framed_by_table

_SOURCES = {"exact": "exact draws", "chain": "well-separated chain states"}
_MOST_STRETCHES = 3  # that are spelt out for each curve and side


@framed_by_table
class Envelope:
    """The outcome of `envelope_test`. Printing it says where the data leave the envelope.

    Attributes
    ----------
    p_value : float
    alpha : float
    rejected : bool
        Whether `p_value` is at most `alpha`, which is whether the data are anywhere `outside`.
    observed, lower, median, upper : Curves
        The data's curves, and the envelope. That is NaN where half of all curves or more are.
    outside : dict of str to ndarray of bool
        Where each observed curve is strictly beyond a bound.
    n_simulations : int
    source : str
        "exact" for exact draws, or "chain" for well-separated states of a Markov chain.
    fitted : bool
        Whether the model came as a `Fit`. The test is conservative on the data that were fitted.
    mismatch : str or None
        Says so if the number of points in the simulations, or their cover, is far from the data's.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Poisson(du.Rectangle(0, 0, 1, 1), intensity=50)
    >>> lattice = [((i + 0.5) / 7, (j + 0.5) / 7) for i in range(7) for j in range(7)]
    >>> print(du.envelope_test(model, lattice, "G", distances=[0.1], n_simulations=99, rng=1))
    Global envelope test of G, with 99 exact draws
    p = 0.02: the model is rejected at the 5% level
    G is too low at 0.1
    """

    mismatch: str | None = None

    def __init__(
        self,
        observed: Curves,
        band: Band,
        alpha: float,
        n_simulations: int,
        source: str,
        fitted: bool,
        mismatch: str | None = None,
    ) -> None:
        self.mismatch = mismatch
        self.p_value, self.alpha, self.rejected = band.p_value, alpha, band.p_value <= alpha
        self.n_simulations, self.source, self.fitted = n_simulations, source, fitted
        self.observed, distance = observed, observed.distance
        self.lower, self.median, self.upper = (
            Curves(distance, dict(zip(observed, row.reshape(-1, len(distance)), strict=True)))
            for row in (band.lower, band.median, band.upper)
        )
        self.outside: dict[str, Booleans] = {
            name: np.logical_or(*self._sides(name).values()) for name in observed
        }

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: curve, distance, observed, lower, median and upper."""
        names, distance = list(self.observed), self.observed.distance
        columns = {"curve": np.repeat(names, len(distance))}
        columns["distance"] = np.tile(distance, len(names))
        for field in ("observed", "lower", "median", "upper"):
            columns[field] = np.concatenate([getattr(self, field)[name] for name in names])
        return columns

    def plot(self, ax: Any = None, *, names: str | Sequence[str] | None = None) -> Any:
        """Draw each curve in its envelope, with red dots where it is outside.

        The arguments and the result are those of `Curves.plot`.
        """
        names, axes = panels_for(self.observed, ax, names)
        shared = len(axes) < len(names)
        for name, panel in zip(names, np.resize(axes, len(names)), strict=True):
            self._draw(panel, name, shared)
        title = f"{100 * (1 - self.alpha):g}% envelope, p = {self.p_value:.3g}"
        plain_legend(axes[0], title=title, fontsize="small", title_fontsize="small")
        return axes[0] if len(axes) == 1 else axes

    def __str__(self) -> str:
        verdict = "rejected" if self.rejected else "not rejected"
        lines = [
            f"Global envelope test of {', '.join(self.observed)}, "
            f"with {self.n_simulations} {_SOURCES[self.source]}",
            f"p = {self.p_value:.3g}: the model is {verdict} at the {100 * self.alpha:g}% level",
        ]
        if self.mismatch:
            lines.append(f"The model is far off: {self.mismatch}")
        for name in self.observed:
            for side, beyond in self._sides(name).items():
                if beyond.any():
                    lines.append(
                        f"{name} is {side} at {_stretches(self.observed.distance, beyond)}"
                    )
        if self.fitted:
            lines.append("The test is conservative if the model was fitted to these same data.")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Envelope: {', '.join(self.observed)} with p = {self.p_value:.3g}>"

    def _repr_html_(self) -> str:
        heading, *lines = str(self).splitlines()
        panels = notebook_panels(self.observed, self.plot)
        return _notebook.page(heading, _notebook.text(*lines), panels)

    def _sides(self, name: str) -> dict[str, Booleans]:
        values = self.observed[name]
        return {"too low": values < self.lower[name], "too high": values > self.upper[name]}

    def _draw(self, ax: Any, name: str, shared: bool) -> None:
        order = np.argsort(self.observed.distance)
        distance, outside = self.observed.distance[order], self.outside[name][order]
        label, baseline = as_drawn(name, distance)
        observed, lower, median, upper = (
            curves[name][order] - baseline
            for curves in (self.observed, self.lower, self.median, self.upper)
        )
        lone = len(order) == 1  # a band of no width would not show
        (line,) = ax.plot(distance, observed, marker="o" * lone, label=label if shared else "data")
        color = line.get_color() if shared else "0.35"
        ax.fill_between(distance, lower, upper, color=color, alpha=0.25, linewidth=12 * lone)
        ax.plot(distance, median, "--", color=color, linewidth=1, label=None if shared else "model")
        ax.plot(distance[outside], observed[outside], "o", color="red", markersize=3)
        ax.set_xlabel("distance")
        if not shared:
            ax.set_ylabel(label, parse_math=False, usetex=False)


def _stretches(distance: Floats, chosen: Booleans) -> str:
    order = np.argsort(distance)
    steps = np.flatnonzero(np.diff(chosen[order], prepend=False, append=False))
    ends = zip(distance[order[steps[::2]]], distance[order[steps[1::2] - 1]], strict=True)
    texts = [f"{low:.3g}" if low == high else f"{low:.3g} to {high:.3g}" for low, high in ends]
    return ", ".join(texts[:_MOST_STRETCHES]) + ", …" * (len(texts) > _MOST_STRETCHES)
