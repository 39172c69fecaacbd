"""All the characteristics of a union, at once."""

from discunion._parallel.threads import thread_count
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.periodic.period import checked_torus
from discunion.geometry.periodic.unrolled import measure_unrolled, unroll
from discunion.geometry.tiles.in_memory import UNTILED
from discunion.geometry.tiles.sources import as_source, for_a_torus, share_of_plane
from discunion.geometry.tiles.torus import can_tile, torus_in_tiles
from discunion.geometry.tiles.totals import Totals
from discunion.geometry.topology.build import build_union, measure
from discunion.patterns.discs import Discs, DiscsLike
from discunion.windows import Torus


def characteristics(
    discs: DiscsLike, torus: Torus | None = None, n_jobs: int = 1
) -> Characteristics:
    """Measure a union of discs exactly.

    It takes O(n log n) time, and needs no general position.

    Parameters
    ----------
    discs : Discs, array_like of shape (n, 3), or Dask DataFrame
        A Dask DataFrame is measured where it is, and need not fit in memory.
    torus : Torus, optional
        The discs wrap around it, wherever their centres are and however large they are. Its sides
        and the centres are first rounded, by less than 5e-16 of a side, so that shifts are exact.
    n_jobs : int, optional
        The number of threads, or −1 for one on each core. The result does not depend on it.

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
    n_threads = thread_count(n_jobs)
    source = as_source(discs, n_threads)
    if torus is not None:
        return _on_torus(for_a_torus(source), checked_torus(torus), n_threads)
    if isinstance(source, Discs) and len(source) <= UNTILED:
        return measure(build_union(source))
    return share_of_plane(Totals(), source, n_threads).totals


def _on_torus(discs: Discs, torus: Torus, n_threads: int) -> Characteristics:
    if len(discs) > UNTILED and can_tile(discs, torus):
        return torus_in_tiles(Totals(), discs, torus, n_threads)
    return measure_unrolled(unroll(discs, torus))
