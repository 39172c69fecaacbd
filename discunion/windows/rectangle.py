"""Axis-parallel rectangles."""

from dataclasses import dataclass

from discunion.windows.box import Box


@dataclass(frozen=True)
class Rectangle(Box):
    """A closed rectangular window.

    Parameters
    ----------
    xmin, ymin, xmax, ymax : float

    Examples
    --------
    >>> import discunion as du
    >>> du.Rectangle(0, 0, 30, 20).area
    600.0
    """
