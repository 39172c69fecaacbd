"""The figure that shows whether a model fits."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from discunion.cli.figures import draw_pattern, entitle, save
from discunion.inference.envelopes.envelope import Envelope
from discunion.inference.envelopes.hypothesis import Hypothesis
from discunion.inference.envelopes.image_hypothesis import ImageHypothesis
from discunion.inference.fitting.fit import Fit
from discunion.models.base.conditional import Conditional, GivenMargin
from discunion.patterns.binary_image import BinaryImage
from discunion.plot.canvas import ACCENT
from discunion.plot.union import plot_union
from discunion.samplers.independent import independent_source

_WIDTH, _PANEL_HEIGHT, _PANELS_IN_A_ROW = 13, 3.3, 3
_CHARACTERS_IN_A_LINE = 130
_MOST_IMAGES = 4


def save_diagnostics(fit: Fit, envelope: Envelope, data: Any, seed: int, path: str) -> None:
    """Save the data and a pattern of the fitted model, above the envelopes and any profile."""
    n_curves = len(list(envelope.observed))
    n_panels = n_curves + (fit.profile is not None)
    columns = 4 if n_panels in (4, 7, 8) else min(n_panels, _PANELS_IN_A_ROW)
    rows = math.ceil(n_panels / columns)
    from_image = isinstance(data, BinaryImage)
    xmin, ymin, xmax, ymax = (data if from_image else fit.model.reference).window.bounds
    tallness = (ymax - ymin) / (xmax - xmin)
    n_pictures = min(max(round(3 * tallness), 2), _MOST_IMAGES) if from_image else 2
    heights = [min(1.7 + 12 / n_pictures * tallness, 6.6), 0.6 + rows * _PANEL_HEIGHT]
    figure = Figure(figsize=(_WIDTH, sum(heights)), layout="constrained")
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=heights)[:, 0]

    top.suptitle(_estimates(fit), parse_math=False, usetex=False)
    draw = _draw_images if from_image else _draw_patterns
    draw(fit, data, seed, top.subplots(1, n_pictures, sharex=True, sharey=True))
    is_poor = envelope.rejected or envelope.mismatch
    bottom.suptitle(_verdict(envelope), color=ACCENT if is_poor else "black")
    panels = [bottom.add_subplot(rows, columns, i + 1) for i in range(n_panels)]
    envelope.plot(panels[:n_curves])
    if fit.profile is not None:
        fit.profile.plot(panels[-1])
    save(figure, path)


def _draw_patterns(fit: Fit, data: Any, seed: int, axes: Any) -> None:
    null, rng = Hypothesis(fit, data), np.random.default_rng(seed)
    law, source = null.law, independent_source(null.law, rng)
    if isinstance(law, Conditional):  # which draws the discs that it is given itself
        draw_pattern(law.inner, law, axes[0], "The data, with the held components in grey")
        draw_pattern(source.draw(rng), law, axes[1], "From the fitted model")
    else:
        held = ", with the data's border held" if isinstance(law, GivenMargin) else ""
        draw_pattern(null.data, law, axes[0], "The data")
        draw_pattern(null.draw(source, rng), law, axes[1], f"From the fitted model{held}")


def _draw_images(fit: Any, image: BinaryImage, seed: int, axes: Any) -> None:
    null, rng = ImageHypothesis(fit, image), np.random.default_rng(seed)
    source, smoothed = independent_source(null.law, rng), ", smoothed" * bool(fit.smooth)
    for ax in axes:
        shown, title = (
            (null.data, "The data") if ax is axes[0] else (null.draw(source, rng), "Simulated")
        )
        plot_union(shown, ax=ax)
        entitle(ax, f"{title}{smoothed}, {null.sizes(shown)['cover']:.1%} covered")


def _estimates(fit: Fit) -> str:
    found = {**fit.estimates, **fit._chosen()}
    values = ", ".join(f"{name}\xa0=\xa0{value:.4g}" for name, value in found.items())
    doubt = "" if fit.converged else " (not converged)"
    text = f"{type(fit.model).__name__} by {fit.method}{doubt}: {values}"
    if fit.misfit_p_value is not None:
        p = fit.misfit_p_value  # far out in its tail, the test's law is only an extrapolation
        text += "; misfit test: p\xa0" + ("<\xa00.001" if p < 0.001 else f"=\xa0{p:.2g}")
    return textwrap.fill(text, _CHARACTERS_IN_A_LINE, max_lines=3)


def _verdict(envelope: Envelope) -> str:
    outcome = "rejected" if envelope.rejected else "not rejected"
    remark = "The test is conservative, since the model was fitted to these same data"
    if envelope.mismatch:
        remark = textwrap.fill(f"The model is far off: {envelope.mismatch}", _CHARACTERS_IN_A_LINE)
    return (
        f"Global envelope test with {envelope.n_simulations} simulations: "
        f"p = {envelope.p_value:.3g}, so the model is {outcome} at the {envelope.alpha:.0%} level\n"
        + remark
    )
