"""What the package raises, and warns of, when it cannot do what it was asked."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause.

    Examples
    --------
    >>> import discunion as du
    >>> du.Discs([(0, 0)], [-1])
    Traceback (most recent call last):
    discunion.errors.InputError: the radius of disc 0 is negative: -1.0
    """


class FitError(InputError):
    """An estimate that does not exist for these data. The message says why.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
    >>> du.fit_pseudolikelihood(model, [(0.3, 0.3), (0.6, 0.6)])
    Traceback (most recent call last):
    discunion.errors.FitError: the estimate of gamma does not exist: ...
    """


class UnknownKeyError(InputError, KeyError):
    """A key that names no disc."""

    __str__ = InputError.__str__


class BudgetError(RuntimeError):
    """An exact draw that ran out of jumps or time. The message says how far it was from done.

    Examples
    --------
    >>> import discunion as du
    >>> dense = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=1000, gamma=0, distance=0.1)
    >>> du.sample_exact(dense, max_jumps=10**5, rng=1)
    Traceback (most recent call last):
    discunion.errors.BudgetError: no exact draw within max_jumps = 100,000: ...
    """


class InputWarning(UserWarning):
    """Input that was used, but may not be what was meant.

    Examples
    --------
    >>> import warnings
    >>> import discunion as du
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", du.InputWarning)  # be strict
    """


class ConvergenceWarning(UserWarning):
    """A result of a chain or a fit that cannot be trusted yet. The message says what to do.

    Examples
    --------
    >>> import warnings
    >>> import discunion as du
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", du.ConvergenceWarning)  # be strict
    """
