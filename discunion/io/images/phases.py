"""Splitting the pixels of a picture into covered and not, and saying how."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discunion._checks import Booleans, Floats, Integers
from discunion.errors import InputError, named, note
from discunion.io.images.picture import Picture

_BINS = 2**16
_PIXELS_AT_ONCE = 2**22
_LABELS_TRIED = 12
_NOISE, _MOST_MID_GREY = 20, 0.1
_MOST_VALUES_LISTED = 8
_VOID = 255, 65535  # the usual marks, among classes, of what was not looked at


class Phases(NamedTuple):
    """The pixels that are `covered`, with words for them and for the others."""

    covered: Booleans
    name: str
    other_name: str
    observed: Booleans | None = None

    def inverted(self) -> "Phases":
        """With the other phase covered."""
        return Phases(~self.covered, self.other_name, self.name, self.observed)


def split(picture: Picture, threshold: float | str | None, is_ours: bool) -> Phases:
    """The higher or lighter pixels are covered. A file that `is_ours` leaves nothing to guess."""
    values, known = picture.values, _known(picture)
    if values.dtype == bool:  # as shades, so that any threshold between black and white serves
        values = values * np.uint8(255 if picture.white else 1)
    grey, codes = (_lightness(values), _codes(values)) if values.ndim == 3 else (values, values)
    seen = codes if known is None else codes[known]
    low, high = seen.min(), seen.max()
    if threshold is not None and not (low == high and picture.has_transparency):
        phases = _cut(grey, known, threshold, "lightness" if values.ndim == 3 else "values")
    elif low == high:
        if known is not None and not is_ours and (picture.has_transparency or high != 0):
            return _shapes_on_nothing(picture, known, high)
        phases = _uniform(picture, codes, is_ours)
    elif np.count_nonzero(seen == low) + np.count_nonzero(seen == high) == seen.size:
        phases = _two_values(picture, codes, low, high, values.ndim == 3)
    else:
        phases = _many_values(picture, grey, codes, known)
    return phases._replace(observed=known)


def _known(picture: Picture) -> Booleans | None:
    known = picture.known
    if picture.values.dtype.kind == "f":
        known = np.isfinite(picture.values) & (True if known is None else known)
    if known is not None and not known.any():
        raise InputError("every pixel is transparent or has no data")
    return None if known is None or known.all() else known


def _lightness(colours: NDArray[Any]) -> NDArray[Any]:
    from PIL import Image

    return np.asarray(Image.fromarray(colours).convert("L"))


def _codes(colours: NDArray[Any]) -> NDArray[Any]:
    """Each colour as the number 0xRRGGBB."""
    codes = np.zeros(colours.shape[:2], np.uint32)
    for channel in range(3):
        codes <<= 8
        codes |= colours[..., channel]
    return codes


def _cut(grey: NDArray[Any], known: Booleans | None, threshold: float | str, noun: str) -> Phases:
    seen = grey if known is None else grey[known]
    level = otsu(*histogram(seen)) if isinstance(threshold, str) else threshold
    if not seen.min() <= level < seen.max():
        note(
            f"the {named('threshold')} {level:g} leaves all pixels on one side, since the values "
            f"run from {seen.min():g} to {seen.max():g}"
        )
    with np.errstate(over="ignore"):
        return Phases(grey > level, f"{noun} above {level:g}", f"{noun} up to {level:g}")


def _shapes_on_nothing(picture: Picture, known: Booleans, value: Any) -> Phases:
    if picture.has_transparency:
        return Phases(known, "the opaque pixels", "the transparent pixels")
    note(
        f"every pixel with data has the value {value:g}, so those without were taken as the "
        "background, and not as unobserved"
    )
    return Phases(known, f"the value {value:g}", "the pixels without data")


def _uniform(picture: Picture, codes: NDArray[Any], is_ours: bool) -> Phases:
    indices = None if is_ours or picture.palette is None else picture.codes
    if indices is not None and np.ptp(indices):
        return Phases(indices > 0, "palette indices above 0", "the palette index 0")
    if not is_ours:
        note("all its pixels are alike, so it is either empty or wholly covered")
    names = ("white", "black") if picture.white else ("values above 0", "values up to 0")
    high, low = names[::-1] if picture.is_inverted else names
    return Phases(codes > 0, high, low)


def _two_values(
    picture: Picture, codes: NDArray[Any], low: Any, high: Any, is_coloured: bool
) -> Phases:
    if is_coloured:
        colours = np.array([[list(int(code).to_bytes(3)) for code in (low, high)]], np.uint8)
        dark, light = np.array([low, high])[np.argsort(_lightness(colours)[0], kind="stable")]
        names = [
            f"the {word} colour, #{c:06x}" for word, c in (("lighter", light), ("darker", dark))
        ]
        return Phases(codes == light, names[0], names[1])
    names = [f"the value {value:g}" for value in (high, low)]
    if picture.white and low == 0 and high in (picture.white, 255):
        names = ["white", "black"]
        if picture.is_inverted:
            names = [f"black ({high} in an inverted palette)", "white (0 in an inverted palette)"]
    return Phases(codes == high, names[0], names[1])


def _many_values(
    picture: Picture, grey: NDArray[Any], codes: NDArray[Any], known: Booleans | None
) -> Phases:
    for labels in () if picture.is_lossy else (codes, picture.codes):
        if labels is None:
            continue
        labels = labels if known is None else np.where(known, labels, 0)
        if are_labels(labels):
            if (top := labels.max()) in _VOID and 3 * int(labels[labels < top].max()) < top:
                note(f"its values {_listed(np.unique(labels))} were taken as labels{_if_void(top)}")
            return Phases(labels != 0, "the labelled objects", "the background of the labels")
    levels, counts = histogram(grey if known is None else grey[known])
    white, are_few = min(picture.white or 255, 255), len(levels) <= _MOST_VALUES_LISTED
    void = _if_void(levels[-1]) if are_few and levels[-1] in _VOID else ""
    if grey.dtype == np.uint8 and is_black_and_white(levels * (255 / white), counts):
        if not picture.is_lossy:
            share = counts[(levels > 0) & (levels < white)].sum() / counts.sum()
            note(
                f"it has the values {_listed(levels)}, so {100 * share:.2g}% of the pixels are "
                "grey, and went to the nearer of black and white; "
                f"{named(f'threshold={white // 2}')} confirms that{void}"
            )
        names = ("black", "white") if picture.is_inverted else ("white", "black")
        return Phases(grey > white // 2, *names)
    raise InputError(
        f"it is not a mask of two values, but has the shades {_listed(levels)}; "
        f"give the {named('threshold')} above which a pixel is covered, as a number or as otsu "
        f"(0 if all but 0 are objects){void}"
    )


def _listed(levels: NDArray[Any]) -> str:
    if len(levels) > _MOST_VALUES_LISTED:
        return f"from {levels[0]:g} to {levels[-1]:g}"
    return ", ".join(f"{level:g}" for level in levels[:-1]) + f" and {levels[-1]:g}"


def _if_void(value: float) -> str:
    return (
        f". If {value:g} marks what was not looked at, make it transparent or the value for no "
        f"data, as gdal_translate -a_nodata {value:g} does"
    )


def histogram(values: NDArray[Any]) -> tuple[Floats, Integers]:
    """The levels that occur, and how often. Too fine ones are rounded up to 65,536 steps."""
    flat, low, high = values.ravel(), float(values.min()), float(values.max())
    is_coarse = values.dtype.kind in "iu" and high - low < _BINS
    step, counts = 1.0 if is_coarse else (high - low) / (_BINS - 1) or 1.0, np.zeros(_BINS + 1, int)
    for start in range(0, flat.size, _PIXELS_AT_ONCE):
        steps = (flat[start : start + _PIXELS_AT_ONCE].astype(float) - low) / step
        counts += np.bincount(np.ceil(steps).astype(int), minlength=_BINS + 1)
    return np.minimum(low + step * np.flatnonzero(counts), high), counts[counts > 0]


def otsu(levels: Floats, counts: Integers) -> float:
    """The level after which a cut leaves the most variance between the two sides."""
    shares = counts / counts.sum()
    below, moment = np.cumsum(shares)[:-1], np.cumsum(shares * (levels - shares @ levels))[:-1]
    return float(levels[np.argmax(moment**2 / (below * (1 - below))) if len(below) else 0])


def is_black_and_white(levels: Floats, counts: Integers) -> bool:
    """Whether shades from 0 to 255 are a mask, but for noise and soft edges."""
    sides = [(levels < 128, levels <= _NOISE), (levels >= 128, levels >= 255 - _NOISE)]
    mid_grey = counts[(levels >= 64) & (levels < 192)].sum()
    return all(
        2 * counts[pure].sum() > counts[side].sum() > mid_grey / _MOST_MID_GREY
        for side, pure in sides
    )


def are_labels(values: NDArray[Any]) -> bool:
    """Whether each value but 0 marks an object: one piece, which as a rule borders on 0.

    A shade of a photograph is scattered, as is a class of a map. One of a smooth ramp is in one
    piece, but borders on other shades.
    """
    rows = values[:: max(values.size // _PIXELS_AT_ONCE, 1)]
    left, right = rows[:, :-1], rows[:, 1:]
    inside = (left != 0) & (right != 0)
    if values.min() != 0 or 2 * np.count_nonzero(inside & (left != right)) > inside.sum():
        return False
    labels = np.unique(rows[rows != 0])
    if not len(labels) or (labels % 1).any():
        return False
    tried = labels[np.unique(np.linspace(0, len(labels) - 1, _LABELS_TRIED).astype(int))]
    n_scattered = n_inland = 0
    for label in tried:
        is_whole, is_coastal = _examined(values, values == label)
        n_scattered, n_inland = n_scattered + (not is_whole), n_inland + (not is_coastal)
        if 4 * n_scattered > len(tried) or 2 * n_inland >= len(tried):
            return False
    return True


def _examined(values: NDArray[Any], chosen: Booleans) -> tuple[bool, bool]:
    """Whether the chosen pixels are one piece, and whether they border on 0."""
    from scipy import ndimage

    spans = (np.flatnonzero(chosen.any(axis=axis)) for axis in (1, 0))
    box = tuple(slice(max(span[0] - 1, 0), span[-1] + 2) for span in spans)
    chosen, is_zero = chosen[box], values[box] == 0
    is_coastal = any(
        (one[1:] & zero[:-1]).any() or (one[:-1] & zero[1:]).any()
        for one, zero in ((chosen, is_zero), (chosen.T, is_zero.T))
    )
    return ndimage.label(chosen, np.ones((3, 3)))[1] == 1, is_coastal
