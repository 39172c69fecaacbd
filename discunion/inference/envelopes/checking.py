"""A Monte Carlo test of whether a pattern could have come from a model."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import ArrayLike, Floats
from discunion._parallel.replicates import replicate
from discunion.errors import InputError, named, note
from discunion.inference.curves import Curves, as_distances
from discunion.inference.envelopes.envelope import Envelope
from discunion.inference.envelopes.hypothesis import hypothesis
from discunion.inference.envelopes.ranks import LARGEST_ALPHA, rank_envelope, usable_columns
from discunion.inference.envelopes.resemblance import far_off
from discunion.inference.fitting.fit import Fit
from discunion.inference.summaries.intensities import is_map
from discunion.inference.summaries.point_curves import refuse_idle
from discunion.models.base.model import Model
from discunion.samplers.independent import independent_source


def envelope_test(
    model: Model | Fit,
    data: Any,
    summary: str | Sequence[str] | Callable[[Any], Any] | None = None,
    *,
    distances: ArrayLike | None = None,
    correction: str = "border",
    intensity: Any = None,
    bandwidth: float | None = None,
    n_simulations: int = 499,
    alpha: float = 0.05,
    rng: Any = None,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> Envelope:
    """Test a model by ranking the data's summary curves among those of its simulations.

    This is the global rank envelope test with extreme rank lengths. All curves and distances make
    one test, which rejects exactly when the data leave the envelope somewhere.

    Parameters
    ----------
    model : Model or Fit
        Its window is that of the data. The test is conservative if the model was fitted to them.
        The simulations keep a fit's border points, or the components that it conditioned on.
    data : Points, Discs, Segments or BinaryImage
        For an image, the simulations have a margin, and are drawn on its own pixels and observed
        mask. They and the image are smoothed as they were for a fit.
    summary : str, sequence of str, or callable, optional
        Names of `summary_curves` and of `dilation_curves` in the window, or a function from a
        pattern to `Curves`, an array or a number. The default is F, G and L for points, with L by
        type if they have types, and G[ends] for segments; fraction, perimeter and euler for discs;
        and for an image those three and covariance.
    distances : array_like, shape (m,), optional
        For named curves; by default they suit the model. For a function that returns
        an array, where its values belong; by default 0, 1, 2, …
    correction, bandwidth
        As for `summary_curves`.
    intensity : callable, Raster, Model or Fit, optional
        For Kinhom, Linhom and ginhom, of the data and of every simulation. By default, `model`.
    n_simulations : int
        No p-value is below 1/(`n_simulations` + 1). More give more power and steadier bounds.
    alpha : float
        The significance level, at most 0.5.
    rng : seed or numpy.random.Generator, optional
    n_jobs : int
        How many processes share the simulations; −1 is one for each core. The result is the same.
    progress : bool, optional
        Whether to show a progress bar. By default long runs on a terminal have one.

    Returns
    -------
    Envelope

    Warns
    -----
    InputWarning
        If a `Fit` simulates far more or fewer points than the data have, or far more or less cover.

    Notes
    -----
    F is counted on a fixed lattice of places, unless the window is convex and the patterns small.
    The lattice is the same for the data and the simulations, so the level of the test is kept.

    Examples
    --------
    >>> import discunion as du
    >>> window = du.Rectangle(0, 0, 1, 1)
    >>> data = du.sample_exact(du.Strauss(window, beta=200, gamma=0, distance=0.05), rng=1)
    >>> du.envelope_test(du.Poisson(window, len(data)), data, "G", rng=2).rejected
    True
    """
    n_simulations, alpha = _checked_level(n_simulations, alpha)
    null, generator = hypothesis(model, data), _checks.generator(rng)
    if distances is not None:
        distances = as_distances(distances, signed=null.takes_negative_distances)
    terms = None if callable(summary) else null.terms(summary)
    settings = _checked_settings(terms, correction, intensity, bandwidth)
    source = independent_source(null.law, generator, progress=progress)
    draw = partial(null.draw, source)
    if callable(summary):
        summarise: Callable[[Any], Curves] = partial(_as_curves, summary, distances)
    else:
        summarise = null.summariser(terms, distances, partial(draw, generator), **settings)

    observed = summarise(null.data)
    task = partial(_simulated, null.sizes, draw, summarise, observed)
    results = replicate(task, n_simulations, generator, n_jobs, "simulation", progress)
    rows, sizes = zip(*results, strict=True)
    mismatch, fitted = far_off(null.sizes(null.data), sizes), isinstance(model, Fit)
    if mismatch and fitted:
        message = (
            f"the fitted model is far off: {mismatch}. Do not rely on its estimates. The data may "
            "have a trend that it lacks, or an interaction too strong for this method; "
            "try another method or model"
        )
        note(message, stacklevel=2)
    curves = np.array([_joined(observed), *rows])
    if np.isnan(curves[0, usable_columns(curves)]).all():
        raise InputError(
            "there is nothing to test: at every distance the summary is undefined, "
            "for the data or for at least half of the simulations"
            + (f"; {mismatch}" if mismatch else "")
        )
    band = rank_envelope(curves, alpha)
    return Envelope(observed, band, alpha, n_simulations, source.method, fitted, mismatch)


def _checked_level(n_simulations: Any, alpha: Any) -> tuple[int, float]:
    n_simulations = _checks.count("n_simulations", n_simulations, minimum=1)
    _checks.within_size_limit(n_simulations, "simulations")
    if not 0 < _checks.number("alpha", alpha) <= LARGEST_ALPHA:
        raise InputError(f"alpha must be above 0 and at most {LARGEST_ALPHA}, not {alpha!r}")
    if 1 / (n_simulations + 1) > alpha:
        raise InputError(
            f"{n_simulations} simulations can never reject at alpha = {alpha:g}; "
            f"{named('n_simulations')} must be at least {np.ceil(1 / alpha) - 1:.0f}"
        )
    return n_simulations, float(alpha)


def _checked_settings(
    terms: Any, correction: Any, intensity: Any, bandwidth: Any
) -> dict[str, Any]:
    """Only the named curves of a pattern, whose `terms` are a dict, take any."""
    if intensity is not None and not is_map(intensity):
        raise InputError(
            f"{named('intensity')} must be a function of x and y, a Raster, a model or a fit, "
            "since the simulations have other points than the data"
        )
    settings = {"correction": correction, "intensity": intensity, "bandwidth": bandwidth}
    functions = [term.function for term in terms.values()] if isinstance(terms, dict) else []
    refuse_idle(functions, **settings)
    return settings if functions else {}


def _as_curves(summary: Callable[[Any], Any], distances: Floats | None, pattern: Any) -> Curves:
    result = summary(pattern)
    if isinstance(result, Curves):
        if distances is not None and not np.array_equal(distances, result.distance):
            raise InputError("summary returns Curves at other distances; leave distances out")
        return result
    if result is None:
        raise InputError("summary returned None; it must return Curves, an array or a number")
    values = np.atleast_1d(_checks.float_array("the result of summary", result))
    if values.ndim != 1 or len(values) == 0:
        raise InputError(f"summary must return an array of shape (m,), not {values.shape}")
    if distances is not None and len(distances) != len(values):
        raise InputError(f"summary returns {len(values)} values for {len(distances)} distances")
    return Curves(np.arange(len(values)) if distances is None else distances, {"summary": values})


def _simulated(
    sizes: Callable[[Any], dict[str, float]],
    draw: Callable[[np.random.Generator], Any],
    summarise: Callable[[Any], Curves],
    observed: Curves,
    rng: np.random.Generator,
) -> tuple[Floats, dict[str, float]]:
    pattern = draw(rng)
    curves = summarise(pattern)
    if list(curves) != list(observed) or not np.array_equal(curves.distance, observed.distance):
        raise InputError(
            "summary must return the same curves at the same distances for every pattern; "
            "give it fixed distances"
        )
    return _joined(curves), sizes(pattern)


def _joined(curves: Curves) -> Floats:
    return np.concatenate([curves[name] for name in curves], dtype=float)
