"""A union of discs that stays measured while discs come and go."""

import math
import threading
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from discunion import _checks
from discunion._checks import Columns, Integers
from discunion._jit import NONE, Records, entry, fixed_types
from discunion.errors import UnknownKeyError
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.periodic import torus_engine
from discunion.geometry.periodic.period import check_radius, checked_torus, radius_limit
from discunion.geometry.reprojection import disc_in
from discunion.geometry.shapes.dual_edges import measure_dual_edges
from discunion.geometry.topology import build, engine
from discunion.geometry.topology.dual_complex import ABSENT
from discunion.geometry.topology.engine import Diagram
from discunion.geometry.topology.keys import Keys, in_order, new_keys, release, site_of, take
from discunion.geometry.triangulation.mesh import N_FRAME
from discunion.patterns.crs import Crs
from discunion.patterns.discs import Discs, DiscsLike, as_discs
from discunion.patterns.ground import projection_of
from discunion.windows import Torus

if TYPE_CHECKING:
    import networkx

_SPARE = 16
_KEY_LIMIT = 2**63
_NO_DISC = 0.0, 0.0, 0.0


class PowerDiagram:
    """The power diagram of a changing set of discs, with the characteristics of their union.

    An update works only on the neighbours of its disc and on the covered discs among them. A
    removal that may split a component also walks the smaller pieces.

    Threads may share a diagram. An update that Ctrl-C interrupts is made whole or not at all.

    Parameters
    ----------
    discs : Discs or array_like, shape (n, 3), optional
        The discs to start with. They have the keys 0 to n − 1. If they were projected as they were
        read, a further centre may be given in the coordinates of the file, such as longitude and
        latitude, with its radius in metres.
    torus : Torus, optional
        The discs wrap around it. Their radii must be under a quarter of its shorter side.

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

    _state: tuple[Diagram, Keys]  # changed only by `_update`, or replaced as a whole
    _largest: float  # radius that the state can take

    def __init__(self, discs: DiscsLike | None = None, torus: Torus | None = None) -> None:
        given = as_discs([] if discs is None else discs)
        n = len(given)
        self._crs: Any = given.crs
        self._is_projected = projection_of(given.crs) is not None
        self._torus = None if torus is None else checked_torus(torus)
        self._update = _update if torus is None else _update_on_torus
        self._build(given, np.arange(n), next_key=n, spare=_SPARE + n // 8)
        self._lock = threading.RLock()  # even a query uses the engine's work space

    def add(self, x: float, y: float, radius: float) -> int:
        """Add a disc, and return its key. No key is ever given out twice.

        Examples
        --------
        >>> PowerDiagram().add(0, 0, 1)
        0
        """
        return self._add(x, y, radius, keep=True)[0]

    def remove(self, key: int) -> None:
        """Remove the disc with this key. An unknown or stale key raises `KeyError`.

        Examples
        --------
        >>> diagram = PowerDiagram([(0, 0, 1)])
        >>> diagram.remove(0)
        >>> diagram.characteristics.area
        0.0
        """
        self._remove(key, keep=True)

    def change_if_added(self, x: float, y: float, radius: float) -> Characteristics:
        """What `add` would do to each characteristic. Nothing changes.

        Examples
        --------
        >>> PowerDiagram([(0, 0, 1)]).change_if_added(1, 0, 1).n_isolated
        -1
        """
        return Characteristics(*self._add(x, y, radius, keep=False)[1])

    def change_if_removed(self, key: int) -> Characteristics:
        """What `remove` would do to each characteristic. Nothing changes.

        Examples
        --------
        >>> PowerDiagram([(0, 0, 2), (0, 0, 1)]).change_if_removed(1).area
        0.0
        """
        return Characteristics(*self._remove(key, keep=False))

    @property
    def characteristics(self) -> Characteristics:
        """The characteristics of the union as it stands."""
        with self._lock:
            diagram = self._state[0]
            if self._torus is not None:
                return Characteristics(*_totals_on_torus(diagram))
            return Characteristics(*build.totals(diagram.dual, diagram.parts, len(self)))

    @property
    def torus(self) -> Torus | None:
        """The torus that the discs lie on, or None in the plane."""
        return self._torus

    @property
    def crs(self) -> "Crs | None":
        """The coordinate system of the discs that the diagram started with."""
        return self._crs

    @property
    def discs(self) -> Discs:
        """The discs as they stand, in the order of `keys`."""
        return self._contents()[0]

    def keys(self) -> list[int]:
        """The keys of the discs, in ascending order.

        Examples
        --------
        >>> PowerDiagram([(0, 0, 1), (3, 0, 1)]).keys()
        [0, 1]
        """
        with self._lock:
            return in_order(self._state[1])[0].tolist()

    def table(self) -> Columns:
        """A row for each disc, as a dict of the columns key, x, y and radius.

        Examples
        --------
        >>> PowerDiagram([(0, 0, 1), (3, 0, 2)]).table()["radius"]
        array([1., 2.])
        """
        discs, keys, _ = self._contents()
        x, y = discs.centers.T.copy()
        return {"key": keys, "x": x, "y": y, "radius": discs.radii.copy()}

    def dual_graph(self) -> "networkx.Graph":
        """The dual graph: a node for each disc with a cell, and an edge where two cells meet.

        It has the components of the union, and is planar unless that lies on a torus. Nodes are
        keys, with the attributes `pos` and `radius`. Ties may go either way.

        Examples
        --------
        >>> list(PowerDiagram([(0, 0, 1), (1, 0, 1), (5, 0, 1)]).dual_graph().edges)
        [(0, 1)]
        """
        import networkx

        with self._lock:
            (diagram, table), (discs, keys, _) = self._state, self._contents()
            sites, key_of = in_order(table)[1], table.rows["key"].copy()
            if self._torus is not None:
                diagram, key_of = diagram.plane, key_of[diagram.parts.home]
            present = diagram.dual.nodes["status"][sites] != ABSENT
            edges = measure_dual_edges(diagram.mesh, diagram.dual, sites)
        pairs = np.column_stack([key_of[edges["site"]], key_of[edges["other"]]])
        graph, rows = networkx.Graph(), np.array(discs)[present].tolist()
        for key, (x, y, radius) in zip(keys[present].tolist(), rows, strict=True):
            graph.add_node(key, pos=(x, y), radius=radius)
        graph.add_edges_from(sorted(pairs[pairs[:, 0] < pairs[:, 1]].tolist()))
        return graph

    def __len__(self) -> int:
        with self._lock:
            diagram = self._state[0]
            return int((diagram.state if self._torus is None else diagram.sums)["n_discs"][0])

    def __contains__(self, key: object) -> bool:
        number: Any = key if isinstance(key, int | Real) else NONE
        if not (0 <= number < _KEY_LIMIT and number == int(number)):
            return False
        with self._lock:
            return _has(self._state[1].rows, int(number))

    def __repr__(self) -> str:
        return f"<PowerDiagram: {len(self)} discs{'' if self._torus is None else ' on a torus'}>"

    def __reduce__(self) -> tuple[Any, ...]:
        discs, keys, next_key = self._contents()
        return PowerDiagram, (discs, self._torus), (keys.tolist(), next_key)

    def __setstate__(self, state: tuple[list[int], int]) -> None:
        (keys, next_key), (diagram, numbered) = state, self._state
        sites, n_sites = in_order(numbered)[1], len(numbered.rows)
        self._state = diagram, new_keys(np.array(keys, np.int64), sites, n_sites, next_key)

    def _add(self, x: float, y: float, radius: float, keep: bool) -> tuple[int, tuple[Any, ...]]:
        x, y = _checks.length("x", x), _checks.length("y", y)
        radius = _checks.length("radius", radius, signed=False)
        if self._is_projected:
            x, y, radius = disc_in(self._crs, x, y, radius)
        with self._lock:
            if radius > self._largest:
                self._build(*self._contents(), spare=_SPARE + len(self) // 8, radius=radius)
            while True:
                diagram, keys = self._state
                outcome = self._update(diagram, keys, NONE, x, y, radius, keep)
                if outcome[0] != NONE:
                    return outcome
                self._grow()

    def _remove(self, key: int, keep: bool) -> tuple[Any, ...]:
        is_key = type(key) is int or (isinstance(key, int | np.integer) and type(key) is not bool)
        if is_key and 0 <= key < _KEY_LIMIT:
            with self._lock:
                diagram, keys = self._state
                found, change = self._update(diagram, keys, int(key), *_NO_DISC, keep)
                if found != NONE:
                    return change
                if key < keys.head["next_key"][0]:
                    raise UnknownKeyError(f"key {key} is stale: its disc has been removed")
        raise UnknownKeyError(f"no disc has the key {key!r}")

    def _grow(self) -> None:
        n = len(self)
        _checks.within_size_limit(n + 1)
        self._build(*self._contents(), spare=min(n, _checks.MAX_DISCS - n))

    def _build(
        self, discs: Discs, keys: Integers, next_key: int, spare: int, radius: float = 0.0
    ) -> None:
        """Start afresh, with room for `spare` more discs and for one of this `radius`."""
        diagram: Diagram
        if self._torus is None:
            (diagram, sites), largest = engine.new_engine(discs, spare), math.inf
        else:
            radius = float(discs.radii.max(initial=radius))
            check_radius(self._torus, radius, "a radius in a PowerDiagram")
            # Half as much again, so that growing radii seldom cause a new start.
            largest = min(1.5 * radius, math.nextafter(radius_limit(self._torus), 0))
            diagram, sites = torus_engine.new_torus_engine(discs, spare, self._torus, largest)
        table = new_keys(keys, sites, N_FRAME + len(discs) + spare, next_key)
        vars(self).update(_state=(diagram, table), _largest=largest)  # in one step, for Ctrl-C

    def _contents(self) -> tuple[Discs, Integers, int]:
        """The discs, their keys and the next key, all at one moment."""
        with self._lock:
            diagram, table = self._state
            keys, sites = in_order(table)
            rows = (diagram.mesh.sites if self._torus is None else diagram.given)[sites]
            next_key = int(table.head["next_key"][0])
        centers = np.column_stack([rows["x"], rows["y"]])
        return Discs(centers, rows["r"], crs=self._crs), keys, next_key


@entry
def _update_any(
    diagram: Diagram, keys: Keys, key: int, x: float, y: float, r: float, keep: bool
) -> tuple[int, tuple[Any, ...]]:
    """Remove the disc with `key`, or with NONE add one. Returns the key and the change.

    The key returned is NONE if there is no such disc, or no free site. All four operations are in
    one function, which compiles in much less time than four.
    """
    adding = key == NONE
    site = keys.head[0].free if adding else site_of(keys.rows, key)
    if site == NONE:
        return NONE, (0, 0.0, 0.0, 0, 0, 0, 0, 0)
    if adding:
        key = keys.head[0].next_key
        engine.stage_addition(diagram, site, x, y, r)
    else:
        engine.stage_removal(diagram, site)
    change = engine.staged_change(diagram, True)
    if keep:
        engine.commit(diagram)
        if adding:
            take(keys)
        else:
            release(keys, site)
    else:
        engine.rollback(diagram)
    return key, change[:]


_update, _update_on_torus = fixed_types(_update_any), fixed_types(_update_any)


@fixed_types
@entry
def _totals_on_torus(diagram: Diagram) -> tuple[Any, ...]:
    return engine.totals(diagram)[:]


@fixed_types
@entry
def _has(rows: Records, key: int) -> bool:
    return site_of(rows, key) != NONE
