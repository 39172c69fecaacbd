"""How much of a window a union of discs covers."""

from typing import NamedTuple

from discunion import _checks
from discunion._checks import Columns
from discunion._parallel.threads import thread_count
from discunion.geometry.clipping.few_discs import measure_few
from discunion.geometry.clipping.inside_outline import near_box
from discunion.geometry.periodic.period import in_one_period
from discunion.geometry.pixels.pixel_grid import grid_and_bits
from discunion.geometry.reprojection import window_for
from discunion.geometry.tiles.cover import WindowCover
from discunion.geometry.tiles.sources import Source, as_source, for_a_torus, share_of_plane
from discunion.patterns.binary_image import BinaryImage, refuse_window
from discunion.patterns.discs import Discs, DiscsLike
from discunion.patterns.tabular import framed_by_table, one_row
from discunion.windows import Torus, Window, WindowLike


@framed_by_table
class Coverage(NamedTuple):
    """The measures of the part of a union that is inside a closed window.

    For an image they are estimates, and the window is its observed pixels.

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


def coverage(
    discs: DiscsLike | BinaryImage, window: WindowLike = _checks.REQUIRED, n_jobs: int = 1
) -> Coverage:
    """Measure a union of discs inside a window, exactly, or estimate the same from an image.

    It takes O(n log n) time, plus time for each pair of a disc and a window's edge that meet.

    An image's perimeter is Crofton's estimate, from four directions. Its Euler number is that of
    the pixels, joined by their sides. Where discs overlap, the thin gaps between them break into
    false holes, so that number is too low at any resolution.

    Parameters
    ----------
    discs : Discs, array_like of shape (n, 3), Dask DataFrame, or BinaryImage
        They may cross the window's edge, lie outside it or swallow it.
    window : Rectangle, Circle, Torus, or shapely polygon or multipolygon
        Required for discs; an image has its own.
        On a torus the discs wrap around, wherever their centres are and however large they are.
        A polygon in another coordinate system than the discs is reprojected, with a note.
    n_jobs : int, optional
        The number of threads, or −1 for one on each core. The result does not depend on it.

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
    >>> image = du.rasterize([(2, 2, 1)], du.Rectangle(0, 0, 4, 4), shape=(400, 400))
    >>> round(du.coverage(image).perimeter, 1)
    6.3
    """
    n_threads = thread_count(n_jobs)
    if isinstance(discs, BinaryImage):
        refuse_window(window)
        grid, covered = grid_and_bits(discs)
        fraction = grid.fraction(covered)
        return Coverage(
            fraction * grid.area, fraction, grid.perimeter(covered), grid.euler(covered)
        )
    source = as_source(discs, n_threads)
    window = window_for(source, window)
    area, perimeter, euler = _measure(source, window, n_threads)
    return Coverage(area, area / window.area, perimeter, euler)


def _measure(
    source: Source, window: Window, n_threads: int, is_period: bool = False
) -> tuple[float, float, int]:
    if isinstance(window, Torus):
        copies, period = in_one_period(for_a_torus(source), window)
        area, perimeter, euler = _measure(copies.discs, period, n_threads, is_period=True)
        return window.area if area == period.area else area, perimeter, euler
    if isinstance(source, Discs) and (few := measure_few(source, window, is_period)) is not None:
        return few
    gauge = WindowCover(window, is_period)
    if isinstance(source, Discs):
        source = near_box(source, window.bounds)
        if len(source) <= gauge.tile_size:
            return gauge.clipped(source)
    return gauge.result(share_of_plane(gauge, source, n_threads))
