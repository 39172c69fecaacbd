"""Named functions of a distance."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np

from discunion import _checks, _notebook
from discunion._checks import Array, ArrayLike, Columns, Floats
from discunion.errors import InputError
from discunion.patterns.tabular import framed_by_table

_PANEL_INCHES = 3.2, 2.8
_PANELS_IN_A_ROW, _MOST_PANELS_IN_A_NOTEBOOK = 3, 9


@framed_by_table
class Curves:
    """Summary functions of a pattern, each with a value at every distance.

    `curves[name]` is a read-only array, and iterating gives the names.

    Parameters
    ----------
    distance : array_like, shape (n,)
    values : mapping of str to array_like, shape (n,)
        NaN stands where a function is undefined.
    reference : mapping of str to array_like, shape (n,), optional
        For some of the same names, the function of a Poisson process.

    Examples
    --------
    >>> import discunion as du
    >>> curves = du.Curves([0, 1], {"K": [0, 2.9]}, reference={"K": [0, 3.14]})
    >>> curves["K"]
    array([0. , 2.9])
    >>> list(curves.table())
    ['distance', 'K', 'K_reference']
    """

    def __init__(
        self,
        distance: ArrayLike,
        values: Mapping[str, ArrayLike],
        reference: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        self._distance = as_distances(distance, "distance", signed=True)
        self._values = _columns("values", values, len(self._distance))
        self._reference = _columns("reference", reference or {}, len(self._distance))
        if not self._values:
            raise InputError("values must hold at least one curve")
        if strays := [name for name in self._reference if name not in self._values]:
            raise InputError(f"reference has {strays[0]!r}, which is not among the values")
        if len(self.table()) <= len(self._values) + len(self._reference):
            raise InputError("a curve cannot be named 'distance', nor like another's reference")

    @property
    def distance(self) -> Floats:
        """The distances, as a read-only array."""
        return self._distance

    @property
    def reference(self) -> Mapping[str, Array]:
        """The curves of a Poisson process, for the names that have one."""
        return MappingProxyType(self._reference)

    def __getitem__(self, name: str) -> Array:
        if name not in self._values:
            raise KeyError(f"there is no curve {name!r}; use {', '.join(self)}")
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __reduce__(self) -> tuple[Any, ...]:
        return Curves, (self._distance, self._values, self._reference)

    def __repr__(self) -> str:
        return f"<Curves: {', '.join(self)} at {len(self._distance)} distances>"

    def _repr_html_(self) -> str:
        return _notebook.page(repr(self)[1:-1], notebook_panels(self, self.plot))

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: distance, each curve, and each `<name>_reference`."""
        references = {f"{name}_reference": curve for name, curve in self._reference.items()}
        return {"distance": self._distance, **self._values, **references}

    def plot(self, ax: Any = None, *, names: str | Sequence[str] | None = None) -> Any:
        """Draw the curves against the distance, with their references dashed. L is drawn as L − r.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or a sequence of them, optional
            One for all curves, or one for each. By default, a panel for each in a new figure.
        names : str or sequence of str, optional
            The curves to draw. By default, all.

        Returns
        -------
        matplotlib.axes.Axes, or an array of them if there are several

        Examples
        --------
        >>> import discunion as du
        >>> from matplotlib.figure import Figure
        >>> curves = du.dilation_curves([(0, 0), (1, 0)], [0.2, 0.4, 0.6])
        >>> curves.plot(Figure().subplots(), names="euler").get_ylabel()
        'euler'
        """
        names, axes = panels_for(self, ax, names)
        shared = len(axes) < len(names)
        for name, panel in zip(names, np.resize(axes, len(names)), strict=True):
            self._draw(panel, name, shared)
        return axes[0] if len(axes) == 1 else axes

    def _draw(self, ax: Any, name: str, shared: bool) -> None:
        order, (label, baseline) = np.argsort(self._distance), as_drawn(name, self._distance)
        distance, values = self._distance[order], self[name] - baseline
        (line,) = ax.plot(distance, values[order], marker="o" * (len(order) == 1), label=label)
        if name in self._reference:
            style = {"color": line.get_color(), "linestyle": "--", "linewidth": 1}
            reference = self._reference[name] - baseline
            ax.plot(
                distance,
                reference[order],
                label=f"{label}, Poisson" if shared else "Poisson",
                **style,
            )
        ax.set_xlabel("distance")
        if not shared:
            ax.set_ylabel(label, parse_math=False, usetex=False)
            if values.dtype.kind == "i":
                ax.locator_params(axis="y", integer=True, min_n_ticks=1)
        if shared or name in self._reference:
            plain_legend(ax)


def as_drawn(name: str, distance: Floats) -> tuple[str, Any]:
    """A curve's label, and what to take from it. L's own rise would hide its departures."""
    is_l = name.partition("[")[0] in ("L", "Linhom")
    return (f"{name} − r", distance) if is_l else (name, 0)


def panels_for(
    curves: Curves, ax: Any, names: str | Sequence[str] | None
) -> tuple[list[str], Array]:
    """What the arguments of `plot` come to: the names, and one panel for all or one for each."""
    names = [names] if isinstance(names, str) else list(curves if names is None else names)
    if not names or not all(name in curves for name in names):
        raise InputError(f"names must be among {', '.join(curves)}, not {names!r}")
    return names, _new_panels(len(names)) if ax is None else _given_panels(ax, len(names))


def notebook_panels(curves: Curves, plot: Callable[..., Any]) -> str:
    """The picture that `plot` makes of the first few curves."""
    names = list(curves)[:_MOST_PANELS_IN_A_NOTEBOOK]
    return _notebook.picture(partial(plot, names=names), len(names), _PANEL_INCHES)


def plain_legend(ax: Any, **options: Any) -> None:
    """Add a legend whose labels are never read as formulas."""
    for text in ax.legend(frameon=False, **options).get_texts():
        text.set(parse_math=False, usetex=False)


def as_distances(distances: ArrayLike, name: str = "distances", *, signed: bool = False) -> Floats:
    """Return one or more lengths, negative only if `signed`, as a new read-only array."""
    array = np.atleast_1d(_checks.float_array(name, distances))
    if array.ndim != 1 or len(array) == 0:
        raise InputError(f"{name} must have shape (n,) with n at least 1, not {array.shape}")
    _checks.lengths(f"{name}[{{}}]", array, signed=signed)
    array.flags.writeable = False
    return array


def _columns(what: str, curves: Mapping[str, ArrayLike], n: int) -> Columns:
    if not isinstance(curves, Mapping):
        raise InputError(f"{what} must map names to arrays, but is a {type(curves).__name__}")
    columns = {}
    for name, curve in curves.items():
        column: Array = _checks.float_array(f"{what}[{name!r}]", curve)
        if column.shape != (n,):
            raise InputError(f"{what}[{name!r}] must have shape ({n},), not {column.shape}")
        if np.asarray(curve).dtype.kind in "iu":
            column = np.array(curve, np.int64)
        column.flags.writeable = False
        columns[str(name)] = column
    return columns


def _new_panels(n: int) -> Array:
    import matplotlib.pyplot as plt

    rows = -(-n // _PANELS_IN_A_ROW)
    columns = -(-n // rows)
    size = np.multiply(_PANEL_INCHES, (columns, rows)) if n > 1 else None
    figure = plt.figure(figsize=size, layout="constrained")
    return np.array([figure.add_subplot(rows, columns, i + 1) for i in range(n)])


def _given_panels(ax: Any, n: int) -> Array:
    from matplotlib.axes import Axes

    axes = np.array(ax, dtype=object).ravel()
    if len(axes) not in (1, n) or not all(isinstance(panel, Axes) for panel in axes):
        raise InputError(f"ax must be one matplotlib Axes, or one for each of the {n} curves")
    return axes
