"""A union of discs that stays measured while discs come and go."""

import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from discunion import _checks
from discunion._checks import Integers
from discunion._jit import NONE, entry
from discunion._jit.fixed_types import fixed_types
from discunion.errors import UnknownKeyError
from discunion.geometry import engine
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.dual_complex import ABSENT, complex_edges
from discunion.geometry.engine import Engine
from discunion.geometry.mesh import N_FRAME
from discunion.patterns.discs import Discs, DiscsLike, as_discs

if TYPE_CHECKING:
    import networkx

_SPARE = 16


class PowerDiagram:
    """The power diagram of a changing set of discs, with the characteristics of their union.

    An update works only on the neighbours of its disc and on the covered discs among them. A
    removal that may split a component also walks the smaller pieces.

    Parameters
    ----------
    discs : Discs or array_like, shape (n, 3), optional
        The discs to start with. They have the keys 0 to n − 1.

    Examples
    --------
    >>> import discunion as du
    >>> diagram = du.PowerDiagram([(0, 0, 1), (3, 0, 1)])
    >>> diagram.change_if_added(1.5, 0, 1).n_components
    -1
    >>> bridge = diagram.add(1.5, 0, 1)
    >>> diagram.characteristics.n_components
    1
    >>> diagram.remove(bridge)
    >>> diagram.characteristics.n_components
    2
    """

    _sites: dict[int, int]  # by key

    def __init__(self, discs: DiscsLike | None = None) -> None:
        given = as_discs([] if discs is None else discs)
        self._build(given, range(len(given)), spare=_SPARE + len(given) // 8)
        self._next_key = len(given)
        self._lock = threading.Lock()  # even a query uses the engine's work space

    def add(self, x: float, y: float, radius: float) -> int:
        """Add a disc, and return its key. No key is ever given out twice.

        Examples
        --------
        >>> PowerDiagram().add(0, 0, 1)
        0
        """
        disc = _checked(x, y, radius)
        with self._lock:
            site, key = self._free_site(), self._next_key
            try:
                _update(self._engine, site, True, *disc, True)
            finally:  # Ctrl-C may land before the call or just after it
                if self._n_discs() > len(self._sites):
                    self._sites[key], self._next_key = self._free.pop(), key + 1
        return key

    def remove(self, key: int) -> None:
        """Remove the disc with this key. An unknown or stale key raises `KeyError`.

        Examples
        --------
        >>> diagram = PowerDiagram([(0, 0, 1)])
        >>> diagram.remove(0)
        >>> diagram.characteristics.area
        0.0
        """
        with self._lock:
            site = self._site(key)
            try:
                _update(self._engine, site, False, 0.0, 0.0, 0.0, True)
            finally:
                if self._n_discs() < len(self._sites):
                    self._free.append(self._sites.pop(key))

    def change_if_added(self, x: float, y: float, radius: float) -> Characteristics:
        """What `add` would do to each characteristic. Nothing changes.

        Examples
        --------
        >>> PowerDiagram([(0, 0, 1)]).change_if_added(1, 0, 1).n_isolated
        -1
        """
        disc = _checked(x, y, radius)
        with self._lock:
            site = self._free_site()
            return Characteristics(*_update(self._engine, site, True, *disc, False))

    def change_if_removed(self, key: int) -> Characteristics:
        """What `remove` would do to each characteristic. Nothing changes.

        Examples
        --------
        >>> PowerDiagram([(0, 0, 2), (0, 0, 1)]).change_if_removed(1).area
        0.0
        """
        with self._lock:
            site = self._site(key)
            return Characteristics(*_update(self._engine, site, False, 0.0, 0.0, 0.0, False))

    @property
    def characteristics(self) -> Characteristics:
        """The characteristics of the union as it stands."""
        with self._lock:
            return Characteristics(*_totals(self._engine))

    @property
    def discs(self) -> Discs:
        """The discs as they stand, in the order of `keys`."""
        with self._lock:
            return self._discs()

    def keys(self) -> list[int]:
        """The keys of the discs, in ascending order.

        Examples
        --------
        >>> PowerDiagram([(0, 0, 1), (3, 0, 1)]).keys()
        [0, 1]
        """
        with self._lock:
            return list(self._sites)

    def dual_graph(self) -> "networkx.Graph":
        """The dual graph: a node for each disc with a cell, and an edge where two cells meet.

        It is planar and has the components of the union. Nodes are keys, with the attributes
        `pos` and `radius`. At a tie, the edges depend on how it is broken.

        Examples
        --------
        >>> list(PowerDiagram([(0, 0, 1), (1, 0, 1), (5, 0, 1)]).dual_graph().edges)
        [(0, 1)]
        """
        import networkx

        with self._lock:
            mesh, dual = self._engine.mesh, self._engine.dual
            key_of = np.full(len(mesh.sites), NONE)
            key_of[self._site_array()] = list(self._sites)
            nodes = [site for site in self._sites.values() if dual.nodes[site].status != ABSENT]
            discs = mesh.sites[nodes][["x", "y", "r"]].tolist()
            edges = np.sort(key_of[complex_edges(dual, mesh)], axis=1)
        graph = networkx.Graph()
        for key, (x, y, radius) in zip(key_of[nodes].tolist(), discs, strict=True):
            graph.add_node(key, pos=(x, y), radius=radius)
        graph.add_edges_from(sorted(edges.tolist()))
        return graph

    def __len__(self) -> int:
        return len(self._sites)

    def __contains__(self, key: object) -> bool:
        return key in self._sites

    def __repr__(self) -> str:
        return f"<PowerDiagram: {len(self)} discs>"

    def __reduce__(self) -> tuple[Any, ...]:
        return PowerDiagram, (self.discs,), (self.keys(), self._next_key)

    def __setstate__(self, state: tuple[list[int], int]) -> None:
        keys, self._next_key = state
        self._sites = dict(zip(keys, self._sites.values(), strict=True))

    def _build(self, discs: Discs, keys: Iterable[int], spare: int) -> None:
        built, sites = engine.new_engine(discs, spare)
        by_key = dict(zip(keys, sites.tolist(), strict=True))
        free = list(range(N_FRAME + len(discs), len(built.mesh.sites)))
        self._engine, self._sites, self._free = built, by_key, free

    def _discs(self) -> Discs:
        sites = self._engine.mesh.sites[self._site_array()]
        return Discs(np.column_stack([sites["x"], sites["y"]]), sites["r"])

    def _n_discs(self) -> int:
        return self._engine.state["n_discs"][0]

    def _site_array(self) -> Integers:
        return np.fromiter(self._sites.values(), np.int64, len(self._sites))

    def _site(self, key: int) -> int:
        is_key = isinstance(key, int | np.integer) and not isinstance(key, bool)
        if is_key and key in self._sites:
            return self._sites[key]
        if is_key and 0 <= key < self._next_key:
            raise UnknownKeyError(f"key {key} is stale: its disc has been removed")
        raise UnknownKeyError(f"no disc has the key {key!r}")

    def _free_site(self) -> int:
        if not self._free:
            n = len(self._sites)
            _checks.within_size_limit(n + 1)
            self._build(self._discs(), self._sites, spare=min(n, _checks.MAX_DISCS - n))
        return self._free[-1]


def _checked(x: float, y: float, radius: float) -> tuple[float, float, float]:
    return (
        _checks.length("x", x),
        _checks.length("y", y),
        _checks.length("radius", radius, signed=False),
    )


@fixed_types
@entry
def _update(
    diagram: Engine, site: int, adding: bool, x: float, y: float, r: float, keep: bool
) -> tuple[Any, ...]:
    """All four operations in one function, which compiles in much less time than four."""
    if adding:
        engine.stage_addition(diagram, site, x, y, r)
    else:
        engine.stage_removal(diagram, site)
    change = engine.staged_change(diagram, True)
    if keep:
        engine.commit(diagram)
    else:
        engine.rollback(diagram)
    return change[:]


@entry
def _totals(diagram: Engine) -> tuple[Any, ...]:
    return engine.totals(diagram)[:]
