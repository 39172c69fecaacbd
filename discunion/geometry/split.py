"""The components of a union, sorted by how they lie to a window."""

from typing import NamedTuple

import numpy as np

from discunion._checks import Columns, Floats
from discunion._jit import NONE
from discunion.errors import InputError
from discunion.geometry.disc_union import DiscUnion
from discunion.geometry.reprojection import window_for
from discunion.patterns.discs import Discs, DiscsLike, as_discs
from discunion.patterns.tables.table import distinct_names
from discunion.patterns.tabular import framed_by_table
from discunion.windows import Torus, WindowLike
from discunion.windows.clearance import clearance

_FIRST_NEIGHBOURS = 4


@framed_by_table
class Split(NamedTuple):
    """The discs whose components lie inside a window, cross its edge, and lie outside it."""

    inside: Discs
    crossing: Discs
    outside: Discs

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: each disc's part, then those of `Discs.table`."""
        tables = [part.table() for part in self]
        columns = [np.repeat(self._fields, list(map(len, self)))]
        columns += [np.concatenate([table[name] for table in tables]) for name in tables[0]]
        return dict(zip(distinct_names(["part", *tables[0]]), columns, strict=True))


def split_components(discs: DiscsLike, window: WindowLike) -> Split:
    """Sort discs by where their components lie, as in §4.5.5 of Møller and Helisová (2008).

    Parameters
    ----------
    discs : Discs or array_like, shape (n, 3)
    window : Rectangle, Circle or shapely polygon
        It is closed: a component that touches its edge from within is inside.

    Returns
    -------
    inside, crossing, outside : Discs
        As a named tuple.

    Examples
    --------
    >>> import discunion as du
    >>> discs = [(5, 5, 1), (8, 2, 1), (9.5, 2, 1), (15, 5, 1)]
    >>> du.split_components(discs, du.Rectangle(0, 0, 10, 10))
    Split(inside=<Discs: 1>, crossing=<Discs: 2>, outside=<Discs: 1>)
    """
    if isinstance(window, Torus):
        raise InputError("a Torus has no edge to cross; give a Rectangle, a Circle or a polygon")
    discs = as_discs(discs)
    room = clearance(window_for(discs, window), *discs.centers.T)
    component = DiscUnion(discs)._component
    # A disc of radius 0 is a component of its own here.
    component = np.where(component == NONE, len(discs) + np.arange(len(discs)), component)
    leaves = np.isin(component, component[room < discs.radii])
    enters = np.isin(component, component[-room <= discs.radii])
    return Split(discs[~leaves], discs[leaves & enters], discs[~enters])


def distance_to_discs(discs: Discs, places: Floats) -> Floats:
    """How far each of the (n, 2) places is from the nearest disc; negative inside one."""
    from scipy.spatial import KDTree

    least = np.full(len(places), np.inf)
    if len(discs) == 0:
        return least
    tree, unsure, k = KDTree(discs.centers), np.arange(len(places)), _FIRST_NEIGHBOURS
    while len(unsure):
        k = min(k, len(discs))
        distance, index = tree.query(places[unsure], np.arange(1, k + 1))
        least[unsure] = (distance - discs.radii[index]).min(axis=1)
        # The nearest centres need not belong to the nearest discs.
        unsure = unsure[(distance[:, -1] - discs.radii.max() < least[unsure]) & (k < len(discs))]
        k *= 4
    return least
