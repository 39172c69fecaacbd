"""Projecting longitude and latitude, or Web Mercator, to metres on the ground.

The projection is stereographic and centred on the data. It is conformal, so a circle on the ground
stays a circle, and at a distance ρ from the centre its scale is 1 + (ρ / 2R)². Its CRS names the
input's own, its *home*, in a remark. So whatever keeps a pattern's `crs` keeps the way back.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion.errors import InputError, named, note
from discunion.patterns.crs import (
    HOME_REMARK,
    Crs,
    checked_crs,
    crs_name,
    degrees_on,
    is_angular,
    is_east_geodetic,
    is_same,
    with_x_first,
)

MAX_DISTORTION = 1e-4
_POLAR = 89.9  # the oblique formulas lose digits near a pole
_ORIGINS = (5e5, 5e6)  # false eastings and northings, of which one is far from any home position


class Projected(NamedTuple):
    """Points and radii in `crs`, and a bound on the relative error of areas among them."""

    points: Floats
    radii: Floats
    crs: Crs
    distortion: float


class Projection:
    """What the CRS of a projected pattern says."""

    def __init__(self, crs: Any) -> None:
        import pyproj

        given = {each.name.split()[0]: each.value for each in crs.coordinate_operation.params}
        longitude, latitude = given["Longitude"], given["Latitude"]
        self.home = _parsed(crs.remarks.removeprefix(HOME_REMARK))
        self.name = f"a stereographic projection at longitude {longitude:g}, latitude {latitude:g}"
        self.origin, self._base = np.full(2, given["False"]), _base_of(self.home.srs)
        a, b = crs.ellipsoid.semi_major_metre, crs.ellipsoid.semi_minor_metre
        self._earth_radius = b / (1 - (1 - (b / a) ** 2) * math.sin(math.radians(latitude)) ** 2)
        # Given the two systems, PROJ would search its database anew for each projection.
        method = "stere" if abs(latitude) == 90 else "sterea"
        self._formula = pyproj.Transformer.from_pipeline(
            f"+proj={method} +lat_0={latitude} +lon_0={longitude} +a={a} +b={b}"
        )
        self.origin_at_home = self.backward(self.origin[None], self.home)[0]

    def forward(self, points: Floats, source: Crs) -> Floats:
        """`points` of the system `source`, in this one."""
        places = moved(points, source, self._base) * degrees_per_unit(self._base)
        return _applied(self._formula, places) + self.origin

    def backward(self, points: Floats, target: Crs) -> Floats:
        """`points` of this system, in `target`."""
        places = _applied(self._formula, points - self.origin, "INVERSE")
        return moved(places / degrees_per_unit(self._base), self._base, target)

    def scale(self, points: Floats, beyond: Any = 0.0) -> Floats:
        """The metres of the map in one on the ground, at `points` or that much further out."""
        reach = np.hypot(*(points - self.origin).T) + beyond
        return 1 + (reach / (2 * self._earth_radius)) ** 2

    def distortion(self, points: Floats, radii: Any = 0.0) -> float:
        """A bound on the relative error of areas within `radii` of `points`."""
        # The hundredth covers what the ellipsoid adds.
        return 1.01 * float(self.scale(points, radii).max(initial=1.0) ** 2 - 1)

    def is_at_home(self, points: Floats) -> bool:
        """Whether coordinates that state no system are those of the input."""
        middle = np.median(points, axis=0) if len(points) else self.origin
        return math.dist(middle, self.origin_at_home) < math.dist(middle, self.origin)


def projection_of(crs: Any) -> Projection | None:
    """The projection, if `crs` is one that `projected` made."""
    is_ours = crs is not None and (crs.remarks or "").startswith(HOME_REMARK)
    if is_ours and not hasattr(crs, "_projection"):
        crs._projection = Projection(crs)  # a CRS is pickled as its text alone
    return crs._projection if is_ours else None


def home_of(crs: Any) -> Any:
    """The system of the input that a pattern in `crs` came from."""
    return projection.home if (projection := projection_of(crs)) else crs


_parsed = lru_cache(maxsize=16)(checked_crs)


@lru_cache(maxsize=16)
def _transformer(source: str, target: str) -> Any:
    import pyproj

    systems = [checked_crs(text) for text in (source, target)]
    # `always_xy` leaves the latitude first if it is planetocentric, or if longitudes run west.
    first, second = (
        with_x_first(s) if is_angular(s) and not is_east_geodetic(s) else s for s in systems
    )
    try:
        return pyproj.Transformer.from_crs(first, second, always_xy=True)
    except pyproj.exceptions.ProjError:
        names = list(map(crs_name, systems))
        raise InputError(f"nothing can be moved from {names[0]} to {names[1]}") from None


def moved(points: Floats, source: Crs, target: Crs) -> Floats:
    """`points` in the system `target`. Those that it cannot hold are infinite."""
    if is_same(source, target):
        return points
    if projection := projection_of(source):
        return projection.backward(points, target)
    if projection := projection_of(target):
        return projection.forward(points, source)
    return _applied(_transformer(source.srs, target.srs), points)


def _applied(transformer: Any, points: Floats, direction: str = "FORWARD") -> Floats:
    # pyproj takes an array of one for a number.
    x, y = points.T.tolist() if len(points) == 1 else points.T
    return np.column_stack(transformer.transform(x, y, direction=direction))


def degrees_per_unit(crs: Any) -> float:
    """1 for most geographic systems, but some count in grads."""
    return round(math.degrees(crs.axis_info[0].unit_conversion_factor), 12)


def projected(points: Floats, radii: Floats, home: Crs) -> Projected:
    """Points in `home`, with radii in metres on the ground, in a projection of their own."""
    crs = _centred_on(points, home)
    projection = projection_of(crs)
    assert projection is not None
    points = moved(points, home, crs)
    radii = radii * projection.scale(points)
    return Projected(points, radii, crs, projection.distortion(points, radii))


def is_within(found: Projected, limit: float) -> bool:
    """Whether the distortion is within `limit`. Past it, degrees are refused."""
    if found.distortion <= limit:
        return True
    home = home_of(found.crs)
    fault = (
        "the data spread too far for one flat map: areas would be wrong by up to "
        f"{bound_text(found.distortion)}, above the limit of {bound_text(limit, 1)}"
    )
    advice = f"measure each region apart, or raise {named('max_distortion')}"
    if is_angular(home):
        raise InputError(f"{fault}; {advice}, or project them to a grid of your choice first")
    note(f"{fault}; so all is in the units of {crs_name(home)}, not of the ground; {advice}")
    return False


def note_projection(crs: Crs, distortion: float, *, each: str = "") -> None:
    """Say what was done. `each` names the groups, if all have projections of their own."""
    projection = projection_of(crs)
    assert projection is not None
    target = f"a stereographic projection for each {each}" if each else projection.name
    home = crs_name(projection.home)
    globe = (
        f"; the globe is the Earth, and {named('crs=')} can name another if the file states none"
    )
    note(
        f"moved from {home} to {target}; lengths are in metres on the ground, and areas are right "
        f"to {bound_text(distortion)}" + globe * (home == "OGC:CRS84")  # which readers assume
    )


def bound_text(distortion: float, margin: float = 1.05) -> str:
    """A relative error in two digits, not rounded down."""
    if not distortion < 1:
        return "100% or more"
    if distortion < 1e-6:  # the projection's own rounding may matter below this
        return "a millionth"
    return (
        f"{np.format_float_positional(100 * margin * distortion, 2, fractional=False, trim='-')}%"
    )


def _centred_on(points: Floats, home: Any) -> Crs:
    base = _base_of(home.srs)
    places = moved(points, home, base) * degrees_per_unit(base) if len(points) else np.zeros((1, 2))
    longitude, latitude = _middle(places)
    method = "Oblique Stereographic"
    if abs(latitude) >= _POLAR:
        method, latitude = "Polar Stereographic (variant A)", math.copysign(90, latitude)
    is_near = not is_angular(home) and (np.abs(points[:1] - _ORIGINS[0]) < 2e6).all()
    origin, metre = _ORIGINS[int(is_near)], 'LENGTHUNIT["metre",1]'
    degree = f'ANGLEUNIT["degree",{math.radians(1)}]'
    base_text, remark = _described(home.srs)
    return checked_crs(
        f'PROJCRS["Local stereographic",{base_text},CONVERSION["Centred",METHOD["{method}"],'
        f'PARAMETER["Latitude of natural origin",{latitude},{degree}],'
        f'PARAMETER["Longitude of natural origin",{longitude},{degree}],'
        'PARAMETER["Scale factor at natural origin",1,SCALEUNIT["unity",1]],'
        f'PARAMETER["False easting",{origin},{metre}],'
        f'PARAMETER["False northing",{origin},{metre}]],'
        f'CS[Cartesian,2],AXIS["(E)",east],AXIS["(N)",north],{metre},REMARK["{remark}"]]'
    )


@lru_cache(maxsize=16)
def _base_of(home: str) -> Any:
    """The longitude and latitude that a system rests on."""
    return degrees_on(_parsed(home))


@lru_cache(maxsize=16)
def _described(home: str) -> tuple[str, str]:
    """The well-known text of the base of a projection, and its remark."""
    # This version has no ensembles of datums, which PROJ is slow to read.
    base = _base_of(home).to_wkt("WKT2_2015").partition(",CS[")[0]
    code = _parsed(home).to_authority(min_confidence=100)
    name = ":".join(code) if code else _parsed(home).to_wkt()
    return f"BASE{base}]", HOME_REMARK + name.replace('"', '""')


def _middle(places: Floats) -> tuple[float, float]:
    """The middle of their box in space, which knows neither antimeridian nor pole."""
    east, north = np.radians(places).T
    ends = np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    x, y, z = ends.min(axis=1) + ends.max(axis=1)
    angles = math.atan2(y, x), math.atan2(z, math.hypot(x, y))
    return round(math.degrees(angles[0]), 4), round(math.degrees(angles[1]), 4)
