"""Independent chains of one model, and what they say together."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from discunion import _checks
from discunion._checks import Floats
from discunion.samplers.chain import Chain
from discunion.samplers.estimates import Estimate, estimate
from discunion.samplers.r_hat import halves, r_hat
from discunion.samplers.workers import map_jobs


class Chains(Sequence[Chain]):
    """The result of `run_chains`: a sequence of `Chain`.

    Attributes
    ----------
    means : dict of str to Estimate
        The mean of each statistic over all chains. Its error grows if they disagree.
    r_hat : dict of str to float
        The rank-normalised split R-hat of each statistic. Above 1.01, run the chains for longer.
        It is NaN if the statistic never varies or a chain has fewer than four draws.
    draws : dict of str to ndarray, shape (n_chains, n)
        The traces after the burn-in, as ArviZ takes them. In continuous time they are averages
        over n equal stretches of time, which have the law's mean but less than its spread.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
    >>> chains = du.run_chains(du.metropolis_hastings, model, steps=10**5, rng=1)
    >>> chains.draws["n_points"].shape
    (4, 900)
    >>> chains[0].trace["n_points"].shape
    (1000,)
    """

    def __init__(self, chains: Iterable[Chain]) -> None:
        self._chains = tuple(chains)

    def __len__(self) -> int:
        return len(self._chains)

    def __getitem__(self, index: Any) -> Any:
        return self._chains[index]

    @cached_property
    def draws(self) -> dict[str, NDArray[Any]]:
        """The traces after the burn-in, a row for each chain."""
        names = self[0].model._traced
        return {name: np.array([_draws(chain, name) for chain in self]) for name in names}

    @cached_property
    def means(self) -> Mapping[str, Estimate]:
        """The mean of each statistic over all chains."""
        return {name: self._pooled(name) for name in self.draws}

    @cached_property
    def r_hat(self) -> Mapping[str, float]:
        """The rank-normalised split R-hat of each statistic."""
        return {name: r_hat(draws) for name, draws in self.draws.items()}

    def resume(self, steps: int, *, n_jobs: int = 1, progress: bool | None = None) -> "Chains":
        """Run every chain on for more steps, and return the longer ones. These stay as they are.

        The result equals that of one unbroken run with the same seed.

        Examples
        --------
        >>> import discunion as du
        >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
        >>> du.run_chains(du.metropolis_hastings, model, steps=300, rng=1).resume(700)
        <Chains: 4 of Strauss, each of 1,000 steps>
        """
        steps, own_bar = _checks.count("steps", steps), progress_of_each(n_jobs, progress)
        longer = partial(Chain.resume, steps=steps, progress=own_bar)
        return Chains(map_jobs(longer, self._chains, n_jobs, "chain", progress))

    def _pooled(self, name: str) -> Estimate:
        mean = float(np.mean([chain.means[name].mean for chain in self]))
        _, error, ess = estimate(halves(self.draws[name]))
        if self[0]._process.timed and error > 0:
            # Independent states would vary more than these draws, which are averages.
            ess = float(np.mean([_timed_variance(chain, name, mean) for chain in self])) / error**2
        return Estimate(mean, error, ess)

    def __repr__(self) -> str:
        name = type(self[0].model).__name__
        return f"<Chains: {len(self)} of {name}, each of {self[0].steps:,} steps>"


def progress_of_each(n_jobs: Any, progress: bool | None) -> bool | None:
    """A chain has a bar of its own steps only if it runs in the calling process."""
    return progress if isinstance(n_jobs, int) and n_jobs == 1 else False


def _draws(chain: Chain, name: str) -> NDArray[Any]:
    values = _after_burn_in(chain, chain.trace[name])
    if not chain._process.timed or len(values) == 0:
        return values
    names, rows = list(chain.model._traced), _after_burn_in(chain, chain._rows)
    return _over_equal_times(rows[:, len(names) + names.index(name)], rows[:, -1])


def _over_equal_times(integrals: Floats, durations: Floats) -> Floats:
    """Averages over as many equal stretches of time, which therefore need no weights."""
    times, totals = (np.append(0, np.cumsum(column)) for column in (durations, integrals))
    edges, width = np.linspace(0, times[-1], len(times), retstep=True)
    averages = np.diff(np.interp(edges, times, totals)) / width
    # Otherwise rounding errors would break ties, and make a constant seem to vary.
    return averages.astype(np.float32).astype(float)


def _timed_variance(chain: Chain, name: str, mean: float) -> float:
    squares = (_after_burn_in(chain, chain.trace[name]) - mean) ** 2
    return float(np.average(squares, weights=_after_burn_in(chain, chain._rows[:, -1])))


def _after_burn_in(chain: Chain, entries: NDArray[Any]) -> NDArray[Any]:
    return entries[chain.burn_in // chain.thin :]
