"""A union of discs as tables, boundary curves and polygons."""

from functools import cached_property

from discunion._jit import Records
from discunion.geometry import build, cells
from discunion.geometry.cells import Table
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.spokes import measure_spokes
from discunion.patterns.discs import Discs, DiscsLike, as_discs


class DiscUnion:
    """The union of a fixed set of discs. Each part of it is computed when first asked for.

    Examples
    --------
    >>> DiscUnion([(0, 0, 5), (8, 0, 5)]).cell_edges()["y1"]
    array([3.])
    """

    def __init__(self, discs: DiscsLike) -> None:
        self._discs = as_discs(discs)

    @property
    def discs(self) -> Discs:
        """The discs, as given."""
        return self._discs

    @property
    def characteristics(self) -> Characteristics:
        """The totals, as `discunion.characteristics` gives them."""
        union = self._union
        return Characteristics(*build._totals(union.dual, union.parts, len(union.order)))

    def cell_edges(self) -> Table:
        """The power edges within the union: disc, other, x0, y0, x1, y1.

        The pairs of `disc` and `other` are the edges of the dual graph.
        """
        return cells.edge_table(self._union, self._spokes)

    @cached_property
    def _union(self) -> build.Union:
        return build.build_union(self._discs)

    @cached_property
    def _spokes(self) -> Records:
        return measure_spokes(self._union)
