"""Reading discs from files and data frames."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import fields
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Columns
from discunion.errors import InputError, named, note, prefixed
from discunion.io.options import Options, meanings
from discunion.io.tables.formats import chosen_columns, table_from
from discunion.patterns import ground
from discunion.patterns.crs import CrsLike
from discunion.patterns.discs import Discs
from discunion.patterns.ground import MAX_DISTORTION
from discunion.patterns.tables import frames
from discunion.patterns.tables.columns import (
    DIAMETER,
    RADIUS,
    ColumnRequest,
    chosen_index,
    is_marks,
    shown,
)
from discunion.patterns.tables.plausibility import note_spellings
from discunion.patterns.tables.table import Table, distinct_names


def read_discs(
    source: Any,
    *,
    radius: float | None = None,
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    radius_column: str | int | None = None,
    diameter_column: str | int | None = None,
    area_column: str | int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    comment: str | None = None,
    skip_lines: int = 0,
    planar: bool = False,
    crs: CrsLike = None,
    xy_unit: str | None = None,
    skip_missing: bool = False,
    frame: int | None = None,
    layer: str | int | None = None,
    max_distortion: float = MAX_DISTORTION,
    radius_unit: str | None = None,
    distance_column: str | int | None = None,
    azimuth_column: str | int | None = None,
) -> Discs:
    r"""Read discs from text, xlsx, .npy, a GIS layer of points, a LAMMPS dump or a frame.

    Columns are found by name, in any case and order, or by position if there is no header.
    The others become the attributes of the discs. Most files need none of the settings.

    Longitude and latitude, and Web Mercator, are projected to metres on the ground if the radii
    state a unit. The discs' `crs` is then a projection centred on them.

    Parameters
    ----------
    source : path, "-", open file or data frame
        "-" is standard input. The format is told from the contents, not from the name.
    radius : float, optional
        The radius of every disc, for bare points.
    x_column, y_column, radius_column, diameter_column, area_column : str or int, optional
        The name of the column, or its position from 1.
    delimiter : str, optional
        One character, or "tab", or "space" for any run of spaces and tabs.
    decimal : {".", ","}, optional
        The decimal mark. The other one may then group thousands.
    encoding : str, optional
        A code page such as "cp1251". UTF-8 and UTF-16 need not be named.
    sheet : str or int, optional
        The name of a workbook's sheet, or its position from 1.
    comment : str, optional
        What starts a comment line, in place of "#". With "" nothing does.
    skip_lines : int, optional
        The number of lines to pass over at the top.
    planar : bool, optional
        Take the coordinates as planar, even if they look like longitude and latitude.
    crs : pyproj.CRS, int or str, optional
        The coordinate system of a source that states none, such as 32633.
    xy_unit : str, optional
        The unit of x and y, such as "m" or "ft". Sizes whose header states another are converted.
    skip_missing : bool, optional
        Leave out the rows that lack a needed value, and count them in a note.
    frame : int, optional
        Which snapshot of a dump or XYZ file to read, from 1, or from -1 for the last.
    layer : str or int, optional
        The name of a GeoPackage's layer, or its position from 1, if several hold points.
    max_distortion : float, optional
        The relative error in areas that projecting may cause. The default allows data within
        90 km of their centre, and the most is 0.1.
    radius_unit : str, optional
        The unit of `radius`, or of a column of sizes whose header states none.
    distance_column, azimuth_column : str or int, optional
        In place of x and y: the distance from (0, 0), and the degrees clockwise from north.

    Returns
    -------
    Discs

    Raises
    ------
    InputError
        If the source is unreadable, faulty or ambiguous. The message names the place.

    Warns
    -----
    InputWarning
        Of a column chosen on weak evidence, doubtful or converted units, discs of radius 0,
        a guessed code page and rows left out.

    Examples
    --------
    >>> from io import StringIO
    >>> discs = read_discs(StringIO("Tree;Easting;Northing;Diameter\n007;1,5;2;3\n012;4;5;1\n"))
    >>> discs.radii
    array([1.5, 0.5])
    >>> discs.attributes["Tree"].tolist()
    ['007', '012']
    >>> read_discs(StringIO("x,y\n0,0\n1,oops\n"), radius=2)
    Traceback (most recent call last):
    discunion.errors.InputError: the file: line 3, column 'y': 'oops' is not a number
    """
    with _disc_table(**locals()) as table:
        discs = Discs(*frames.disc_arrays(table, radius))
        note_radii(discs, table, radius)
        return discs


def read_disc_groups(
    source: Any, columns: Sequence[str], **settings: Any
) -> tuple[Columns, list[Discs]]:
    """The combinations of values in `columns`, in order of appearance, and the discs of each.

    Groups that lie too far apart for one projection each get their own.
    """
    radius = settings.get("radius")
    with _disc_table(source, **settings) as table:
        indices = dict.fromkeys(chosen_index("group_by", each, table.headers) for each in columns)
        centers, radii = frames.discs_as_given(table, radius, [*indices])
        for index in indices:
            note_spellings(table.headers[index], table.columns[index])
        _, members = table.groups(*indices)
        note_radii(Discs(centers, radii), table, radius)
        if not members:
            raise InputError("it has no discs to group")
        names = distinct_names(table.headers[index] or "group" for index in indices)
        firsts = [rows[0] for rows in members]
        keys = {name: table.columns[i][firsts] for name, i in zip(names, indices, strict=True)}
        if table.max_distortion is not None:
            whole = ground.projected(centers, radii, table.crs)
            if whole.distortion <= table.max_distortion:
                ground.note_projection(whole.crs, whole.distortion)
                discs = Discs(whole.points, whole.radii, crs=whole.crs)
                return keys, [discs[rows] for rows in members]
            found = [ground.projected(centers[rows], radii[rows], table.crs) for rows in members]
            worst = int(np.argmax([each.distortion for each in found]))
            with prefixed("group " + ", ".join(shown(labels[worst]) for labels in keys.values())):
                is_projected = ground.is_within(found[worst], table.max_distortion)
            if is_projected:
                ground.note_projection(found[worst].crs, found[worst].distortion, each="group")
                return keys, [Discs(each.points, each.radii, crs=each.crs) for each in found]
        return keys, [Discs(centers[rows], radii[rows], crs=table.crs) for rows in members]


def _disc_table(source: Any, **settings: Any) -> AbstractContextManager[Table]:
    return table_from(source, *disc_settings(**settings))


def disc_settings(**given_settings: Any) -> tuple[ColumnRequest, Options]:
    """What some of the keywords of `read_discs` ask for."""
    settings = {**(read_discs.__kwdefaults__ or {}), **given_settings}
    radius = settings.pop("radius")
    roles = [name.removesuffix("_column") for name in settings if name.endswith("_column")]
    chosen = chosen_columns(**{role: settings.pop(f"{role}_column") for role in roles})
    sizes = [f"{role}_column" for role in ("radius", "diameter", "area") if role in chosen]
    if len(given := ["radius"] * (radius is not None) + sizes) > 1:
        raise InputError(f"pass only one of {' and '.join(map(named, given))}")
    if isinstance(radius, str):
        advice = f"name a column with {named('radius_column=')}"
        raise _checks.refusal("radius", f"must be a number; {advice}")
    if is_bare := radius is not None:
        _checks.length("the radius", radius, signed=False)
    options = Options(**{field.name: settings.pop(field.name) for field in fields(Options)})
    request = frames.disc_request(
        chosen, bare_points=is_bare, has_radius=is_bare, takes_boxes=True, **meanings(**settings)
    )
    return request, options


def note_radii(discs: Discs, table: Table, radius: float | None) -> None:
    """Note sizes in the `table` that a given `radius` overrules, or else radii of 0."""
    if radius is not None:
        for name in table.attributes():
            if (RADIUS.rank(name), DIAMETER.rank(name)) != (None, None) or is_marks(name):
                note(
                    f"every disc has radius {float(radius):g}, as given; {shown(name)} is not used"
                )
    elif len(zeros := np.flatnonzero(discs.radii == 0)):
        note(
            f"radius 0 for {len(zeros):,} of {len(discs):,} discs, first at "
            f"{table.place(int(zeros[0]))}; they are counted, but cover nothing"
        )
