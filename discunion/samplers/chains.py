"""Independent chains of one model, and what they say together."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from discunion import _checks, _notebook
from discunion._checks import Columns
from discunion._parallel.workers import map_jobs
from discunion.patterns.tabular import framed_by_table
from discunion.samplers.chain import Chain, means_table
from discunion.samplers.diagnostics.convergence import doubt_of_chains, warn_of
from discunion.samplers.diagnostics.r_hat import halves, r_hat
from discunion.samplers.estimates import Estimate, estimate, limited


@framed_by_table
class Chains(Sequence[Chain]):
    """The result of `run_chains`: a sequence of `Chain`.

    Attributes
    ----------
    means : dict of str to Estimate
        The mean of each statistic over all chains. Its error grows if they disagree. Reading
        them gives a `ConvergenceWarning` if the runs cannot support them.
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
        chains = tuple(chains)
        # Chains that tune themselves may finish at different steps, and R-hat needs equal lengths.
        burn_in = max((chain.burn_in for chain in chains), default=0)
        self._chains = tuple(_with_burn_in(chain, burn_in) for chain in chains)

    def __len__(self) -> int:
        return len(self._chains)

    def __getitem__(self, index: Any) -> Any:
        return self._chains[index]

    @cached_property
    def draws(self) -> Columns:
        """The traces after the burn-in, a row for each chain."""
        return {
            name: np.array(
                [chain._readings.draws(name) for chain in self],
                float if self[0]._readings.timed else self[0].trace[name].dtype,
            )
            for name in self[0]._readings.names
        }

    @property
    def means(self) -> Mapping[str, Estimate]:
        """The mean of each statistic over all chains. It warns if they cannot be trusted."""
        warn_of(self._doubt)
        return self._means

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

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: the number of the chain, and its own table."""
        tables = [chain.table() for chain in self]
        numbers = np.repeat(np.arange(len(self)), [len(table["step"]) for table in tables])
        columns = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
        return {"chain": numbers, **columns}

    @cached_property
    def _means(self) -> Mapping[str, Estimate]:
        return {name: self._pooled(name) for name in self.draws}

    @cached_property
    def _doubt(self) -> str | None:
        readings, finals = [chain._readings for chain in self], [chain.final for chain in self]
        return doubt_of_chains(readings, self._means, self.r_hat, self[0].model, finals)

    def _pooled(self, name: str) -> Estimate:
        readings = [chain._readings for chain in self]
        mean = float(np.mean([each.means[name].mean for each in readings]))
        _, error, ess = estimate(halves(self.draws[name]))
        if readings[0].timed and error > 0:
            # Independent states would vary more than these draws, which are averages.
            ess = float(np.mean([each.spread_about(mean, name) for each in readings])) / error**2
        return limited(Estimate(mean, error, ess), sum(each.most_draws for each in readings))

    def __repr__(self) -> str:
        name = type(self[0].model).__name__
        return f"<Chains: {len(self)} of {name}, each of {self[0].steps:,} steps>"

    def _repr_html_(self) -> str:
        means = _notebook.table(means_table(self._means) | {"r_hat": list(self.r_hat.values())})
        return _notebook.page(repr(self)[1:-1], means, _notebook.text(self._doubt))


def _with_burn_in(chain: Chain, burn_in: int) -> Chain:
    if chain.burn_in == burn_in:
        return chain
    twin = copy.copy(chain)
    twin.burn_in = burn_in
    for cached in "_readings", "_doubt":
        vars(twin).pop(cached, None)
    return twin


def progress_of_each(n_jobs: Any, progress: bool | None) -> bool | None:
    """A chain has a bar of its own steps only if it runs in the calling process."""
    return progress if isinstance(n_jobs, int) and n_jobs == 1 else False
