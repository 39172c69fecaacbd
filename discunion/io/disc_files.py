"""Reading discs from files and data frames."""

from typing import Any

import numpy as np

from discunion import _checks
from discunion.errors import InputError, named, note
from discunion.io.options import Options, meanings
from discunion.io.tables.formats import chosen_columns, table_from
from discunion.patterns import frames
from discunion.patterns.columns import DIAMETER, RADIUS, is_marks, shown
from discunion.patterns.crs import CrsLike
from discunion.patterns.discs import Discs
from discunion.patterns.table import Table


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
) -> Discs:
    r"""Read discs from CSV, TSV, spaced text, xlsx, .npy, GeoJSON, a LAMMPS dump or a frame.

    Columns are found by name, in any case and order, or by position if there is no header.
    The others become the attributes of the discs. Most files need none of the settings.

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
        The coordinate system of a source that states none, such as 32633. Nothing is reprojected.
    xy_unit : str, optional
        The unit of x and y, such as "m" or "ft". Sizes whose header states another are converted.
    skip_missing : bool, optional
        Leave out the rows that lack a needed value, and count them in a note.
    frame : int, optional
        Which snapshot of a dump or XYZ file to read, from 1, or from -1 for the last.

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
    sizes = chosen_columns(radius=radius_column, diameter=diameter_column, area=area_column)
    given = [named("radius")] * (radius is not None) + [named(f"{s}_column") for s in sizes]
    if len(given) > 1:
        raise InputError(f"pass only one of {' and '.join(given)}")
    if isinstance(radius, str):
        advice = f"name a column with {named('radius_column=')}"
        raise _checks.refusal("radius", f"must be a number; {advice}")
    if radius is not None:
        radius = _checks.length("the radius", radius, signed=False)
    chosen = chosen_columns(x=x_column, y=y_column) | sizes
    request = frames.disc_request(
        chosen, bare_points=radius is not None, **meanings(planar, crs, xy_unit, skip_missing)
    )
    options = Options(delimiter, decimal, encoding, sheet, comment, skip_lines, frame)
    with table_from(source, request, options) as table:
        return _discs_in(table, radius)


def _discs_in(table: Table, radius: float | None) -> Discs:
    discs = Discs(*frames.disc_arrays(table, radius))
    if radius is not None:
        for name in discs.attributes:
            if (RADIUS.rank(name), DIAMETER.rank(name)) != (None, None) or is_marks(name):
                note(f"every disc has radius {radius:g}, as given; {shown(name)} is not used")
    elif len(zeros := np.flatnonzero(discs.radii == 0)):
        note(
            f"radius 0 for {len(zeros):,} of {len(discs):,} discs, first at "
            f"{table.place(int(zeros[0]))}; they are counted, but cover nothing"
        )
    return discs
