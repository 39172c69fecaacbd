"""What the package raises, and warns of, when the input is at fault."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause.

    Examples
    --------
    >>> import discunion as du
    >>> du.Discs([(0, 0)], [-1])
    Traceback (most recent call last):
    discunion.errors.InputError: the radius of disc 0 is negative: -1.0
    """


class UnknownKeyError(InputError, KeyError):
    """A key that names no disc."""

    __str__ = InputError.__str__


class InputWarning(UserWarning):
    """Input that was used, but may not be what was meant.

    Examples
    --------
    >>> import warnings
    >>> import discunion as du
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", du.InputWarning)  # be strict
    """
