"""What the package raises, and warns of, when it cannot do what it was asked.

A message marks each of the package's own names in it with `named`. So an error knows which
parameter it is about, and the command can put a flag in its place without reading the words.
"""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_OPEN, _CLOSE = "\ufdd0", "\ufdd1"  # which Unicode keeps free for a program's inner use
_MARKED = re.compile(f"{_OPEN}(.*?){_CLOSE}")


def named(name: str) -> str:
    """A parameter, function or model for a message: "steps", "clip=True" or "Strauss"."""
    return name if _OPEN in name else f"{_OPEN}{name}{_CLOSE}"


class Naming(Exception):  # noqa: N818
    """An error or a warning whose message may hold names. `marked` is that message with its marks.

    To warn with one, pass an instance, so that filters see the plain message.
    """

    def __init__(self, *args: object) -> None:
        self.marked = " ".join(map(str, args))
        super().__init__(*(_MARKED.sub(r"\1", arg) if type(arg) is str else arg for arg in args))

    def worded(self, spell: Callable[[str], str]) -> str:
        """The message, with each name as `spell` gives it."""
        return _MARKED.sub(lambda found: spell(found[1]), self.marked)

    @property
    def parameter(self) -> str | None:
        """The first name in the message: the argument at fault, or else one advised. Or None."""
        found = _MARKED.search(self.marked)
        return found and re.split(r"\W", found[1])[0]


class InputError(Naming, ValueError):
    """Input that cannot be used. The message names the cause.

    Its `parameter` is the argument that the message is about, such as "beta".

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

    __str__ = ValueError.__str__


class BudgetError(Naming, RuntimeError):
    """An exact draw that ran out of jumps or time. The message says how far it was from done.

    Examples
    --------
    >>> import discunion as du
    >>> dense = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=1000, gamma=0, distance=0.1)
    >>> du.sample_exact(dense, max_jumps=10**5, rng=1)
    Traceback (most recent call last):
    discunion.errors.BudgetError: no exact draw within max_jumps = 100,000: ...
    """


class InputWarning(Naming, UserWarning):
    """Input that was used, but may not be what was meant.

    Examples
    --------
    >>> import warnings
    >>> import discunion as du
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", du.InputWarning)  # be strict
    """


class ConvergenceWarning(Naming, UserWarning):
    """A result of a chain or a fit that cannot be trusted yet. The message says what to do.

    Examples
    --------
    >>> import warnings
    >>> import discunion as du
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", du.ConvergenceWarning)  # be strict
    """


def marked(error: object) -> str:
    """The message of any error or warning, with its marks, to be part of another."""
    return error.marked if isinstance(error, Naming) else str(error)


def note(message: str, stacklevel: int = 1) -> None:
    """Tell the user of input that was used, but perhaps not as meant."""
    warnings.warn(InputWarning(message), stacklevel=stacklevel + 1)


@contextmanager
def prefixed(place: str, kind: type[Exception] = InputError) -> Iterator[None]:
    """Put `place`, such as a file or a flag, before the message of an error of this `kind`."""
    try:
        yield
    except kind as error:
        raise InputError(f"{place}: {marked(error)}") from None
