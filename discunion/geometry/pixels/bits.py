"""Images with 64 pixels in each word, so that numpy shifts, combines and counts them together.

Bit j of word w in a row is the pixel in column 64·w + j. The last word may have spare bits.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from discunion._checks import Booleans

Bits: TypeAlias = NDArray[np.uint64]

_WORD = 64
_ROUNDING = 1 + 1e-9  # so that a distance of a whole number of pixels reaches them


def packed(mask: Booleans) -> Bits:
    """`mask` as bits. The spare ones are 0."""
    rows, columns = mask.shape
    octets = np.zeros((rows, 8 * -(-columns // _WORD)), np.uint8)
    octets[:, : -(-columns // 8)] = np.packbits(mask, axis=1, bitorder="little")
    return octets.view("<u8")


def count(bits: Bits) -> int:
    """How many pixels are set."""
    return int(np.bitwise_count(bits).sum(dtype=np.int64))


def neighbours(bits: Bits, right: int, down: int) -> Bits:
    """For each pixel, the one that is so many columns and rows further. Off the image that is 0."""
    words, offset = divmod(right, _WORD)
    moved = _moved(bits, words, down)
    if offset:
        moved >>= np.uint64(offset)
        moved |= _moved(bits, words + 1, down) << np.uint64(_WORD - offset)
    return moved


def _moved(bits: Bits, words: int, down: int) -> Bits:
    moved, (n_rows, n_words) = np.zeros_like(bits), bits.shape
    if abs(down) < n_rows and abs(words) < n_words:
        moved[_kept(-down, n_rows), _kept(-words, n_words)] = bits[
            _kept(down, n_rows), _kept(words, n_words)
        ]
    return moved


def _kept(shift: int, n: int) -> slice:
    return slice(max(shift, 0), n + min(shift, 0))


def dilated(bits: Bits, distance: float, pixel_size: tuple[float, float]) -> Bits:
    """The pixels whose centres are within `distance` of that of a set one. Spare bits get set too.

    A disc is a stack of rows that widen towards its middle. So the image is widened step by step,
    and laid down at each height in turn.
    """
    (width, height), (n_rows, n_words) = pixel_size, bits.shape
    distance *= _ROUNDING
    result, widened, done = np.zeros_like(bits), bits.copy(), 0
    for down in range(int(min(distance / height, n_rows - 1)), -1, -1):
        across = math.sqrt(max(distance**2 - (down * height) ** 2, 0))
        while done < (wanted := int(min(across / width, _WORD * n_words))):
            step = min(wanted - done, done + 1)
            widened |= neighbours(widened, step, 0) | neighbours(widened, -step, 0)
            done += step
        result[down:] |= widened[: n_rows - down]
        result[: n_rows - down] |= widened[down:]
    return result
