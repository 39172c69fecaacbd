"""The Boolean model of discs."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from discunion.models.base.disc_model import UnionModel
from discunion.models.base.exponential_family import Parameter, activity
from discunion.models.reference.intensity import Intensity
from discunion.models.reference.radii import Radii
from discunion.windows import WindowLike, as_window


@dataclass(frozen=True)
class Boolean(UnionModel):
    """Discs that do not interact. `sample_exact` draws them directly.

    Parameters
    ----------
    window : Rectangle, Torus or shapely polygon
        It holds the centres. The statistics are those of the whole union in the plane; for those
        inside the window or on a torus, use `coverage`.
    intensity : float or callable
        Per unit area: a number, or a function of x and y.
    radius : float or frozen scipy distribution
    intensity_bound : float, optional
        The largest value of `intensity` in the window, if that is a function.

    Examples
    --------
    >>> import discunion as du
    >>> du.Boolean(du.Rectangle(0, 0, 30, 30), intensity=0.2, radius=1).is_locally_stable
    True
    """

    window: WindowLike
    intensity: float | Callable[..., Any]
    radius: Any
    _: KW_ONLY
    intensity_bound: float | None = None

    def __post_init__(self) -> None:
        self._set(
            _window=as_window(self.window),
            _intensity=Intensity(self.intensity, self.intensity_bound),
            _radii=Radii(self.radius),
        )

    @property
    def _parameters(self) -> list[Parameter]:
        return activity("intensity", "n_discs", self.intensity)

    @property
    def _theta(self) -> Mapping[str, float]:
        return {}
