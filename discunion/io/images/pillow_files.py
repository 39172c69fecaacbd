"""PNG, BMP, JPEG, GIF and PBM files, through Pillow, with the numbers that they store."""

import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from PIL.ExifTags import Base as Tag

from discunion.errors import InputError
from discunion.io.images.map_files import gdal_samples
from discunion.io.images.picture import Picture, channel_index, damaged, page_index
from discunion.patterns.binary_image import checked_shape

_LIMIT_LOCK = threading.Lock()
_WHITE = {"1": 1, "I": 65535, "I;16": 65535}  # by Pillow's mode; else 255
_PNG_WHITE = {"L;2": 3, "L;4": 15}  # which Pillow stretches to 255
# Pillow keeps the high bytes of these samples. With another layout it gives the low ones.
_PNG_LOW_BYTES = {"RGB;16B": "RGB;16L", "RGBA;16B": "RGBA;16L", "LA;16B": "RGBA"}


class UnknownKindError(InputError):
    """A file that may be sound, of a kind that Pillow does not decode."""


def pillow_picture(file: IO[bytes], kind: str, page: int | None, keyword: str) -> Picture:
    """One page of a file of this kind, or one channel of its colours."""
    try:
        with opened(file, kind) as image:
            checked_shape(image.size[::-1])
            n_frames = 1 if kind == "JPEG" else getattr(image, "n_frames", 1)  # no previews
            if kind == "PNG":
                image.verify()  # decoding alone passes over the checksums
    except UnknownKindError:
        if kind != "JPEG":
            raise
        values = gdal_samples(file, kind, "reading a JPEG of more than 8 bits")
        index = page_index(page, values.shape[2], "bands", keyword)
        return Picture(values[..., index], band=index, is_lossy=True)
    with opened(file, kind) as image:
        layout = image.tile[0].args if kind == "PNG" else ""
        is_one_in_colour = n_frames == 1 and len(image.getbands()) > 2 and layout != "LA;16B"
        if not is_one_in_colour:
            image.seek(page_index(page, n_frames, "pages", keyword))
        checked_shape(image.size[::-1])
        picture = _pixels(image, _PNG_WHITE.get(layout))
        picture.is_lossy = kind == "JPEG"
        picture.description = str(image.info.get("Description", ""))
        picture.orientation = image.getexif().get(Tag.Orientation, 1)
        keys = [key for key in ("dpi", "aspect", "jfif_density") if key in image.info]
        if keys:
            across, down = map(float, image.info[keys[0]])
            picture.take_resolution(across, down, keys[0] == "dpi")
    if layout in _PNG_LOW_BYTES and n_frames == 1:
        _add_low_bytes(picture, file, layout)
    if is_one_in_colour and (band := channel_index(page, 3, keyword)) is not None:
        picture.values, picture.band = picture.values[..., band], band
    return picture


@contextmanager
def opened(file: IO[bytes], kind: str) -> Iterator[Any]:
    """The image, not yet decoded. Our limit on pixels stands in for Pillow's lower one."""
    from PIL import TiffImagePlugin  # noqa: F401 (which registers itself)

    Image.preinit()
    with _LIMIT_LOCK, warnings.catch_warnings(action="ignore"):  # of odd metadata
        limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
        try:
            file.seek(0)
            # `Image.open` would hide why a header is refused.
            with Image.OPEN["PPM" if kind == "PBM" else kind][0](file, "") as image:
                yield image
        except (InputError, MemoryError):
            raise
        except Exception as error:  # Pillow's decoders fail in many ways
            if re.match("Unsupported|cannot handle|unknown pixel mode", str(error)):
                raise UnknownKindError(
                    f"this kind of {kind} cannot be read ({error}); save it as a PNG"
                ) from None
            raise damaged(kind, error) from None
        finally:
            Image.MAX_IMAGE_PIXELS = limit


def _pixels(image: Any, png_white: int | None) -> Picture:
    """The current frame. `png_white` is the highest value of a grey PNG of 2 or 4 bits."""
    white = png_white or _unstretch_pgm(image) or _WHITE.get(image.mode, 255)
    if len(image.getbands()) > 2 and image.mode not in ("RGB", "RGBA"):
        image = image.convert("RGB")
    values = np.asarray(image)
    if image.mode == "1":
        values = values.view(np.uint8) > 0  # Pillow's bytes for True are not numpy's
    picture = Picture(values // (255 // white) if png_white else values, white=white)
    if values.ndim == 3:
        picture.values = values[..., 0] if image.mode == "LA" else values[..., :3]
    if image.mode == "P":
        picture.palette = np.reshape(image.getpalette(), (-1, 3))
    if image.mode in ("LA", "RGBA"):
        picture.take_alpha(values[..., -1])
    elif (image.mode.startswith("I") or png_white) and "transparency" in image.info:
        picture.take_alpha(picture.values != image.info["transparency"])
    elif image.has_transparency_data:
        picture.take_alpha(np.asarray(image.convert("RGBA").getchannel("A")))
    return picture


def _unstretch_pgm(image: Any) -> int | None:
    """Keep Pillow from stretching a PGM's values to 8 or 16 bits, and give the highest allowed."""
    if image.format != "PPM" or image.mode not in ("L", "I") or image.tile[0].codec_name == "raw":
        return None
    (tile,), is_wide = image.tile, image.mode == "I"
    if tile.codec_name == "ppm":
        image.tile = [tile._replace(codec_name="raw", args="I;16B" if is_wide else "L")]
    else:
        image.tile = [tile._replace(args=(tile.args[0], 65535 if is_wide else 255))]
    return int(tile.args[-1])


def _add_low_bytes(picture: Picture, file: IO[bytes], layout: str) -> None:
    with opened(file, "PNG") as image:
        image.tile = [image.tile[0]._replace(args=_PNG_LOW_BYTES[layout])]
        low: NDArray[Any] = np.asarray(image)
    picture.values, picture.white = picture.values * np.uint16(256) + low[..., :3], 65535
    if layout == "LA;16B":  # whose second byte is the shade's low one
        picture.values = picture.values[..., 1]
