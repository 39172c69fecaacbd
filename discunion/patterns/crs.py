"""Coordinate reference systems. pyproj is imported only once one appears."""

import re
import warnings
from contextlib import suppress
from functools import lru_cache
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


def is_angular(crs: Crs) -> bool:
    """Whether `crs` is in longitude and latitude. `is_geographic` misses planetocentric ones."""
    return crs.is_geographic or _unbound(crs).type_name.endswith("Geodetic CRS")


def is_east_geodetic(crs: Crs) -> bool:
    """Whether `crs` has the Earth's usual angles: geodetic latitude, and longitude to the east."""
    return crs.is_geographic and any(axis.direction == "east" for axis in crs.axis_info)


def planar_crs(crs: CrsLike) -> "Crs | None":
    """`crs` as that of a pattern, which cannot be in degrees."""
    if crs is None:
        return None
    if is_angular(crs := checked_crs(crs)):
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
        if not is_angular(crs) or not exceeds_degrees(points):
            return crs
        doubt = f"the coordinates are too large for the degrees of the stated {crs_name(crs)}"
    if not planar:
        note(f"{doubt}; they were taken as planar, which {named('planar=True')} confirms")
    return None


def exceeds_degrees(points: Floats) -> bool:
    """Whether some finite coordinate is too large for an angle, even in grads."""
    return bool((np.isfinite(points) & (np.abs(points) > 400)).any())


def is_same(first: Crs, second: Crs) -> bool:
    """Whether coordinates mean the same in both. Here x is east, whichever axis is listed first."""
    if first.equals(second, ignore_axis_order=True):
        return True
    # Each group of discs may have a projection of its own, and those are spelled one way only.
    is_local = any((crs.remarks or "").startswith(HOME_REMARK) for crs in (first, second))
    return not is_local and _are_synonyms(first.srs, second.srs)


@lru_cache(maxsize=64)
def _are_synonyms(*texts: str) -> bool:
    """Whether two systems differ only in the order of their axes or the name of their datum."""
    import pyproj

    given = [checked_crs(text) for text in texts]
    a, b = (with_x_first(_unbound(crs)) for crs in given)
    if a.equals(b, ignore_axis_order=True):
        return True
    if a.ellipsoid is None or b.ellipsoid is None or not any(map(_lacks_datum, given)):
        return False
    # PROJ shifts nothing to or from a datum that it does not know, so all else decides.
    forms = [crs.to_json_dict() for crs in (a, b)]
    for form in forms:
        base = form.get("base_crs", form)
        datum = base.pop("datum_ensemble", None) or base.get("datum", {})
        shape = {key: datum[key] for key in ("ellipsoid", "prime_meridian") if key in datum}
        base["datum"] = {"type": "GeodeticReferenceFrame", "name": "Any", **shape}
    return pyproj.CRS(forms[0]).equals(pyproj.CRS(forms[1]), ignore_axis_order=True)


def _lacks_datum(crs: Any) -> bool:
    """Whether `crs` has neither a datum in this PROJ's database nor a shift to one."""
    if crs.is_bound and any(crs.coordinate_operation.towgs84 or [True]):
        return False
    return degrees_on(crs).to_authority() is None


def _unbound(crs: Any) -> Any:
    """`crs` without the shift to WGS 84 that older files attach."""
    return crs.source_crs if crs.is_bound else crs


def with_x_first(crs: Crs) -> Crs:
    """`crs` with its axes in the order of x and y in a file."""
    import pyproj

    form = crs.to_json_dict()
    own = form.get("source_crs", form)
    axes = own.get("coordinate_system", {}).get("axis", [])
    if not axes or not re.search("northing|latitude", axes[0]["name"], re.IGNORECASE):
        return crs
    axes.reverse()
    own.pop("id", None)
    return pyproj.CRS(form)


def degrees_on(crs: Any) -> Crs:
    """Geodetic longitude to the east and latitude, on the datum of `crs`."""
    import pyproj

    base = _unbound(crs).geodetic_crs
    while base.is_derived:  # as with a rotated pole
        base = base.source_crs
    if is_east_geodetic(base) and base.axis_info[0].direction == "north":
        return base
    form = {**pyproj.CRS(4326).to_json_dict(), "name": base.name}
    form = {key: form[key] for key in ("type", "name", "coordinate_system")}
    datum = {key: value for key, value in base.to_json_dict().items() if key.startswith("datum")}
    return pyproj.CRS(form | datum)


def code_of(crs: Crs, *authorities: str) -> tuple[str, str] | None:
    """An authority and its code for the same system: any authority, unless some are given."""
    return _code_of(crs.srs, *authorities)


@lru_cache(maxsize=64)
def _code_of(text: str, *authorities: str) -> tuple[str, str] | None:
    crs = checked_crs(text)
    stated = _unbound(crs).to_json_dict().get("id", {})
    matches = [match for each in authorities or [None] for match in crs.list_authority(each)]
    codes = [match[:2] for match in matches if match.confidence == 100]
    codes += [(stated.get("authority"), str(stated.get("code"))), *(m[:2] for m in matches)]
    for code in [*codes, ("EPSG", "4326")]:  # PROJ does not find that with the longitude first
        with suppress(InputError):
            is_wanted = code[0] in authorities or not authorities
            if code[0] and is_wanted and is_same(crs, checked_crs(":".join(code))):
                return code
    return None


def crs_name(crs: Crs) -> str:
    """What to call `crs` in a message."""
    if (crs.remarks or "").startswith(HOME_REMARK):
        return "a local projection"
    code = code_of(crs)
    return ":".join(code) if code else shown(crs.srs if crs.name == "unknown" else crs.name)


def is_web_mercator(crs: Crs) -> bool:
    """Whether `crs` is that of web maps, under any of its codes."""
    method = getattr(crs.coordinate_operation, "method_name", "")
    return bool(re.search("Pseudo.Mercator|Mercator.Auxiliary.Sphere", method))


def note_distortion(crs: Crs, points: Floats, remedy: str = PROJECT) -> None:
    """Note if lengths on the map are far from those on the ground, as in Web Mercator."""
    import pyproj

    if not crs.is_projected or not len(points) or (crs.remarks or "").startswith(HOME_REMARK):
        return
    x, y = points.T
    outermost = points[[end(way) for way in (x, y, x + y, x - y) for end in (np.argmin, np.argmax)]]
    metre, base = 1 / crs.axis_info[0].unit_conversion_factor, degrees_on(crs)
    try:
        inverse = pyproj.Transformer.from_crs(crs, base, always_xy=True)
    except pyproj.exceptions.ProjError:  # not every projection has an inverse
        return
    degrees = np.degrees(base.axis_info[0].unit_conversion_factor)
    starts = np.repeat(outermost, 2, axis=0)
    ends = starts + np.tile(metre * np.eye(2), (len(outermost), 1))
    places = [degrees * axis for each in (starts, ends) for axis in inverse.transform(*each.T)]
    geod = crs.get_geod()
    assert geod is not None
    azimuths, _, lengths = geod.inv(*places)
    steps = lengths * [np.sin(np.radians(azimuths)), np.cos(np.radians(azimuths))]
    jacobians = steps.T.reshape(-1, 2, 2)
    # The greatest and least stretch in any direction: the axes of Tissot's indicatrix.
    ground = np.linalg.svd(jacobians[np.isfinite(jacobians).all(axis=(1, 2))], compute_uv=False)
    worst = max(ground.ravel(), key=lambda length: abs(length - 1), default=1.0)
    if abs(worst - 1) > _WORST_SCALE_ERROR or is_web_mercator(crs):
        note(
            f"a metre of {crs_name(crs)} is {worst:.3g} m on the ground here, and "
            f"all is measured in the map's units; for lengths and areas on the ground, {remedy}"
        )
