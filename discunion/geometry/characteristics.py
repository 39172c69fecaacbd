"""The numbers that describe a union of discs."""

from typing import NamedTuple

from discunion._checks import Columns
from discunion.patterns.tabular import framed_by_table, one_row


@framed_by_table
class Characteristics(NamedTuple):
    """The characteristics of a union of closed discs, or a change in them.

    All but `n_discs` depend on the union alone. Counts are exact for the floats given.

    Attributes
    ----------
    n_discs : int
        All discs, covered ones and those of radius 0 included.
    area : float
    perimeter : float
        The length of the boundary, that of the holes included.
    euler : int
        The Euler characteristic: components less holes. On a torus, a component that winds round
        it does not count here.
    n_components : int
        Discs that touch are connected.
    n_holes : int
        Circles that meet in a point leave no hole there. On a torus, a hole is a piece of the
        uncovered part that does not wind round it.
    n_isolated : int
        Components that are a single disc, whatever lies inside it.
    n_boundary_vertices : int
        The arcs of the boundary, whole isolated circles aside. Two touching discs give 2.

    Examples
    --------
    >>> import discunion as du
    >>> ring = du.characteristics([(0, 0, 1), (3, 0, 2), (0, 4, 3)])
    >>> ring.n_components, ring.n_holes, ring.euler
    (1, 1, 0)
    """

    n_discs: int
    area: float
    perimeter: float
    euler: int
    n_components: int
    n_holes: int
    n_isolated: int
    n_boundary_vertices: int

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: one row, with a column for each field."""
        return one_row(self)
