"""The Poisson point process."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

from discunion._checks import Floats
from discunion._jit import Record, Records, inlined
from discunion.models.base.exponential_family import Parameter, activity
from discunion.models.potentials.local_potential import LocalModel
from discunion.models.reference.intensity import Intensity
from discunion.windows import WindowLike, as_window


class PoissonRule(NamedTuple):
    """Neighbours do not matter."""

    log_factor: float = 0.0  # numba has no empty named tuple

    @inlined
    def log_interaction(self, node: Record, neighbours: Records, contribution: Floats) -> float:
        """Nothing."""
        return self.log_factor


@dataclass(frozen=True)
class Poisson(LocalModel):
    """Points that do not interact. `sample_exact` draws them directly.

    Parameters
    ----------
    window : Rectangle, Torus or shapely polygon
    intensity : float or callable
        Per unit area: a number, or a function of x and y.
    intensity_bound : float, optional
        The largest value of `intensity` in the window, if that is a function.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Poisson(du.Rectangle(0, 0, 1, 1), lambda x, y: 200 * x, intensity_bound=200)
    >>> model.conditional_intensity([], [(0.25, 0.5)])
    array([50.])
    """

    window: WindowLike
    intensity: float | Callable[..., Any]
    _: KW_ONLY
    intensity_bound: float | None = None

    def __post_init__(self) -> None:
        self._set(
            _window=as_window(self.window),
            _intensity=Intensity(self.intensity, self.intensity_bound),
        )

    @property
    def _traced(self) -> Mapping[str, type]:
        return {"n_points": int}

    @property
    def _parameters(self) -> list[Parameter]:
        return activity("intensity", "n_points", self.intensity)

    @property
    def _theta(self) -> Mapping[str, float]:
        return {}

    @property
    def _log_interaction_bound(self) -> float:
        return 0.0

    @property
    def _reach(self) -> float:
        return 0.0

    @property
    def _is_monotone(self) -> bool:
        return True

    def _new_rule(self, capacity: int) -> PoissonRule:
        return PoissonRule()
