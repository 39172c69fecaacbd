"""All the characteristics of a union, at once."""

from discunion.geometry.characteristics import Characteristics
from discunion.geometry.topology.build import build_union, measure
from discunion.patterns.discs import DiscsLike, as_discs


def characteristics(discs: DiscsLike) -> Characteristics:
    """Measure a union of discs exactly.

    It takes O(n log n) time, and needs no general position.

    Parameters
    ----------
    discs : Discs or array_like, shape (n, 3)

    Returns
    -------
    Characteristics

    Examples
    --------
    >>> import discunion as du
    >>> pair = du.characteristics([(0, 0, 1), (1, 0, 1)])
    >>> round(pair.area, 6), round(pair.perimeter, 6), pair.n_components
    (5.054816, 8.37758, 1)
    >>> du.characteristics([]).area
    0.0
    """
    return measure(build_union(as_discs(discs)))
