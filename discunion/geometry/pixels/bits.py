"""Images with 64 pixels in each word, so that numpy shifts, combines and counts them together.

Bit j of word w in a row is the pixel in column 64·w + j. The last word may have spare bits.
Arrays are stored column by column, since numpy is slow along a row of only a few words.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from discunion._checks import Booleans

Bits: TypeAlias = NDArray[np.uint64]

_WORD = 64


def packed(mask: Booleans) -> Bits:
    """`mask` as bits. The spare ones are 0."""
    rows, columns = mask.shape
    octets = np.zeros((rows, 8 * -(-columns // _WORD)), np.uint8)
    octets[:, : -(-columns // 8)] = np.packbits(mask, axis=1, bitorder="little")
    return np.asfortranarray(octets.view("<u8"))


def count(bits: Bits) -> int:
    """How many pixels are set."""
    return int(np.bitwise_count(bits).sum(dtype=np.int64))


def neighbours(bits: Bits, right: int, down: int) -> Bits:
    """For each pixel, the one that is so many columns and rows further. Off the image that is 0."""
    words, offset = divmod(right, _WORD)
    if not offset:
        return _moved(bits, words, down)
    near = _moved(bits, words, down) if words or down else bits
    far = _moved(bits, words + 1, down) if words + 1 or down else bits
    return (near >> np.uint64(offset)) | (far << np.uint64(_WORD - offset))


def _moved(bits: Bits, words: int, down: int) -> Bits:
    moved, (n_rows, n_words) = np.zeros(bits.shape, np.uint64, "F"), bits.shape
    if abs(down) < n_rows and abs(words) < n_words:
        moved[_kept(-down, n_rows), _kept(-words, n_words)] = bits[
            _kept(down, n_rows), _kept(words, n_words)
        ]
    return moved


def _kept(shift: int, n: int) -> slice:
    return slice(max(shift, 0), n + min(shift, 0))


def dilated(bits: Bits, half_widths: Sequence[int]) -> Bits:
    """Set the pixels of a disc about each set one. Spare bits get set too.

    The disc is a stack of rows, with these `half_widths` from its middle outwards. So the image is
    widened step by step, and laid down at each height in turn.
    """
    n_rows, n_words = bits.shape
    reach = min(len(half_widths), n_rows) - 1
    # With empty rows below each column, a move up or down is one of the flat array.
    widened = np.zeros((n_rows + reach, n_words), np.uint64, "F")
    widened[:n_rows] = bits
    flat, height = widened.ravel("F"), len(widened)
    result, done = np.zeros_like(flat), 0
    for down in range(reach, -1, -1):
        while done < (wanted := min(half_widths[down], _WORD * n_words)):
            step = min(wanted - done, done + 1, _WORD - 1)
            spread = (flat << step) | (flat >> step)
            spread[height:] |= flat[:-height] >> (_WORD - step)
            spread[:-height] |= flat[height:] << (_WORD - step)
            flat |= spread
            done += step
        result[down:] |= flat[: len(flat) - down]
        result[: len(flat) - down] |= flat[down:]
    return np.asfortranarray(result.reshape(widened.shape, order="F")[:n_rows])
