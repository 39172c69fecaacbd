"""GeoTIFF, and images with a world file, through rasterio."""

import math
import warnings
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

import numpy as np

from discunion.errors import InputError
from discunion.io.images.picture import Picture, Scale, page_index
from discunion.io.text import read_text
from discunion.patterns.binary_image import BinaryImage, checked_shape

_DRIVERS = {"TIFF": "GTiff", "PBM": "PNM"}
_NO_DATA = 255
_NEGLIGIBLE_TURN = 1e-9


def sidecars(path: Path) -> list[Path]:
    """The world files beside `path`, and the one in which GDAL keeps what a format cannot."""
    ending = path.suffix[1:].lower()
    endings = [f"{ending[:1]}{ending[-1:]}w", f"{ending}w", "wld"]
    names = [f"{path.stem}.{case(each)}" for each in endings for case in (str.lower, str.upper)]
    return [
        each for each in map(path.with_name, [*names, f"{path.name}.aux.xml"]) if each.is_file()
    ]


def map_picture(
    file: IO[bytes], path: Path | None, kind: str, page: int | None, keyword: str
) -> Picture:
    """One band of a raster, or its colours, with north up."""
    beside = sidecars(path) if path else []
    what = f"reading a GeoTIFF, or a {kind} that is unusual or damaged,"
    if beside:
        what = f"reading {beside[0].name!r} beside it"
    rasterio, driver = _rasterio(what), _DRIVERS.get(kind, kind)
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore"))  # of a lack of coordinates
        # GDAL's quick way with a PNG passes over a file that is cut short.
        stack.enter_context(rasterio.Env(GDAL_PNG_WHOLE_IMAGE_OPTIM="NO", GDAL_CACHEMAX=64))
        try:
            file.seek(0)
            source = (
                path.absolute() if path else stack.enter_context(rasterio.MemoryFile(file)).name
            )
            raster = stack.enter_context(rasterio.open(source, driver=driver))
            if len(pages := raster.subdatasets) > 1:
                chosen, page = pages[page_index(page, len(pages), "pages", keyword)], None
                raster = stack.enter_context(rasterio.open(chosen, driver=driver))
            checked_shape(raster.shape)
            picture = _pixels(raster, page, keyword)
            _place(picture, raster, [each for each in beside if each.suffix != ".xml"])
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError, OSError) as error:
            cause = error.__cause__ or error
            raise InputError(f"this {kind} file is damaged or cut short: {cause}") from None
    picture.crs = picture.crs or crs_beside(path)
    return picture


def crs_beside(path: Path | None) -> str | None:
    """What the .prj file beside `path` states, if there is one."""
    found = [each for each in (".prj", ".PRJ") if path and path.with_suffix(each).is_file()]
    return read_text(path.with_suffix(found[0])).strip() if path and found else None


def write_geotiff(image: BinaryImage, path: Path, description: str) -> None:
    """Write 1 for covered, 0 for not, and no-data for what was not observed."""
    rasterio, (width, height) = _rasterio("writing a GeoTIFF"), image.pixel_size
    values = np.where(image.observed, image.mask, np.uint8(_NO_DATA))
    profile = {
        "driver": "GTiff",
        "height": image.shape[0],
        "width": image.shape[1],
        "count": 1,
        "dtype": "uint8",
        "compress": "deflate",
        "nodata": _NO_DATA,
        "crs": image.crs and image.crs.to_wkt(),
        "transform": rasterio.Affine(width, 0, image.window.xmin, 0, -height, image.window.ymax),
    }
    # In memory, since GDAL does not report a full disk.
    with warnings.catch_warnings(action="ignore"), rasterio.MemoryFile() as memory:
        with memory.open(**profile) as raster:
            raster.write(values, 1)
            raster.update_tags(TIFFTAG_IMAGEDESCRIPTION=description)
        path.write_bytes(memory.read())


def _rasterio(task: str) -> Any:
    try:
        import rasterio
    except ImportError:
        raise InputError(f"{task} needs rasterio: pip install 'discunion[gis]'") from None
    return rasterio


def _pixels(raster: Any, page: int | None, keyword: str) -> Picture:
    roles = [role.name for role in raster.colorinterp]
    if roles[:3] == ["red", "green", "blue"] and raster.dtypes[0] == "uint8" and page is None:
        picture = Picture(np.moveaxis(raster.read([1, 2, 3]), 0, -1), is_shaded=True)
        known = raster.dataset_mask()
    else:
        bands = [band for band, role in enumerate(roles, 1) if role != "alpha"] or [1]
        band = bands[page_index(page, len(bands), "bands", keyword)]
        picture, known = Picture(raster.read(band)), raster.read_masks(band)
        picture.factor, picture.offset = raster.scales[band - 1], raster.offsets[band - 1]
        # The colours of a GeoTIFF are only a style for its values.
        if roles[band - 1] == "palette" and raster.driver != "GTiff":
            picture.paint(np.array(list(raster.colormap(band).values()))[:, :3])
            picture.is_shaded = True
    picture.known = known > known.max() // 2
    picture.has_transparency = "alpha" in roles
    picture.is_lossy = "JPEG" in (
        raster.driver,
        raster.tags(ns="IMAGE_STRUCTURE").get("COMPRESSION"),
    )
    tags = raster.tags()
    picture.description = tags.get("TIFFTAG_IMAGEDESCRIPTION", tags.get("Description", ""))
    return picture


def _place(picture: Picture, raster: Any, world_files: list[Path]) -> None:
    picture.crs = raster.crs.to_wkt() if raster.crs else None
    a, b, left, d, e, top = raster.transform[:6]
    width, height = math.hypot(a, d), math.hypot(b, e)
    if raster.transform.is_identity:  # which is how GDAL says that there is none
        if raster.gcps[0] or raster.rpcs:
            picture.map_fault = "it is placed by control points, and not on a grid"
        elif world_files:
            picture.map_fault = f"{world_files[0].name!r} is not a world file of six numbers"
    elif abs(b) + abs(d) > _NEGLIGIBLE_TURN * min(width, height):
        picture.map_fault = "its grid is rotated or sheared"
        if abs(a * b + d * e) <= 1e-6 * width * height:
            picture.map_fault = f"its grid is rotated, with pixels of {width:.10g} × {height:.10g}"
    else:
        turn = np.s_[:: -1 if e > 0 else 1, :: -1 if a < 0 else 1]
        for name in "values", "indices", "known":
            if (array := getattr(picture, name)) is not None:
                setattr(picture, name, array[turn])
        origin = min(left, left + a * raster.width), max(top, top + e * raster.height)
        picture.scale = Scale(width, height, origin=origin)
