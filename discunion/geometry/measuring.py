"""All the characteristics of a union, at once."""

from discunion.geometry.characteristics import Characteristics
from discunion.geometry.periodic.period import checked_torus
from discunion.geometry.periodic.unrolled import measure_unrolled, unroll
from discunion.geometry.topology.build import build_union, measure
from discunion.patterns.discs import DiscsLike, as_discs
from discunion.windows import Torus


def characteristics(discs: DiscsLike, torus: Torus | None = None) -> Characteristics:
    """Measure a union of discs exactly.

    It takes O(n log n) time, and needs no general position.

    Parameters
    ----------
    discs : Discs or array_like, shape (n, 3)
    torus : Torus, optional
        The discs wrap around it, wherever their centres are and however large they are. Its sides
        and the centres are first rounded, by less than 5e-16 of a side, so that shifts are exact.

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
    >>> band = du.characteristics([(0, 0, 1)], du.Torus(0, 0, 2, 9))
    >>> band.n_components, band.n_holes, band.euler
    (1, 0, 0)
    """
    if torus is not None:
        return measure_unrolled(unroll(as_discs(discs), checked_torus(torus)))
    return measure(build_union(as_discs(discs)))
