"""One call for all the exact methods."""

import math
from typing import Any, NamedTuple

from discunion import _checks
from discunion.models.base.model import Model
from discunion.patterns.tabular import framed_by_table
from discunion.samplers.core.starts import checked_model
from discunion.samplers.exact.choice import choose
from discunion.samplers.exact.series import Series

_MOST_JUMPS = 10**9  # they are numbered in 32 bits


@framed_by_table
class ExactDraw(NamedTuple):
    """A pattern from `sample_exact`, with what it took.

    Attributes
    ----------
    pattern : Discs, Points or Segments
    method : str
    coalescence_time : float
        How far back the run started that gave the pattern: in mean lifetimes of a point for the
        methods with births and deaths in continuous time, and in steps or sweeps for the others.
    n_jumps : int
        The jumps of the dominating process since then, each counted once.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
    >>> du.sample_exact(model, report=True, rng=1).method
    'dominated'
    """

    pattern: Any
    method: str
    coalescence_time: float
    n_jumps: int

    def table(self) -> dict[str, Any]:
        """Columns for `pandas.DataFrame`: those of the pattern."""
        return self.pattern.table()


def sample_exact(
    model: Model,
    size: int | None = None,
    *,
    method: str = "auto",
    report: bool = False,
    max_jumps: int = 2 * 10**7,
    max_seconds: float | None = None,
    rng: Any = None,
    n_jobs: int = 1,
    progress: bool | None = None,
    **options: Any,
) -> Any:
    """Draw patterns from exactly the model's law, with no burn-in.

    Parameters
    ----------
    model : Model
    size : int, optional
        How many independent draws. Without it, one is returned, and not in a list.
    method : str
        "auto" picks the fastest that is valid. The manual has a table of the others.
        "lattice" is exact only for a lattice approximation of the model; "auto" never picks it.
    report : bool
        Return each draw as an `ExactDraw`, with its method, coalescence time and jumps.
    max_jumps : int
        The budget of one draw. A jump takes up to 100 bytes.
    max_seconds : float, optional
        Also a budget for one draw, compilation aside.
    rng : seed or numpy.random.Generator, optional
        Draw i depends on the seed and on i alone.
    n_jobs : int
        How many processes share the draws; −1 is one for each core.
    progress : bool, optional
        Whether to show a bar of the finished draws, or for one draw a counter of its jumps.
        By default long runs on a terminal do.
    **options
        Those of the named method.

    Returns
    -------
    Discs, Points, Segments or ExactDraw; or a list of them

    Raises
    ------
    InputError
        At once, if the method does not suit the model.
    BudgetError
        If a draw runs over its budget. Nothing approximate is ever returned in its place.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
    >>> draws = du.sample_exact(model, size=200, rng=1)
    >>> 72 < sum(map(len, draws)) / 200 < 78
    True
    """
    method = choose(checked_model(model), method, options)
    max_jumps = _checks.count("max_jumps", max_jumps, minimum=1)
    if max_jumps > _MOST_JUMPS:
        raise _checks.refusal("max_jumps", f"must be at most {_MOST_JUMPS:,}")
    seconds = math.inf if max_seconds is None else _checks.positive("max_seconds", max_seconds)
    n = 1 if size is None else _checks.count("size", size)
    _checks.within_size_limit(n, "draws")
    draws = Series(model, method, options, max_jumps, seconds, _checks.seed(rng))
    results = [
        ExactDraw(pattern, method, time, n_jumps) if report else pattern
        for pattern, time, n_jumps in draws.first(n, n_jobs, progress)
    ]
    return results[0] if size is None else results
