"""The classical summary functions of a point pattern."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import ArrayLike, Floats
from discunion.errors import InputError, named
from discunion.geometry.reprojection import window_for
from discunion.inference.curves import Curves, as_distances
from discunion.inference.summaries.border_method import Estimates
from discunion.inference.summaries.dilation import as_discs_or_points
from discunion.inference.summaries.erosion import Erosions, inradius
from discunion.inference.summaries.image_curves import image_summaries
from discunion.inference.summaries.intensities import inverse_intensities
from discunion.inference.summaries.named_parts import (
    CLASSICAL,
    ENDS,
    FUNCTIONS,
    INHOMOGENEOUS,
    OF_PAIRS,
    Term,
    by_type,
    parse_names,
    parts_of,
    refuse_outside,
)
from discunion.inference.summaries.pairs.pair_sums import PairSettings, PairSums
from discunion.patterns.binary_image import BinaryImage, refuse_window
from discunion.patterns.points import Points, as_points
from discunion.patterns.segments import Segments
from discunion.patterns.tables.frames import is_frame
from discunion.windows import Window, WindowLike

# The mean number of points within the largest default distance. F and G are then nearly 1, and J
# turns to noise before that.
_POINTS_IN_REACH = {"F": 5, "G": 5, "J": 3} | dict.fromkeys(OF_PAIRS, 20)
_POINTS_IN_REACH_OF_DILATION = 2
_N_STEPS, _N_STEPS_OF_DILATION = 40, 10
_LARGEST_F_FOR_J = 0.95  # beyond it J can reach thousands, and flatten its own plot


def summary_curves(
    pattern: Any,
    distances: ArrayLike | None = None,
    window: WindowLike = _checks.REQUIRED,
    *,
    names: str | Sequence[str] = CLASSICAL,
    correction: str = "border",
    intensity: Any = None,
    bandwidth: float | None = None,
) -> Curves:
    """Estimate the summary functions F, G, J, K and L, or the pair correlation g.

    F(r) is the share of the window within r of a point, and G(r) that of the points within r of
    another. J = (1 − G)/(1 − F). K(r) is the mean number of other points within r of a point, over
    the intensity, and L = √(K/π). g(r) = K′(r)/2πr says how much more common pairs r apart are
    than among independent points. Kinhom, Linhom and ginhom allow for a varying `intensity`.

    An image has other functions. Its "covariance" is the chance that two places r apart are both
    covered. Its "contact" is the spherical contact distribution: the chance that an uncovered place
    is within r of the union.

    Parameters
    ----------
    pattern : Points, Discs, Segments, BinaryImage, data frame, or array of shape (n, 2) or (n, 3)
        Points must lie in the window. Discs and segments count by their centres, if these do.
    distances : array_like, shape (m,), optional
        Not negative, in any order. By default 41, from 0 to a reach that suits `names`;
        J is then left out where F is above 0.95. An image gets 21.
    window : Rectangle, Circle, Torus, or shapely polygon or multipolygon
        Required, except for an image. A torus needs no correction.
    names : str or sequence of str
        The functions wanted. With types, "K[on]" is for the points of type "on" alone, and
        "K[on,off]" looks from those to the type "off". "G[ends]" is for the ends of segments.
        For an image the default is its two, and those of `dilation_curves` may be named too.
    correction : {"border", "isotropic", "translation"}
        How K, L and g allow for neighbours beyond the edge. "border" looks only from points at
        least r from it, as F, G and J always do. The others weight the pairs, and use them all.
    intensity : callable, Raster, array_like of shape (n,), Model or Fit, optional
        A function of x and y, the values at the points, or a model whose trend is taken. Only its
        shape matters, and not its scale. With it the default `names` are Kinhom and Linhom.
    bandwidth : float, optional
        The standard deviation of the kernel that smooths g. By default 0.067/√λ, for intensity λ.

    Returns
    -------
    Curves
        NaN where the border leaves nothing, or a denominator is 0. The reference is the Poisson
        process with the pattern's intensity.

    Notes
    -----
    F is exact in a convex window. Around an inward corner the border is up to 0.031% too narrow.

    Examples
    --------
    >>> import discunion as du
    >>> points = [(4, 5), (6, 5), (5, 0.5)]
    >>> curves = du.summary_curves(points, [1, 2, 6], du.Rectangle(0, 0, 10, 10))
    >>> curves["G"]
    array([ 0.,  1., nan])
    >>> curves["F"].round(4)
    array([0.1078, 0.5868,    nan])
    >>> window = du.Rectangle(0, 0, 10, 10)
    >>> du.summary_curves(points, [3], window, names="K", correction="translation")["K"].round(2)
    array([41.67])
    """
    if isinstance(pattern, BinaryImage):
        refuse_window(window)
        refuse_idle([], correction, intensity, bandwidth)
        return image_summaries(pattern, distances, None if names is CLASSICAL else names)
    pattern, window = pattern_in_window(pattern, window, "summary_curves")
    parts = parts_of(pattern, window)
    if intensity is not None and names is CLASSICAL:
        names = "Kinhom", "Linhom"
    terms = parse_names(names, [label for label in parts if label is not None])
    largest_f_for_j = _LARGEST_F_FOR_J if distances is None else 1.0
    if distances is None:
        distances = default_distances(terms, len(parts[None]), window)
    erosions = Erosions(window, as_distances(distances))
    return PointSummary(terms, erosions, correction, intensity, bandwidth)(pattern, largest_f_for_j)


class PointSummary:
    """A function from a pattern to the curves of some terms. It keeps its work on the window."""

    def __init__(
        self,
        terms: Mapping[str, Term],
        erosions: Erosions,
        correction: str,
        intensity: Any,
        bandwidth: float | None,
    ) -> None:
        self._terms, self._erosions, self._intensity = terms, erosions, intensity
        self._settings = PairSettings(erosions, correction, bandwidth)
        refuse_idle([term.function for term in terms.values()], correction, intensity, bandwidth)
        for name, term in terms.items():
            if term.function in INHOMOGENEOUS and intensity is None:
                raise InputError(
                    f"{name} needs an {named('intensity')}: a function of x and y, a Raster such "
                    "as that of kernel_intensity, the values at the points, or a fit with a trend"
                )

    def __call__(self, pattern: Any, largest_f_for_j: float = 1.0) -> Curves:
        """The curve of each term. A part that is missing has no points."""
        window, nothing = self._erosions.window, np.empty((0, 2))
        parts, weights = parts_of(pattern, window), self._weights(pattern)

        @cache
        def estimates(*labels: str | None) -> Estimates:
            return Estimates(self._erosions, *(parts.get(label, nothing) for label in labels))

        @cache
        def sums(is_weighted: bool, source: str | None, target: str | None) -> PairSums:
            both = weights.get(source, nothing[:, 0]), weights.get(target, nothing[:, 0])
            return PairSums(
                self._settings, estimates(source, target), both if is_weighted else None
            )

        values, reference = {}, {}
        for name, (function, *labels) in self._terms.items():
            found, letter = estimates(*labels), function[0]
            if function in OF_PAIRS:
                pairs = sums(function in INHOMOGENEOUS, *labels)
                curve = pairs.correlation if letter == "g" else pairs.ripley
                values[name] = np.sqrt(curve / np.pi) if letter == "L" else curve
            else:
                values[name] = found.curve(function)
            if function == "J":
                values[name][found.curve("F") > largest_f_for_j] = np.nan
            reference[name] = self._of_poisson(letter, len(found.targets) / window.area)
        return Curves(self._erosions.distances, values, reference)

    def _weights(self, pattern: Any) -> dict[str | None, Floats]:
        if self._intensity is None:
            return {}
        for name, (function, *labels) in self._terms.items():
            if function in INHOMOGENEOUS and isinstance(pattern, Segments) and ENDS in labels:
                raise InputError(f"there is no {name}, since an intensity is that of the centres")
        window = self._erosions.window
        return by_type(pattern, window, inverse_intensities(self._intensity, pattern, window))

    def _of_poisson(self, letter: str, intensity: float) -> Floats:
        areas = self._erosions.disc_areas
        if letter in "FG":
            return -np.expm1(-intensity * areas)
        return {"K": areas, "L": np.sqrt(areas / np.pi)}.get(letter, np.ones(len(areas)))


def refuse_idle(functions: Sequence[str], correction: Any, intensity: Any, bandwidth: Any) -> None:
    """Refuse a setting that none of the `functions` would use."""
    settings = {
        "correction": (not isinstance(correction, str) or correction != "border", OF_PAIRS),
        "intensity": (intensity is not None, INHOMOGENEOUS),
        "bandwidth": (bandwidth is not None, ("g", "ginhom")),
    }
    for name, (is_given, users) in settings.items():
        if is_given and set(users).isdisjoint(functions):
            raise InputError(
                f"{named(name)} serves only the curves {', '.join(users)} of a pattern, "
                "and none of them is asked for"
            )


def pattern_in_window(pattern: Any, window: WindowLike, caller: str) -> tuple[Any, Window]:
    """The checked arguments of a public function."""
    if window is _checks.REQUIRED:
        raise InputError(f"window must be given, as in {caller}(pattern, window=window)")
    pattern, window = _as_pattern(pattern), window_for(pattern, window)
    if isinstance(pattern, Points):
        refuse_outside(pattern, window)
    return pattern, window


def default_distances(terms: Mapping[str, Term], n_points: float, window: Window) -> Floats:
    """Equal steps from 0 to where the terms have little more to tell, or the border is too wide."""
    functions = {term.function for term in terms.values()}
    in_reach = max(_POINTS_IN_REACH.get(each, _POINTS_IN_REACH_OF_DILATION) for each in functions)
    reach = math.sqrt(in_reach * window.area / (math.pi * max(n_points, 1)))
    rounded = float(f"{min(reach, inradius(window) / 2):.2g}")
    n_steps = _N_STEPS_OF_DILATION if functions.isdisjoint(FUNCTIONS) else _N_STEPS
    return as_distances(np.linspace(0, rounded, n_steps + 1))


def _as_pattern(pattern: Any) -> Any:
    if isinstance(pattern, Points | Segments):
        return pattern
    discs = as_discs_or_points(pattern)
    if discs.radii.any():
        return discs
    return as_points(pattern if is_frame(pattern) else discs.centers)
