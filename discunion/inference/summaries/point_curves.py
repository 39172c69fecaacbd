"""The classical summary functions of a point pattern."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import ArrayLike, Floats
from discunion.errors import InputError
from discunion.geometry.reprojection import window_for
from discunion.inference.curves import Curves, as_distances
from discunion.inference.summaries.border_method import FUNCTIONS, Estimates
from discunion.inference.summaries.dilation import as_discs_or_points
from discunion.inference.summaries.erosion import Erosions, inradius
from discunion.inference.summaries.image_curves import image_summaries
from discunion.inference.summaries.named_parts import Term, parse_names, parts_of, refuse_outside
from discunion.patterns.binary_image import BinaryImage, refuse_window
from discunion.patterns.frames import is_frame
from discunion.patterns.points import Points, as_points
from discunion.patterns.segments import Segments
from discunion.windows import Window, WindowLike

# The mean number of points within the largest default distance. F and G are then nearly 1, and J
# turns to noise before that.
_POINTS_IN_REACH = {"F": 5, "G": 5, "J": 3, "K": 20, "L": 20}
_POINTS_IN_REACH_OF_DILATION = 2
_N_STEPS, _N_STEPS_OF_DILATION = 40, 10
_LARGEST_F_FOR_J = 0.95  # beyond it J can reach thousands, and flatten its own plot


def summary_curves(
    pattern: Any,
    distances: ArrayLike | None = None,
    window: WindowLike = _checks.REQUIRED,
    *,
    names: str | Sequence[str] = FUNCTIONS,
) -> Curves:
    """Estimate the summary functions F, G, J, K and L, with the border correction.

    F(r) is the share of the window within r of a point, and G(r) that of the points within r of
    another. J = (1 − G)/(1 − F). K(r) is the mean number of other points within r of a point, over
    the intensity, and L = √(K/π). Only places and points at least r from the edge are looked from.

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
    window : Rectangle, Torus, or shapely polygon or multipolygon
        Required, except for an image. A torus needs no correction.
    names : str or sequence of str
        The functions wanted. With types, "K[on]" is for the points of type "on" alone, and
        "K[on,off]" looks from those to the type "off". "G[ends]" is for the ends of segments.
        For an image the default is its two, and those of `dilation_curves` may be named too.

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
    """
    if isinstance(pattern, BinaryImage):
        refuse_window(window)
        return image_summaries(pattern, distances, None if names is FUNCTIONS else names)
    if window is _checks.REQUIRED:
        raise InputError("window must be given, as in summary_curves(pattern, window=window)")
    pattern, window = _as_pattern(pattern), window_for(pattern, window)
    if isinstance(pattern, Points):
        refuse_outside(pattern, window)
    parts = parts_of(pattern, window)
    terms = parse_names(names, [label for label in parts if label is not None])
    if distances is not None:
        return point_curves(parts, terms, Erosions(window, as_distances(distances)))
    erosions = Erosions(window, default_distances(terms, len(parts[None]), window))
    return point_curves(parts, terms, erosions, _LARGEST_F_FOR_J)


def point_curves(
    parts: Mapping[str | None, Floats],
    terms: Mapping[str, Term],
    erosions: Erosions,
    largest_f_for_j: float = 1.0,
) -> Curves:
    """The curve of each term. A part that is missing has no points."""
    values, reference, shared, nothing = {}, {}, {}, np.empty((0, 2))
    for name, (function, *labels) in terms.items():
        if (key := tuple(labels)) not in shared:
            shared[key] = Estimates(erosions, *(parts.get(label, nothing) for label in labels))
        values[name], reference[name] = shared[key].curve(function), shared[key].reference(function)
        if function == "J":
            values[name][shared[key].curve("F") > largest_f_for_j] = np.nan
    return Curves(erosions.distances, values, reference)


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
