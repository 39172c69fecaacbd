"""Bringing windows into the coordinate system of a pattern, and shapes back into the input's.

A shapely polygon carries its system as an SRID. Other windows have none, and are taken to be in
that of the pattern; or in that of its file, if it was projected and the numbers show that.
"""

from typing import Any

import numpy as np

from discunion._checks import Array, Floats
from discunion.errors import InputError, named, note
from discunion.geometry.warping import warped
from discunion.patterns import ground
from discunion.patterns.crs import Crs, checked_crs, code_of, crs_name, is_angular, is_same
from discunion.patterns.discs import Discs
from discunion.patterns.tables import frames
from discunion.patterns.tables.columns import is_geographic
from discunion.patterns.tables.wkt import only_srid
from discunion.windows import Circle, Torus, Window, WindowLike, as_window
from discunion.windows.polygon import PolygonWindow

WITHOUT_CODE = 999_999  # the SRID of a polygon whose system has no number
# How far an edge may stray from its true image, as a share of its length.
_SAG_OF_WINDOWS, _SAG_OF_CHORDS = 2e-7, 1e-4
_REPROJECT = f"reproject one of the two, as with {named('read_window(file, crs=pattern.crs)')}"


def window_for(pattern: Any, window: WindowLike) -> Window:
    """`window` in the system of `pattern`. Whatever lays one over the other goes through this.

    If the two state different systems, the window is reprojected with a note.
    """
    return window_in(_crs_of(pattern), window)


def pattern_for(window: WindowLike, pattern: Any) -> Any:
    """`pattern`, for a caller that cannot replace its `window`, such as a model.

    Discs that were projected from Web Mercator go back to a window that is still on that map.
    Any other pattern in another system than the window is refused.
    """
    crs, window = _crs_of(pattern), as_window(window)
    home = ground.home_of(crs)
    is_from_map = isinstance(pattern, Discs) and home is not crs and home.is_projected
    if is_from_map and is_same(system_of(np.array([_outline(window)]), pattern.crs), home):
        note(
            f"the model's window is in {crs_name(home)}, so the discs went back to that map, and "
            "all lengths are in its units; for lengths on the ground, make the window with "
            f"{named('read_window(file, crs=pattern.crs)')}"
        )
        return _moved_discs(pattern, home)
    window_in(crs, window, reproject=False)
    return pattern


def _crs_of(pattern: Any) -> "Crs | None":
    crs = getattr(pattern, "crs", None)
    is_column = hasattr(crs, "dtype")  # of a plain data frame
    return None if crs is None or is_column else checked_crs(crs)


def _outline(window: Window) -> Any:
    """A shape that shows where `window` lies. A circle's radius is on the ground."""
    import shapely

    if isinstance(window, Circle):
        return shapely.Point(window.x, window.y)
    return window.shape if isinstance(window, PolygonWindow) else shapely.box(*window.bounds)


def window_in(crs: "Crs | None", window: WindowLike, reproject: bool = True) -> Window:
    """As `window_for`, for a pattern in `crs`."""
    window = as_window(window)
    if crs is None or not (isinstance(window, PolygonWindow) or ground.projection_of(crs)):
        return window
    import shapely

    shape = _outline(window)
    own = system_of(np.array([shape]), crs)
    if is_same(own, crs):
        return window
    if not reproject:
        raise InputError(
            f"the pattern is in {crs_name(crs)}, but the window is in {crs_name(own)}; {_REPROJECT}"
        )
    if isinstance(window, Torus):
        (left, right), (low, high) = np.reshape(window.bounds, (2, 2)).T
        x, y = (left + right) / 2, (low + high) / 2
        middles = ground.moved(np.array([(left, y), (x, low), (right, y), (x, high)]), own, crs)
        note(f"a torus in {crs_name(own)} is none on the ground; its sides were made straight")
        return Torus(*middles[range(4), [0, 1, 0, 1]])
    if isinstance(window, Circle):
        return circles_in(crs, shapely.get_coordinates(shape), np.array([window.radius]), own)[0]
    _note_move("the window was", own, crs)
    return as_window(reprojected(shape, own, crs))


def circles_in(crs: Any, centers: Floats, radii: Floats, own: "Crs | None") -> list[Circle]:
    """Round plots in `crs`. Their centres are in `own`, and their radii in the unit of `crs`."""
    if crs is None:
        _refuse_degrees(own)
    elif not is_same(own := own or _unstated_system(centers, crs), crs):
        centers = ground.moved(centers, own, crs)
        _note_reach(crs, centers, "the window or plots reach")
        if projection := ground.projection_of(crs):
            radii = radii * projection.scale(centers)
    return [Circle(*row) for row in np.column_stack([centers, radii]).tolist()]


def shapes_for(pattern: Any, shapes: Array, own: Any = None) -> Array:
    """An array of plots in the system of `pattern`. `own` is theirs, if no SRID says it."""
    if (crs := pattern.crs) is None:
        _refuse_degrees(own)
        return shapes
    own = system_of(shapes, crs) if own is None else checked_crs(own)
    if is_same(own, crs):
        return shapes
    _note_move("the plots were", own, crs)
    return reprojected(shapes, own, crs)


def system_of(shapes: Array, crs: Crs) -> Crs:
    """The system of shapes that are to go with a pattern in `crs`."""
    import shapely

    if stated := only_srid(set(np.maximum(shapely.get_srid(shapes), 0).tolist())):
        try:
            return checked_crs(stated)
        except InputError:
            raise InputError(
                f"the pattern is in {crs_name(crs)}, but the window is in a system with no known "
                f"code; {_REPROJECT}"
            ) from None
    return _unstated_system(shapely.get_coordinates(shapes), crs)


def points_for(pattern: Any, points: Any) -> Floats:
    """Points in any form, in the system of `pattern`. Those that it cannot hold are infinite.

    They are moved only from longitude and latitude, or if either has been projected.
    """
    names = list(points.keys()) if frames.is_frame(points) and hasattr(points, "keys") else []
    home, stated = ground.home_of(pattern.crs), None
    if hasattr(points, "geom_type") and hasattr(points, "crs"):
        points = points.geometry.to_frame("geometry")
    elif len(names) > 2 and any(is_geographic(str(name)) for name in names):
        stated = home if home is not None and is_angular(home) else None
    else:
        return _points_in(pattern.crs, *frames.located("points", points, "point", None)[:2])
    # Nothing is measured among them, so they may spread as far as they like.
    request = frames.disc_request({}, bare_points=True, crs=stated, max_distortion=np.inf)
    table = frames.frame_table(points, request)
    return _points_in(pattern.crs, table.points(), table.crs)


def _points_in(crs: "Crs | None", points: Floats, own: "Crs | None") -> Floats:
    is_degrees = own is not None and is_angular(own)
    if crs is None and is_degrees:
        note(
            "the points are in longitude and latitude, but were taken as planar, since the discs "
            "state no coordinate system"
        )
    if crs is None or not (is_degrees or ground.projection_of(crs) or ground.projection_of(own)):
        frames.common_crs(crs, own)
        return points
    return ground.moved(points, own or _unstated_system(points, crs), crs)


def disc_in(projected: Crs, x: float, y: float, radius: float) -> tuple[float, float, float]:
    """A disc in a pattern's own projection. Its centre may be given as those of the input were."""
    projection, center = ground.projection_of(projected), np.array([[x, y]])
    assert projection is not None
    if not projection.is_at_home(center):
        return x, y, radius
    center = projection.forward(center, projection.home)
    if not np.isfinite(center).all():
        raise InputError(f"({x:g}, {y:g}) is no place in {crs_name(projection.home)}")
    _note_reach(projected, center, "the disc lies")
    return float(center[0, 0]), float(center[0, 1]), radius * float(projection.scale(center)[0])


def discs_for(pattern: Any, discs: Discs) -> Discs:
    """`discs` in the system of `pattern`, as `points_for` moves them."""
    crs, own = pattern.crs, discs.crs
    if crs is None or own is None:
        if ground.projection_of(crs or own):
            raise InputError(
                "one set of discs was projected, but the other states no coordinate system; "
                f"pass {named('crs=')} with it"
            )
        return discs
    if _points_in(crs, discs.centers, own) is discs.centers:
        return discs
    discs = _moved_discs(discs, crs)
    _note_reach(crs, discs.centers, "the second set of discs reaches")
    return discs


def _moved_discs(discs: Discs, crs: Crs) -> Discs:
    own: Any = discs.crs
    centers = ground.moved(discs.centers, own, crs)
    steps = [ground.moved(discs.centers + step, own, crs) - centers for step in np.eye(2)]
    radii = discs.radii * np.sqrt(np.abs(np.linalg.det(np.stack(steps, axis=1))))
    return Discs(centers, radii, discs.attributes, crs)


def reprojected(shapes: Any, source: Crs, target: Crs) -> Any:
    """A polygon, or an array of them, in the system `target`, with its SRID."""
    import shapely

    if not is_same(source, target):
        moved = warped(np.atleast_1d(shapes), source, target, _SAG_OF_WINDOWS)
        _note_reach(target, shapely.get_coordinates(moved), "the window or plots reach")
        shapes = moved if np.ndim(shapes) else moved[0]
    return with_srid(shapes, target)


def as_given(shapes: Any, crs: "Crs | None") -> Any:
    """Shapes that were made in a pattern's `crs`, in the system of its input and with that SRID."""
    if crs is None or (projection := ground.projection_of(crs)) is None:
        return with_srid(shapes, crs)
    moved = warped(np.atleast_1d(shapes), crs, projection.home, _SAG_OF_CHORDS)
    return with_srid(moved if np.ndim(shapes) else moved[0], projection.home)


def _refuse_degrees(own: Any) -> None:
    if own is not None and is_angular(checked_crs(own)):
        raise InputError(
            "the plots are in longitude and latitude, but the discs state no coordinate system; "
            f"pass {named('crs=')} with theirs, or {named('planar=True')} if the plots are planar"
        )


def _unstated_system(points: Floats, crs: Crs) -> Crs:
    projection = ground.projection_of(crs)
    return projection.home if projection and projection.is_at_home(points) else crs


def _note_move(subject: str, own: Crs, crs: Crs) -> None:
    if not ground.projection_of(crs):  # or else the note on the pattern has said it
        note(f"{subject} reprojected from {crs_name(own)} to the pattern's {crs_name(crs)}")


def _note_reach(crs: Crs, points: Floats, subject: str) -> None:
    projection = ground.projection_of(crs)
    if projection and (distortion := projection.distortion(points)) > ground.MAX_DISTORTION:
        bound = 10 ** np.ceil(np.log10(distortion))  # so that many groups share a note
        note(
            f"{subject} far from the centre of the projection, where areas are right only to "
            f"{ground.bound_text(bound, 1)}"
        )


def with_srid(shapes: Any, crs: "Crs | None", default: int = 0) -> Any:
    """`shapes` with the number of `crs` as their SRID, or `default` if it has none."""
    import shapely

    if crs is None:
        return shapes
    if ground.projection_of(crs):
        return shapely.set_srid(shapes, 0)  # its coordinates tell it from the input's system
    code = code_of(crs, "EPSG", "ESRI")
    return shapely.set_srid(shapes, int(code[1]) if code else default)
