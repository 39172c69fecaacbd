"""How much of a window a union of discs covers."""

from typing import NamedTuple

from discunion._checks import Columns
from discunion.geometry.clipping.inside_outline import measure_inside
from discunion.geometry.clipping.outline import Outline
from discunion.geometry.clipping.wrapping import measure_on_torus
from discunion.geometry.reprojection import window_for
from discunion.patterns.discs import DiscsLike, as_discs
from discunion.patterns.tabular import framed_by_table, one_row
from discunion.windows import Torus, WindowLike


@framed_by_table
class Coverage(NamedTuple):
    """The measures of the part of a union that is inside a closed window.

    Attributes
    ----------
    area : float
    fraction : float
        The area over that of the window.
    perimeter : float
        The length of the union's boundary in the window. The window's own edge is not counted.
    euler : int
        The Euler characteristic: in the plane, pieces less holes. It is exact for the floats
        given, so a disc that touches the window from outside is a piece.

    Examples
    --------
    >>> import discunion as du
    >>> du.coverage([(0, 0, 9)], du.Rectangle(0, 0, 3, 2))
    Coverage(area=6.0, fraction=1.0, perimeter=0.0, euler=1)
    """

    area: float
    fraction: float
    perimeter: float
    euler: int

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: one row, with a column for each field."""
        return one_row(self)


def coverage(discs: DiscsLike, window: WindowLike) -> Coverage:
    """Measure a union of discs inside a window, exactly.

    It takes O(n log n) time, plus time for each pair of a disc and a window's edge that meet.

    Parameters
    ----------
    discs : Discs or array_like, shape (n, 3)
        They may cross the window's edge, lie outside it or swallow it.
    window : Rectangle, Torus, or shapely polygon or multipolygon
        On a torus the discs wrap around, wherever their centres are and however large they are.
        A polygon in another coordinate system than the discs is reprojected, with a note.

    Returns
    -------
    Coverage

    Examples
    --------
    >>> import discunion as du
    >>> quarter = du.coverage([(0, 0, 1)], du.Rectangle(0, 0, 4, 4))
    >>> round(quarter.area, 6), round(quarter.perimeter, 6), quarter.euler
    (0.785398, 1.570796, 1)
    >>> round(du.coverage([(0, 0, 1)], du.Torus(0, 0, 4, 4)).area, 6)
    3.141593
    """
    discs = as_discs(discs)
    window = window_for(discs, window)
    if isinstance(window, Torus):
        area, perimeter, euler = measure_on_torus(discs, window)
    else:
        area, perimeter, euler, *_ = measure_inside(discs, Outline(window))
    return Coverage(area, area / window.area, perimeter, euler)
