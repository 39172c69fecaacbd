"""What the decoders have in common: the picture that they return, and the choice of a page."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discunion._checks import Booleans
from discunion.errors import InputError, named

INVERTED_PALETTE = np.repeat(np.arange(255, -1, -1), 3).reshape(-1, 3)


class Scale(NamedTuple):
    """What a file says of the size of its pixels. `origin` is its top left corner on a map."""

    width: float
    height: float
    unit: str | None = None
    origin: tuple[float, float] | None = None


@dataclass
class Picture:
    """The pixels of a file, top row first, and what else the file states."""

    values: NDArray[Any]  # (rows, columns), or (rows, columns, 3) for colours in 8 bits
    indices: NDArray[Any] | None = None  # into the palette that gave `values`
    known: Booleans | None = None  # False where a pixel is transparent or has no data
    has_transparency: bool = False
    is_shaded: bool = False  # the values are seen as shades, so that the highest is white
    is_inverted: bool = False  # ImageJ's way: the highest is seen as black
    is_lossy: bool = False
    description: str = ""
    scale: Scale | None = None
    dots_per_inch: tuple[float, float] | None = None
    crs: Any = None
    factor: float = 1.0  # a quantity is its packed value times this, plus the offset
    offset: float = 0.0
    map_fault: str | None = None  # why the file's place on a map cannot be used

    def paint(self, palette: NDArray[Any]) -> None:
        """Replace indices by their colours, but for ImageJ's, where they are the data."""
        self.is_inverted = np.array_equal(palette, INVERTED_PALETTE)
        if self.is_inverted:
            return
        colours = np.zeros((max(len(palette), int(self.values.max()) + 1), 3), np.uint8)
        colours[: len(palette)] = palette
        is_grey = (colours == colours[:, :1]).all()
        self.indices, self.values = (
            self.values,
            (colours[:, 0] if is_grey else colours)[self.values],
        )


def page_index(page: int | None, n_pages: int, noun: str = "pages", keyword: str = "page") -> int:
    """The index of a `page` that counts from 1, or from -1 for the last."""
    if page is None and n_pages > 1:
        raise InputError(f"it is a stack of {n_pages:,} {noun}; choose one with {named(keyword)}")
    if abs(page or 1) > n_pages:
        raise InputError(f"{named(keyword)} is {page}, but it has only {n_pages:,}")
    return range(n_pages)[0 if page is None else page - (page > 0)]
