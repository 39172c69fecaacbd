"""The numbers that a page of a TIFF stores. tifffile says how they are laid out.

It cannot decompress LZW, fax or JPEG by itself. Pillow can, but knows few types of number, and
swaps, inverts or converts some. So Pillow is shown the compressed strips as a TIFF of plain bytes.
"""

import io
import struct
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL.ExifTags import Base as Tag
from tifffile import COMPRESSION, FILLORDER, PHOTOMETRIC, PREDICTOR, TiffPage

from discunion.io.images.map_files import gdal_samples
from discunion.io.images.picture import damaged
from discunion.io.images.pillow_files import opened
from discunion.patterns.binary_image import checked_shape

_FAX = {2, 3, 4}  # CCITT's compressions, which tifffile has renamed
_IN_EVERY_PILLOW = _FAX | {
    COMPRESSION[name] for name in ("NONE", "LZW", "JPEG", "ADOBE_DEFLATE", "DEFLATE", "PACKBITS")
}
_IN_SOME_PILLOWS = {COMPRESSION.LZMA, COMPRESSION.ZSTD}
_PREDICTORS = {PREDICTOR.NONE, PREDICTOR.HORIZONTAL, PREDICTOR.FLOATINGPOINT}
_MIRRORED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_BYTES_AT_ONCE = 1 << 24
_LONG, _BYTES = 4, 7  # the types of a tag's values


def stored_samples(
    file: IO[bytes], page: TiffPage, bands: list[int], plane: int = 0, fill: float = 0
) -> NDArray[Any]:
    """These `bands` of a `plane` of the page, as (rows, columns, bands). Gaps hold `fill`."""
    bits, is_jpeg = page.bitspersample, page.compression == COMPRESSION.JPEG
    if (
        page.compression in _IN_EVERY_PILLOW | _IN_SOME_PILLOWS
        and page.predictor in _PREDICTORS
        and page.dtype is not None
        and (bits == 8 * page.dtype.itemsize or (page.dtype.kind in "bu" and bits in range(1, 16)))
        and (is_jpeg or page.photometric != PHOTOMETRIC.YCBCR or page.samplesperpixel == 1)
        and (not is_jpeg or (bits == 8 and page.shaped[-1] <= 4))
    ):
        try:
            return _assembled(file, page, bands, plane, fill)
        except ValueError:
            if page.compression in _IN_EVERY_PILLOW:
                raise
    kind = f"{bits}-bit samples and the compression {getattr(page.compression, 'name', 'unknown')}"
    return gdal_samples(file, "TIFF", f"reading a TIFF with {kind}", bands, page.offset)


def _assembled(
    file: IO[bytes], page: TiffPage, bands: list[int], plane: int, fill: float
) -> NDArray[Any]:
    """Strips count as one column of tiles. Each column is decoded in runs of many tiles."""
    n_layers, depth, rows, columns, n_samples = page.shaped
    height, width = (
        (page.tilelength, page.tilewidth) if page.is_tiled else (page.rowsperstrip or rows, columns)
    )
    checked_shape((min(height, rows), width))
    grid = n_layers, -(-depth // page.tiledepth), -(-rows // height), -(-columns // width)
    if min(len(page.dataoffsets), len(page.databytecounts)) < np.prod(grid):
        raise damaged("TIFF", "it lacks some of its strips or tiles")
    segments = np.arange(np.prod(grid)).reshape(grid)[:, plane % depth // page.tiledepth]
    # The further planes of a stack with one directory follow the first.
    shift, skipped = plane // depth * page.nbytes, plane % depth % page.tiledepth * height
    per_run = 1 if page.tiledepth > 1 else _BYTES_AT_ONCE // (height * _row_bytes(page, width)) + 1
    with np.errstate(all="ignore"):
        samples = np.full((rows, columns, len(bands)), np.array(fill).astype(page.dtype))
    is_filled = np.array(page.databytecounts) > 0
    if page.compression == COMPRESSION.NONE:  # for which some writers leave the counts at 0
        is_filled = np.array(page.dataoffsets) > 0
    for layer, column in np.ndindex(len(bands) if n_layers > 1 else 1, grid[3]):
        indices = segments[bands[layer] if n_layers > 1 else 0, :, column]
        target = samples[:, column * width : (column + 1) * width]
        filled = np.flatnonzero(is_filled[indices])
        for start in range(0, len(filled), per_run):
            run = filled[start : start + per_run]
            lines = (run[:, None] * height + np.arange(min(height, rows))).ravel()
            lines = lines[lines < rows]
            shape = skipped + len(lines), width
            octets = _decompressed(file, page, indices[run], shift, shape, skipped + height)
            block = _numbers(octets[skipped:], page, width, n_samples)[:, : target.shape[1]]
            if n_layers > 1:
                target[lines, :, layer] = block[..., 0]
            else:
                target[lines] = block[..., bands]
    return samples


def _row_bytes(page: TiffPage, width: int) -> int:
    return -(-width * page.shaped[-1] * page.bitspersample // 8)


def _decompressed(
    file: IO[bytes], page: TiffPage, indices: Any, shift: int, shape: tuple[int, int], height: int
) -> NDArray[np.uint8]:
    """The bytes of each row in these segments, which are `height` rows high but for the last."""
    (rows, width), is_raw = shape, page.compression == COMPRESSION.NONE
    row_bytes, strips, end = _row_bytes(page, width), [], file.seek(0, io.SEEK_END)
    for place, index in enumerate(indices):
        size = min(height, rows - place * height) * row_bytes
        start = file.seek(page.dataoffsets[index] + shift)
        if start + (size := size if is_raw else page.databytecounts[index]) > end:
            raise damaged("TIFF", "its pixels run past its end")
        strips.append(file.read(size))
    if page.fillorder == FILLORDER.LSB2MSB and page.compression != COMPRESSION.JPEG:
        strips = [strip.translate(_MIRRORED_BITS) for strip in strips]
    if is_raw:
        return np.frombuffer(b"".join(strips), np.uint8).reshape(rows, row_bytes)
    tags: dict[int, Any] = {
        Tag.ImageWidth: row_bytes,
        Tag.ImageLength: rows,
        Tag.BitsPerSample: 8,
        Tag.Compression: page.compression,
        Tag.PhotometricInterpretation: PHOTOMETRIC.MINISBLACK,
        Tag.RowsPerStrip: height,
    }
    if page.compression in _FAX:
        options = page.tags.valueof(Tag.T4Options, 0)
        tags |= {Tag.ImageWidth: width, Tag.BitsPerSample: 1, Tag.T4Options: options}
    elif page.compression == COMPRESSION.JPEG:
        n_samples = page.shaped[-1]
        tags |= {Tag.ImageWidth: width, Tag.SamplesPerPixel: n_samples}
        tags |= {Tag.JPEGTables: page.jpegtables} if page.jpegtables else {}
        tags |= {Tag.ExtraSamples: 2} if n_samples in (2, 4) else {}  # an alpha, which is kept
        if n_samples > 2:
            is_ycbcr = page.photometric == PHOTOMETRIC.YCBCR
            tags[Tag.PhotometricInterpretation] = page.photometric if is_ycbcr else PHOTOMETRIC.RGB
    with opened(_tiff_of(strips, tags), "TIFF") as image:
        return np.frombuffer(image.tobytes(), np.uint8).reshape(rows, row_bytes)


def _tiff_of(strips: list[bytes], tags: dict[int, Any]) -> IO[bytes]:
    """A file of these compressed strips. Each tag holds whole numbers or bytes."""
    sizes = np.array([len(strip) for strip in strips])
    tags = tags | {Tag.StripOffsets: 8 + np.cumsum(sizes) - sizes, Tag.StripByteCounts: sizes}
    file, entries = io.BytesIO(), []
    file.writelines([bytes(8), *strips])
    for code, value in sorted(tags.items()):
        kind = _BYTES if isinstance(value, bytes) else _LONG
        data = value if kind == _BYTES else np.array(value, "<u4").tobytes()
        count = len(data) if kind == _BYTES else np.size(value)
        field = data if len(data) <= 4 else struct.pack("<I", file.tell())
        entries.append(struct.pack("<HHI4s", code, kind, count, field))
        file.write(data)
    header = struct.pack("<4sI", b"II*\0", file.tell())
    file.writelines([struct.pack("<H", len(entries)), *entries, bytes(4)])
    file.seek(0)
    file.write(header)
    return file


def _numbers(octets: NDArray[np.uint8], page: TiffPage, width: int, n_samples: int) -> NDArray[Any]:
    """Rows of bytes as (rows, width, samples), with any predictor undone."""
    assert page.dtype is not None
    rows, bits, size = len(octets), page.bitspersample, page.dtype.itemsize
    shape, order = (rows, width, n_samples), page.parent.byteorder
    if bits % 8:
        digits = np.unpackbits(octets, axis=1, count=width * n_samples * bits).reshape(*shape, bits)
        return digits[..., 0] if bits == 1 else digits @ 2 ** np.arange(bits, dtype=np.uint16)[::-1]
    if page.predictor == PREDICTOR.NONE or page.compression in (COMPRESSION.NONE, COMPRESSION.JPEG):
        return octets.view(page.dtype.newbyteorder(order)).reshape(shape)
    if page.predictor == PREDICTOR.HORIZONTAL:
        steps = octets.view(f"{order}u{size}").reshape(shape)
        return np.cumsum(steps, axis=1, dtype=f"u{size}").view(page.dtype)
    # A row holds the differences of all its numbers' highest bytes, then of the next, and so on.
    octets = np.cumsum(octets.reshape(rows, -1, n_samples), axis=1, dtype=np.uint8)
    octets = np.ascontiguousarray(octets.reshape(rows, size, -1).swapaxes(1, 2))
    return octets.view(page.dtype.newbyteorder(">")).reshape(shape)
