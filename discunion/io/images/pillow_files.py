"""PNG, TIFF, BMP, JPEG, GIF and PBM files, through Pillow."""

import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from PIL import Image, ImageOps
from PIL.ExifTags import Base as Tag

from discunion.errors import InputError
from discunion.io.images.picture import Picture, Scale, page_index
from discunion.patterns.binary_image import checked_shape

_GEO_TAGS = {33550, 33922, 34264, 34735, 42113}  # scale, tie points, matrix, keys and no-data
_THUMBNAIL_OR_MASK = 0b101  # of a TIFF page's NewSubfileType
_WHITE_IS_ZERO = 0
_TURNED = (5, 6, 7, 8)  # the orientations that swap rows and columns
_HALF_OPAQUE = 128
_LIMIT_LOCK = threading.Lock()


def is_plain_tiff(file: IO[bytes]) -> bool:
    """Whether Pillow knows this kind of TIFF, and it has none of the tags of a GeoTIFF."""
    try:
        with _opened(file, "TIFF") as image:
            return _GEO_TAGS.isdisjoint(image.tag_v2)
    except InputError:
        return False


def pillow_picture(file: IO[bytes], kind: str, page: int | None, keyword: str) -> Picture:
    """One page of a file of this kind, the right way up."""
    with _opened(file, kind) as image:
        checked_shape(image.size[::-1])
        if kind == "PNG":
            image.verify()  # decoding alone passes over the checksums
    with _opened(file, kind) as image:
        pages = _pages(image)
        image.seek(pages[page_index(page, len(pages), "pages", keyword)])
        checked_shape(image.size[::-1])
        is_turned = image.getexif().get(Tag.Orientation) in _TURNED
        tags = dict(getattr(image, "tag_v2", {}))
        ImageOps.exif_transpose(image, in_place=True)
        picture = _pixels(image)
        picture.is_lossy = kind == "JPEG" or "jpeg" in str(image.info.get("compression"))
        picture.description = str(tags.get(Tag.ImageDescription, image.info.get("Description", "")))
        if tags.get(Tag.PhotometricInterpretation) == _WHITE_IS_ZERO and image.mode != "1":
            picture.is_inverted = True
            if image.mode == "L":  # which alone Pillow has turned into shades
                picture.values = ~picture.values
        _add_scale(picture, image.info, is_turned)
        return picture


@contextmanager
def _opened(file: IO[bytes], kind: str) -> Iterator[Any]:
    """The image, not yet decoded. Our limit on pixels stands in for Pillow's lower one."""
    with _LIMIT_LOCK, warnings.catch_warnings(action="ignore"):  # of odd metadata
        limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
        try:
            file.seek(0)
            with Image.open(file, formats=["PPM" if kind == "PBM" else kind]) as image:
                yield image
        except (InputError, MemoryError):
            raise
        except Exception as error:  # Pillow's decoders fail in many ways
            cause = "its header is unreadable" if "cannot identify" in str(error) else error
            raise InputError(f"this {kind} file is damaged or cut short: {cause}") from None
        finally:
            Image.MAX_IMAGE_PIXELS = limit


def _pages(image: Any) -> list[int]:
    """The frames that are pictures in their own right, and not previews."""
    frames = range(1 if image.format == "MPO" else getattr(image, "n_frames", 1))
    if image.format != "TIFF":
        return list(frames)
    pages = []
    for frame in frames:
        image.seek(frame)
        if not image.tag_v2.get(Tag.NewSubfileType, 0) & _THUMBNAIL_OR_MASK:
            pages.append(frame)
    return pages or [0]


def _pixels(image: Any) -> Picture:
    known = None
    if image.mode.startswith("I") and "transparency" in image.info:
        known = np.asarray(image) != image.info["transparency"]
    elif image.has_transparency_data:
        with_alpha = image if "A" in image.getbands()[1:] else image.convert("RGBA")
        known = np.asarray(with_alpha.getchannel("A")) >= _HALF_OPAQUE
    if image.mode in ("1", "LA"):
        image = image.convert("L")
    elif len(image.getbands()) > 1 and image.mode not in ("RGB", "RGBA"):
        image = image.convert("RGB")
    values = np.asarray(image)
    picture = Picture(values[..., :3] if values.ndim == 3 else values, known=known)
    picture.has_transparency, picture.is_shaded = known is not None, image.mode not in ("F", "I")
    if image.mode == "P":
        picture.paint(np.reshape(image.getpalette(), (-1, 3)))
    return picture


def _add_scale(picture: Picture, info: dict[str, Any], is_turned: bool) -> None:
    """Only microscopy's tags are a scale. Most programs state some resolution, for print."""
    text, order = picture.description, -1 if is_turned else 1
    keys = "dpi", "resolution", "aspect", "jfif_density"
    across, down = map(float, next((info[key] for key in keys if key in info), (1, 1))[::order])
    if not (0 < across < np.inf and 0 < down < np.inf):
        return
    ome = [re.search(rf'PhysicalSize{axis}="([0-9.]+(?:[eE][-+]?[0-9]+)?)"', text) for axis in "XY"]
    imagej = re.search(r"^unit=(?!pixel)(.+)", text, re.M) if text.startswith("ImageJ") else None
    if ome[0] and ome[1]:
        unit = re.search(r'PhysicalSizeXUnit="([^"]+)"', text)
        width, height = (float(ome[0][1]), float(ome[1][1]))[::order]
        picture.scale = Scale(width, height, _unit(unit[1]) if unit else "µm")
    elif imagej:
        per_inch = 2.54 if imagej[1] == "cm" and "dpi" in info else 1  # as Pillow converted it
        picture.scale = Scale(per_inch / across, per_inch / down, _unit(imagej[1]))
    else:
        picture.scale = Scale(1.0, across / down, "pixel")
        picture.dots_per_inch = (across, down) if "dpi" in info and across > 1 else None


def _unit(text: str) -> str:
    return re.sub(r"\\u00B5|Â?µ|Î¼|&#181;", "µ", text.strip(), flags=re.I)
