"""Coordinate reference systems. pyproj is imported only once one appears."""

import re
import warnings
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from discunion._checks import Floats
from discunion.errors import InputError, named, note
from discunion.patterns.tables.columns import PROJECT, shown

if TYPE_CHECKING:
    import pyproj

Crs: TypeAlias = "pyproj.CRS"
CrsLike: TypeAlias = Any  # a pyproj.CRS, an EPSG code, or text such as "EPSG:32633"

GEOJSON_DEFAULT = object()  # what GeoJSON without a "crs" states: degrees, if they can be
HOME_REMARK = "Centred on data that came in "  # see `ground`
_WORST_SCALE_ERROR = 0.01  # national grids stay within this


def checked_crs(crs: CrsLike) -> Crs:
    """The horizontal part of `crs`."""
    import pyproj

    if isinstance(crs, pyproj.CRS) and len(crs.axis_info) == 2:
        return crs
    refusal = InputError(
        f"{named('crs')} must be the coordinate system of a map, such as EPSG:32633, "
        f"not {shown(crs)}"
    )
    # PROJ would take a bare word for the first system with a name like it.
    if isinstance(crs, str) and not re.search(r"[:=\[]|^\s*[0-9]+\s*$", crs):
        raise refusal
    try:
        with warnings.catch_warnings(action="ignore"):  # of the old style "+init="
            found = pyproj.CRS(int(crs) if isinstance(crs, Integral) else crs)
            found = found.to_2d() if len(found.axis_info) > 2 else found
    except (pyproj.exceptions.ProjError, TypeError, ValueError):
        raise refusal from None
    if len(found.axis_info) != 2:
        raise refusal
    return found


def planar_crs(crs: CrsLike) -> "Crs | None":
    """`crs` as that of a pattern, which cannot be in degrees."""
    if crs is None:
        return None
    if (crs := checked_crs(crs)).is_geographic:
        raise InputError(f"{crs_name(crs)} is in longitude and latitude; {PROJECT}")
    return crs


def stated_crs(stated: Any, points: Floats, *, planar: bool) -> "Crs | None":
    """The system that a source states for `points`, or None if that cannot be believed."""
    if stated is GEOJSON_DEFAULT:
        stated = None if planar or (np.abs(points) > (360, 90)).any() else "OGC:CRS84"
    if stated is None:
        return None
    try:
        crs = checked_crs(stated)
    except InputError:
        doubt = f"the stated coordinate system {shown(stated)} is not known as that of a map"
    else:
        if not crs.is_geographic or not exceeds_degrees(points):
            return crs
        doubt = f"the coordinates are too large for the degrees of the stated {crs_name(crs)}"
    if not planar:
        note(f"{doubt}; they were taken as planar, which {named('planar=True')} confirms")
    return None


def exceeds_degrees(points: Floats) -> bool:
    """Whether some finite coordinate is too large for an angle, even in grads."""
    return bool((np.isfinite(points) & (np.abs(points) > 400)).any())


def is_same(first: Crs, second: Crs) -> bool:
    """Whether coordinates mean the same in both. Here x is always east."""
    return first.equals(second, ignore_axis_order=True)


def crs_name(crs: Crs) -> str:
    """What to call `crs` in a message."""
    if (crs.remarks or "").startswith(HOME_REMARK):
        return "a local projection"
    code = crs.to_authority()
    return ":".join(code) if code else shown(crs.name)


def is_web_mercator(crs: Crs) -> bool:
    """Whether `crs` is that of web maps, under any of its codes."""
    method = getattr(crs.coordinate_operation, "method_name", "")
    return bool(re.search("Pseudo.Mercator|Mercator.Auxiliary.Sphere", method))


def note_distortion(crs: Crs, points: Floats, remedy: str = PROJECT) -> None:
    """Note if lengths on the map are far from those on the ground, as in Web Mercator."""
    import pyproj

    if not crs.is_projected or not len(points) or (crs.remarks or "").startswith(HOME_REMARK):
        return
    outermost = points[[*points.argmin(axis=0), *points.argmax(axis=0)]]
    metre = 1 / crs.axis_info[0].unit_conversion_factor
    try:
        inverse = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
    except pyproj.exceptions.ProjError:  # not every projection has an inverse
        return
    assert crs.geodetic_crs is not None
    degrees = np.degrees(crs.geodetic_crs.axis_info[0].unit_conversion_factor)
    starts = np.repeat(outermost, 2, axis=0)
    ends = starts + np.tile(metre * np.eye(2), (len(outermost), 1))
    places = [degrees * axis for each in (starts, ends) for axis in inverse.transform(*each.T)]
    geod = crs.get_geod()
    assert geod is not None
    ground = geod.inv(*places)[2]
    error = np.nan_to_num(np.abs(ground - 1))
    if error.max() > _WORST_SCALE_ERROR or is_web_mercator(crs):
        note(
            f"a metre of {crs_name(crs)} is {ground[error.argmax()]:.3g} m on the ground here, and "
            f"all is measured in the map's units; for lengths and areas on the ground, {remedy}"
        )
