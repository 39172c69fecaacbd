"""The same union from smaller discs, where large ones would each meet many edges of a window.

A disc with no part in the boundary need only cover its power cell, which is a polygon.
"""

import math

import numpy as np

from discunion._checks import SMALLEST_LENGTH
from discunion._jit import Records
from discunion.geometry.clipping.outline import Outline
from discunion.geometry.topology.build import Union
from discunion.patterns.discs import Discs

_MARGIN = 2.0**-16  # of the radius; the corners of a cell are good to about 2⁻⁴⁰ of it
_CONTACTS_PER_DISC = 1.0  # a contact costs about as much as triangulating a disc again


def shrunken(union: Union, dual_edges: Records, outline: Outline) -> Discs | None:
    """Discs with exactly this union, or None if they would save too little."""
    if len(dual_edges) == 0:
        return None
    first = np.flatnonzero(np.diff(dual_edges["site"], prepend=-1))
    sites = union.mesh.sites[dual_edges["site"][first]]
    old = sites["r"]
    reach = np.sqrt(np.maximum.reduceat(dual_edges["dx"] ** 2 + dual_edges["dy"] ** 2, first))
    # An exposed dual edge ends on the circle, so its disc keeps its radius.
    new = np.clip(reach + _MARGIN * old, SMALLEST_LENGTH, old)

    xmin, ymin, xmax, ymax = outline.window.bounds
    swept = (
        math.pi * (old**2 - new**2) * len(outline.length) + 2 * (old - new) * outline.length.sum()
    )
    if swept.sum() / ((xmax - xmin) * (ymax - ymin)) <= _CONTACTS_PER_DISC * len(sites):
        return None
    return Discs(np.column_stack([sites["x"], sites["y"]]), new)
