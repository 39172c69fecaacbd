"""What a TIFF means, by tifffile: its pages and bands, its colours, and a microscope's scale."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any
from xml.etree import ElementTree

import numpy as np
from PIL.ExifTags import Base as Tag
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, RESUNIT, TiffFile, TiffPage

from discunion.errors import InputError, named, note
from discunion.io.images.map_files import number_in, place_geotiff
from discunion.io.images.picture import Picture, Scale, channel_index, damaged, page_index
from discunion.io.images.pillow_files import UnknownKindError, opened
from discunion.io.images.tiff_pixels import stored_samples
from discunion.patterns.binary_image import checked_shape
from discunion.patterns.tables.headers import METRES, unit_named

_MAP_TAGS = 33550, 33922, 34264, 34735, 50844  # scale, tie points, matrix, keys and RPCs
_GDAL_METADATA, _NO_DATA = 42112, 42113
_ALPHAS = EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA, 999  # the last is CorelDRAW's
_N_CHANNELS: dict[int, int] = {PHOTOMETRIC.RGB: 3, PHOTOMETRIC.YCBCR: 3, PHOTOMETRIC.SEPARATED: 4}
_NO_CALIBRATION, _POLYNOMIALS = 20, (0, 1, 2, 3, 17, 18, 19)  # ImageJ's numbers for its functions
_SMALL_UNITS = {"pm": 1e-12, "\u00c5": 1e-10, "\u212b": 1e-10}  # in metres; Å has two codes


def tiff_picture(file: IO[bytes], page: int | None, keyword: str) -> Picture:
    """One picture of the file. `page` counts the bands of each of its pages in turn."""
    with _tiff(file) as tiff:
        directories = _directories(tiff)
        pages = [each for each in directories if not (each.is_reduced or each.is_mask)]
        pages = pages or directories[:1]
        chosen, plane, bands = _choice(pages, page, keyword)
        checked_shape((chosen.imagelength, chosen.imagewidth))
        picture = _pixels(file, chosen, plane, bands)
        for mask in directories[directories.index(chosen) + 1 :]:
            if mask in pages:
                break
            if mask.is_mask and mask.shaped[2:4] == chosen.shaped[2:4]:
                picture.known = stored_samples(file, mask, [0])[..., 0] > 0
        picture.description = chosen.description
        picture.is_lossy = "JPEG" in getattr(chosen.compression, "name", "")
        _add_calibration(picture, chosen, tiff.imagej_metadata or {})
        _add_scale(picture, chosen)
        alike = (each for each in (chosen, pages[0]) if each.shaped[2:4] == chosen.shaped[2:4])
        if placed := [each for each in alike if any(tag in each.tags for tag in _MAP_TAGS)]:
            place_geotiff(picture, file, placed[0].offset)
    return picture


@contextmanager
def _tiff(file: IO[bytes]) -> Iterator[TiffFile]:
    def silence(_: logging.LogRecord) -> bool:
        return False

    logger = logging.getLogger("tifffile")  # which tells of odd metadata on standard error
    logger.addFilter(silence)
    try:
        file.seek(0)
        with TiffFile(file, name="image.tif", _multifile=False) as tiff:
            yield tiff
    except (InputError, MemoryError, Warning):
        raise
    except Exception as error:  # tags can hold anything
        raise damaged("TIFF", error) from None
    finally:
        logger.removeFilter(silence)


def _directories(tiff: TiffFile) -> list[TiffPage]:
    """All of them, with previews and masks. tifffile passes over a broken link between two."""
    found: dict[int, TiffPage] = {}
    for each in tiff.pages:
        if each.offset in found:  # the links run in a circle
            return list(found.values())
        found[each.offset] = each.aspage()
    if not found:
        raise damaged("TIFF", "its first directory is missing")
    tiff.filehandle.seek(tiff.pages.next_page_offset or 0)
    if any(tiff.filehandle.read(tiff.tiff.offsetsize)):
        error = damaged("TIFF", f"what follows its directory {len(found):,} is missing")
        if not _is_map(tiff.pages.first):
            raise error
        note(f"{error}; on a map that may be just a preview")
    return list(found.values())


def _is_map(page: TiffPage) -> bool:
    return any(tag in page.tags for tag in (*_MAP_TAGS, _NO_DATA))


def _alpha(page: TiffPage) -> int | None:
    """The band that holds the opacity."""
    extras = page.extrasamples
    if not extras and page.photometric == PHOTOMETRIC.RGB and page.samplesperpixel == 4:
        return 3
    found = (band for band, extra in enumerate(extras, -len(extras)) if extra in _ALPHAS)
    return next((page.samplesperpixel + band or None for band in found), None)


def _bands(page: TiffPage) -> list[int]:
    return [band for band in range(page.samplesperpixel) if band != _alpha(page)]


def _is_in_colour(page: TiffPage) -> bool:
    """On a map, bands of more than 8 bits are measurements."""
    n_channels = _N_CHANNELS.get(page.photometric, np.inf)
    is_shaded = page.dtype == np.uint8 or (page.dtype == np.uint16 and not _is_map(page))
    is_lab = page.photometric == PHOTOMETRIC.CIELAB and page.samplesperpixel == 3
    return is_lab or (is_shaded and len(_bands(page)) >= n_channels)


def _choice(pages: list[TiffPage], page: int | None, keyword: str) -> tuple[Any, int, list[int]]:
    """The page, the plane in it, and the one band or three colours that `page` stands for."""
    depths = [each.imagedepth for each in pages] if len(pages) > 1 else [_n_planes(pages[0])]
    if depths == [1] and _is_in_colour(first := pages[0]):
        bands = [0, 1, 2] if first.photometric == PHOTOMETRIC.SEPARATED else _bands(first)
        band = channel_index(page, len(bands), keyword, _is_map(first) or first.dtype != np.uint8)
        return first, 0, bands[:3] if band is None else [bands[band]]
    options = [[[0, 1, 2]] if _is_in_colour(p) else [[b] for b in _bands(p)] for p in pages]
    starts = np.cumsum([0, *(n * len(each) for n, each in zip(depths, options, strict=True))])
    index = page_index(page, int(starts[-1]), "bands" if depths == [1] else "pages", keyword)
    place = int(np.searchsorted(starts, index, "right")) - 1
    plane, option = divmod(index - int(starts[place]), len(options[place]))
    return pages[place], plane, options[place][option]


def _n_planes(page: TiffPage) -> int:
    """How many the only page of a file stands for: ImageJ gives a large stack one directory."""
    tiff = page.parent
    # A program that saves one plane of a stack may keep the stack's description.
    if not page.is_final or page.dataoffsets[0] + 2 * page.nbytes > tiff.filehandle.size:
        return page.imagedepth
    stated = (tiff.imagej_metadata or {}).get("images", 1)
    with suppress(Exception):  # a description that tifffile cannot follow leaves the page sound
        if tiff.series[0].is_truncated:
            stated = tiff.series[0].size // page.size
    return page.imagedepth * (stated if isinstance(stated, int) and stated > 0 else 1)


def _pixels(file: IO[bytes], page: TiffPage, plane: int, bands: list[int]) -> Picture:
    is_rgb = page.photometric == PHOTOMETRIC.RGB or (
        page.photometric == PHOTOMETRIC.YCBCR and page.compression == COMPRESSION.JPEG
    )
    if (_is_in_colour(page) and not is_rgb) or page.compression == COMPRESSION.OJPEG:
        with suppress(UnknownKindError), opened(file, "TIFF") as image:
            image.seek(page.index)  # Pillow also turns it upright
            colours = np.asarray(image.convert("RGB"))
            return Picture(colours if len(bands) == 3 else colours[..., bands[0]], white=255)
    stated, alpha = page.tags.valueof(_NO_DATA), _alpha(page)
    no_data = number_in(stated, "its value for no data") if stated else None
    wanted = bands if alpha is None else [*bands, alpha]
    samples = stored_samples(file, page, wanted, plane, no_data or 0)
    values = samples[..., :3] if len(bands) == 3 else samples[..., 0]
    picture = Picture(values, band=bands[0], no_data=no_data)
    picture.orientation = page.tags.valueof(Tag.Orientation, 1)
    is_shaded = values.dtype.kind in "bu" and values.itemsize <= 2
    if is_shaded and not _is_map(page) and isinstance(page.bitspersample, int):
        picture.white = 2**page.bitspersample - 1
    if alpha is not None:
        picture.take_alpha(samples[..., -1])
        if is_shaded and EXTRASAMPLE.ASSOCALPHA in page.extrasamples:  # multiplied into the shades
            white, opacity = 2**page.bitspersample - 1, np.maximum(samples[..., -1:], 1)
            shades = np.minimum(samples[..., :-1] * np.uint32(white) // opacity, white)
            picture.values = shades.astype(values.dtype).reshape(values.shape)
    if page.photometric == PHOTOMETRIC.MINISWHITE and Tag.PhotometricInterpretation in page.tags:
        if page.bitspersample == 1:
            picture.codes, picture.values, picture.white = values, values == 0, 1
            picture.no_data = None if no_data is None else 1 - no_data
        else:
            picture.is_inverted = True
    # The colours of a GeoTIFF are only a style for its values.
    elif page.photometric == PHOTOMETRIC.PALETTE and is_shaded and not _is_map(page):
        colours = np.asarray(page.colormap).reshape(3, -1).T
        picture.palette = colours >> 8 if colours.max() > 255 else colours
    return picture


def _add_calibration(picture: Picture, page: TiffPage, imagej: dict[str, Any]) -> None:
    """GDAL's scale and offset, or ImageJ's function from stored numbers to values."""
    if (function := imagej.get("cf", _NO_CALIBRATION)) in _POLYNOMIALS:
        stated = [imagej[f"c{power}"] for power in range(9) if f"c{power}" in imagej]
        picture.calibration = [number_in(each, "its calibration") for each in stated]
    elif function != _NO_CALIBRATION:
        note("ImageJ's calibration of its values is no polynomial, so the stored ones were used")
    line = {
        item.get("role"): number_in(item.text, f"its {item.get('role')}")
        for item in _elements(page.tags.valueof(_GDAL_METADATA, ""), "Item")
        if item.get("role") in ("offset", "scale") and item.get("sample") == str(picture.band)
    }
    if line:
        picture.calibration = [line.get("offset", 0), line.get("scale", 1)]


def _add_scale(picture: Picture, page: TiffPage) -> None:
    """Only microscopy's tags are a scale. They are in the first page, for all."""
    first = page.parent.pages.first
    tags = page.tags if Tag.XResolution in page.tags else first.tags
    across, down = (_ratio(tags.valueof(tag, 1)) for tag in (Tag.XResolution, Tag.YResolution))
    stated = tags.valueof(Tag.ResolutionUnit)
    per = {RESUNIT.INCH: "inch", RESUNIT.CENTIMETER: "cm"}.get(stated)
    dots = 2.54 if per == "cm" else 1
    picture.take_resolution(dots * across, dots * down, stated != RESUNIT.NONE)
    imagej, ome = page.parent.imagej_metadata or {}, _ome_pixels(page)
    if ome.get("PhysicalSizeX") and ome.get("PhysicalSizeY"):
        sides = [number_in(ome[f"PhysicalSize{axis}"], "its PhysicalSize") for axis in "XY"]
        units = [_unit(ome.get(f"PhysicalSize{axis}Unit", "µm")) for axis in "XY"]
    elif "unit" in imagej and picture.scale:
        sides = [1 / across, 1 / down]
        units = [_unit(imagej["unit"]), _unit(imagej.get("yunit", imagej["unit"]))]
        if per and (factor := _length(per, units[0])) not in (0, 1):
            # Programs write "inch" unasked, so then the size nearer to 1 unit is believed.
            if per == "inch":
                picture.scale_doubt = (
                    f"it states a resolution per inch and the unit {units[0]}, so a pixel is "
                    f"{sides[0]:.6g} or {factor * sides[0]:.6g} {units[0]} wide; the nearer to 1 "
                    f"was taken, and {named('pixel_size')} settles it"
                )
            if per == "cm" or abs(np.log(factor * sides[0])) < abs(np.log(sides[0])):
                sides, units = [factor * side for side in sides], [units[0]] * 2
    else:
        return
    if units[0].startswith("pixel") or not all(0 < side < np.inf for side in sides):
        return
    if factor := _length(units[1], units[0]):
        picture.scale = Scale(sides[0], factor * sides[1], units[0])
    else:
        picture.scale = picture.dots_per_inch = None
        picture.scale_doubt = f"its x is in {units[0]!r} and its y in {units[1]!r}, which differ"


def _ome_pixels(page: TiffPage) -> dict[str, str]:
    """What OME's description says of the image that `page` is in. A file may hold several."""
    tiff = page.parent
    images = [each.attrib for each in _elements(tiff.pages.first.description, "Pixels")]
    sizes = [{k: v for k, v in each.items() if k.startswith("PhysicalSize")} for each in images]
    if all(each == sizes[0] for each in sizes):
        return sizes[0] if sizes else {}
    if len(tiff.series) == len(sizes):
        for series, size in zip(tiff.series, sizes, strict=True):
            if any(each is not None and each.offset == page.offset for each in series):
                return size
    return {}


def _elements(xml: str, name: str) -> list[ElementTree.Element]:
    """Those of this name, in any namespace, as far as the text is XML."""
    parser: Any = ElementTree.XMLPullParser(["end"])
    found = []
    with suppress(ElementTree.ParseError):
        parser.feed(xml)
        for _, element in parser.read_events():
            if element.tag.rpartition("}")[2] == name:
                found.append(element)
    return found


def _ratio(value: Any) -> float:
    top, bottom = value[:2] if isinstance(value, tuple) else (value, 1)
    return top / bottom if bottom else 0.0


def _length(unit: str, other: str) -> float:
    """How many of the `other` make one `unit`, or 0 if that is not known."""
    metres = [_SMALL_UNITS.get(u) or METRES.get(unit_named(u) or "") for u in (unit, other)]
    return float(metres[0] / metres[1]) if metres[0] and metres[1] else float(unit == other)


def _unit(text: Any) -> str:
    text = re.sub(r"\\u([0-9A-F]{4})", lambda code: chr(int(code[1], 16)), str(text), flags=re.I)
    return re.sub(r"Â?[µμ]|Î¼", "µ", text.strip())
