"""What the decoders have in common: the picture that they return, and the choice of a page."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discunion._checks import Booleans
from discunion.errors import InputError, named, note

INVERTED_PALETTE = np.repeat(np.arange(255, -1, -1), 3).reshape(-1, 3)
TRANSPOSED = (5, 6, 7, 8)  # the orientations, as Exif numbers them, that swap rows and columns
_RIGHT_TO_LEFT, _BOTTOM_UP = (2, 3, 6, 7), (3, 4, 7, 8)


class Scale(NamedTuple):
    """What a file says of the size of its pixels. `origin` is its top left corner on a map."""

    width: float
    height: float
    unit: str | None = None
    origin: tuple[float, float] | None = None


@dataclass
class Picture:
    """The pixels of a file, and what else it states.

    A decoder gives the numbers and the rows as they are stored. `interpret` then applies what the
    file and those beside it say of them, in the same way for every format.
    """

    values: NDArray[Any]  # (rows, columns), or (rows, columns, 3) for colours
    known: Booleans | None = None  # False where a pixel is transparent or has no data
    codes: NDArray[Any] | None = None  # the stored numbers, if `values` have replaced them
    band: int = 0  # from 0, in the page that was read
    no_data: float | None = None
    palette: NDArray[Any] | None = None  # the colour of each stored number, in 8 bits
    calibration: list[float] = field(default_factory=list)  # c0 + c1·stored + … is the value
    orientation: int = 1
    white: int | None = None  # the value that is seen as white, if the values are shades
    is_inverted: bool = False  # ImageJ's way: that value is seen as black
    has_transparency: bool = False
    is_lossy: bool = False
    description: str = ""
    scale: Scale | None = None
    scale_doubt: str | None = None  # what to note if that scale is used
    dots_per_inch: tuple[float, float] | None = None
    crs: Any = None
    map_fault: str | None = None  # why the file's place on a map cannot be used, and what to do

    def take_alpha(self, alpha: NDArray[Any]) -> None:
        """The pixels that are more than half opaque are the known ones."""
        self.known, self.has_transparency = alpha > alpha.max() / 2, True

    def take_resolution(self, across: float, down: float, is_per_inch: bool) -> None:
        """Most programs state some resolution for print, which gives only the pixels' shape."""
        if 0 < across < np.inf and 0 < down < np.inf:
            self.scale = Scale(1.0, across / down, "pixel")
            self.dots_per_inch = (across, down) if is_per_inch and across > 1 else None

    def interpret(self) -> None:
        """Mark the pixels without data, replace codes by what they mean, and turn it upright."""
        if self.values.dtype.kind not in "biuf":
            raise InputError(f"its pixels must be real numbers, not {self.values.dtype}")
        if self.no_data is not None:
            known: Any = ~_is_no_data(self.values, self.no_data)
            known = known.any(axis=2) if known.ndim == 3 else known
            self.known = known if self.known is None else known & self.known
        if self.values.ndim == 3:
            self.values, self.white = self.values >> 8 * (self.values.itemsize - 1), 255
            self.values = _without_idle_colours(self.values.astype(np.uint8, copy=False))
        elif self.calibration not in ([], [0, 1]):
            self.codes, self.white = self.values, None
            with np.errstate(all="ignore"):  # the mark for no data may overflow
                self.values = np.polyval(self.calibration[::-1], self.values.astype(float))
        elif self.palette is not None:
            self._paint(self.palette)
        self._turn()

    def _paint(self, palette: NDArray[Any]) -> None:
        """Replace indices by their colours, but for ImageJ's, where they are the data."""
        self.white, self.is_inverted = 255, np.array_equal(palette, INVERTED_PALETTE)
        if self.is_inverted:
            return
        self.codes = self.values.view(np.uint8) if self.values.dtype == bool else self.values
        colours = np.zeros((max(len(palette), int(self.codes.max()) + 1), 3), np.uint8)
        colours[: len(palette)] = palette
        is_coloured = np.ptp(colours, axis=1) > 0
        self.values = (colours if is_coloured[self.codes].any() else colours[:, 0])[self.codes]

    def _turn(self) -> None:
        rows = slice(None, None, -1 if self.orientation in _BOTTOM_UP else 1)
        columns = slice(None, None, -1 if self.orientation in _RIGHT_TO_LEFT else 1)
        is_transposed = self.orientation in TRANSPOSED
        for name in "values", "codes", "known":
            if (array := getattr(self, name)) is not None:
                setattr(self, name, array.swapaxes(0, int(is_transposed))[rows, columns])
        if is_transposed and self.scale:
            width, height, unit, _ = self.scale
            per = height if unit == "pixel" else 1
            self.scale = Scale(height / per, width / per, unit)
            self.dots_per_inch = self.dots_per_inch and self.dots_per_inch[::-1]


def _is_no_data(values: NDArray[Any], mark: float) -> Booleans:
    if values.dtype.kind == "f" and abs(mark) > 1e30:
        # The lowest float, a common mark, is often written to fewer digits in one of the places.
        with np.errstate(all="ignore"):
            return np.isclose(values, np.float64(mark), rtol=1e-5, atol=0)
    with np.errstate(over="ignore"):
        return values == mark


def _without_idle_colours(values: NDArray[Any]) -> NDArray[Any]:
    """Colours along the last axis, or shades if all of them are grey."""
    is_grey = all(np.array_equal(values[..., 0], values[..., i]) for i in (1, 2))
    return np.ascontiguousarray(values[..., 0]) if is_grey else values


def damaged(kind: str, cause: object) -> InputError:
    """The error for a file that breaks the rules of its format."""
    return InputError(f"this {kind} file is damaged or cut short: {cause}")


def page_index(page: int | None, n_pages: int, noun: str = "pages", keyword: str = "page") -> int:
    """The index of a `page` that counts from 1, or from -1 for the last."""
    if page is None and n_pages > 1:
        raise InputError(f"it is a stack of {n_pages:,} {noun}; choose one with {named(keyword)}")
    if abs(page or 1) > n_pages:
        raise InputError(f"{named(keyword)} is {page}, but it has only {n_pages:,}")
    return range(n_pages)[0 if page is None else page - (page > 0)]


def channel_index(
    page: int | None, n_channels: int, keyword: str, are_bands: bool = False
) -> int | None:
    """The channel that `page` picks of a file with one picture in colour. None is all of them.

    Unless its channels `are_bands`, as those of a map are, page 1 is the picture as a whole.
    """
    are_bands = are_bands or keyword == "band"
    if page is None or (abs(page) == 1 and not are_bands):
        return None
    index = page_index(page, n_channels, keyword=keyword)
    if not are_bands:
        note(f"{named(f'page={page}')} took channel {index + 1} alone; page 1 is all the colours")
    return index
