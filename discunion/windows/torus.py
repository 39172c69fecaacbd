"""Periodic windows."""

from dataclasses import dataclass

from discunion.windows.box import Box


@dataclass(frozen=True)
class Torus(Box):
    """A rectangle whose opposite sides are joined, so that discs wrap around.

    Parameters
    ----------
    xmin, ymin, xmax, ymax : float

    Examples
    --------
    >>> import discunion as du
    >>> du.Torus(0, 0, 30, 20).area
    600.0
    """
