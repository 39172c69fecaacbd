"""Splitting the pixels of a picture into covered and not, and saying how."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discunion._checks import Booleans
from discunion.errors import InputError, named, note
from discunion.io.images.levels import are_labels, histogram, is_black_and_white, otsu
from discunion.io.images.picture import Picture

_MID_GREY = 127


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
    values, known = _without_idle_colours(picture.values), _known(picture)
    if values.dtype.kind not in "biuf":
        raise InputError(f"its pixels must be real numbers, not {values.dtype}")
    if values.dtype == bool:
        values = values.view(np.uint8)
    grey, codes = (_lightness(values), _codes(values)) if values.ndim == 3 else (values, values)
    seen = codes if known is None else codes[known]
    low, high = seen.min(), seen.max()
    if threshold is not None and not (low == high and picture.has_transparency):
        phases = _cut(grey, known, threshold)
    elif low == high:
        if known is not None and not is_ours and (picture.has_transparency or high != 0):
            return _shapes_on_nothing(picture, known, high)
        phases = _uniform(picture, codes, is_ours)
    elif np.count_nonzero(seen == low) + np.count_nonzero(seen == high) == seen.size:
        phases = _two_values(picture, codes, low, high, values.ndim == 3)
    else:
        phases = _many_values(picture, grey, codes, known)
    return phases._replace(observed=known)


def _without_idle_colours(values: NDArray[Any]) -> NDArray[Any]:
    if values.ndim == 3 and all(np.array_equal(values[..., 0], values[..., i]) for i in (1, 2)):
        return np.ascontiguousarray(values[..., 0])
    return values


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


def _cut(grey: NDArray[Any], known: Booleans | None, threshold: float | str) -> Phases:
    seen = grey if known is None else grey[known]
    level = otsu(*histogram(seen)) if isinstance(threshold, str) else threshold
    if not seen.min() <= level < seen.max():
        note(
            f"the {named('threshold')} {level:g} leaves all pixels on one side, since the values "
            f"run from {seen.min():g} to {seen.max():g}"
        )
    with np.errstate(over="ignore"):
        return Phases(grey > level, f"values above {level:g}", f"values up to {level:g}")


def _shapes_on_nothing(picture: Picture, known: Booleans, value: Any) -> Phases:
    if picture.has_transparency:
        return Phases(known, "the opaque pixels", "the transparent pixels")
    note(
        f"every pixel with data has the value {value:g}, so those without were taken as the "
        "background, and not as unobserved"
    )
    return Phases(known, f"the value {value:g}", "the pixels without data")


def _uniform(picture: Picture, codes: NDArray[Any], is_ours: bool) -> Phases:
    if picture.indices is not None and np.ptp(picture.indices) and not is_ours:
        return Phases(picture.indices > 0, "palette indices above 0", "the palette index 0")
    if not is_ours:
        note("all its pixels are alike, so it is either empty or wholly covered")
    names = ("white", "black") if picture.is_shaded else ("values above 0", "values up to 0")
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
    if picture.is_shaded and low == 0 and high in (255, 65535):
        names = ["white", "black"]
        if picture.is_inverted:
            names = [f"black ({high} in an inverted palette)", "white (0 in an inverted palette)"]
    return Phases(codes == high, names[0], names[1])


def _many_values(
    picture: Picture, grey: NDArray[Any], codes: NDArray[Any], known: Booleans | None
) -> Phases:
    for labels in () if picture.is_lossy else (codes, picture.indices):
        if labels is not None and are_labels(
            labels if known is None else np.where(known, labels, 0)
        ):
            return Phases(labels != 0, "the labelled objects", "the background of the labels")
    levels, counts = histogram(grey if known is None else grey[known])
    if grey.dtype == np.uint8 and is_black_and_white(levels, counts):
        if not picture.is_lossy:
            share = counts[(levels > 0) & (levels < 255)].sum() / counts.sum()
            note(
                f"{100 * share:.2g}% of the pixels are grey, and went to the nearer of black and "
                f"white; {named(f'threshold={_MID_GREY}')} confirms that"
            )
        names = ("black", "white") if picture.is_inverted else ("white", "black")
        return Phases(grey > _MID_GREY, *names)
    raise InputError(
        f"it is not a mask of two values, but has shades from {levels[0]:g} to {levels[-1]:g}; "
        f"give the {named('threshold')} above which a pixel is covered, as a number or as otsu "
        "(0 if all but 0 are objects)"
    )
