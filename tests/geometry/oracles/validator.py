"""Checks on everything that a power diagram stores, in exact arithmetic of its own."""

from collections import Counter
from fractions import Fraction
from itertools import combinations

import networkx as nx

from discunion._jit import NONE
from discunion.geometry.topology.dual_complex import ABSENT, ISOLATED, JOINED, has_edge
from discunion.geometry.topology.keys import in_order, site_of
from discunion.geometry.triangulation.concentric import IN_HEAP
from discunion.geometry.triangulation.mesh import N_FRAME, half_edge


def validate(diagram):
    """Raise `AssertionError` unless the `PowerDiagram` is sound and has nothing staged."""
    stored = _Stored(diagram)
    _check_storage(stored)
    _check_triangulation(stored)
    _check_hidden(stored)
    _check_counters(stored)
    _check_labels(stored)


class _Stored:
    """The engine's arrays, and the parts of them that are in use as plain Python values."""

    def __init__(self, diagram):
        self.engine, self.keys = diagram._state
        self.mesh, self.dual, self.parts = self.engine.mesh, self.engine.dual, self.engine.parts
        self.taken, self.free = in_order(self.keys)[1].tolist(), _free_sites(self.keys)
        self.totals = diagram.characteristics

        in_use = [*range(N_FRAME), *self.taken]
        rows = self.mesh.sites[in_use][["x", "y", "r"]].tolist()
        self.discs = dict(zip(in_use, _over_common_denominator(rows), strict=True))
        self.live = self.mesh.slots[: self.mesh.counts["n_used"][0]].tolist()
        corners = self.mesh.triangles["corner"][self.live].tolist()
        self.corners = dict(zip(self.live, corners, strict=True))
        self.vertices = {site for triangle in corners for site in triangle}
        self.members = {site for site in self.taken if self.dual.nodes["status"][site] != ABSENT}

    def triangle(self, index):
        return [self.discs[site] for site in self.corners[index]]


def _free_sites(keys):
    free, site = [], keys.head["free"][0]
    while site != NONE and len(free) <= len(keys.rows):
        free.append(int(site))
        site = keys.rows["following"][site]
    return free


def _over_common_denominator(rows):
    """Scaling keeps every sign below, and integers are much faster than fractions."""
    rows = [[Fraction(value) for value in row] for row in rows]
    common = max(value.denominator for row in rows for value in row)
    return [[value.numerator * (common // value.denominator) for value in row] for row in rows]


def _turn(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _height(disc):
    x, y, radius = disc
    return x * x + y * y - radius * radius


def _is_below(d, a, b, c):
    """Whether d, lifted to the paraboloid, is strictly below the plane of anticlockwise a, b, c."""
    plane = _turn(d, b, c) * _height(a) + _turn(a, d, c) * _height(b) + _turn(a, b, d) * _height(c)
    return _turn(a, b, c) * _height(d) < plane


def _meet(a, b):
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 <= (a[2] + b[2]) ** 2


def _check_storage(stored):
    mesh, counts = stored.mesh, stored.mesh.counts[0]
    assert sorted(stored.taken + stored.free) == list(range(N_FRAME, len(mesh.sites)))
    for key, site in zip(*in_order(stored.keys), strict=True):
        assert site_of(stored.keys.rows, key) == site
        assert key < stored.keys.head["next_key"][0]
    assert sorted(mesh.slots.tolist()) == list(range(len(mesh.triangles)))
    assert mesh.triangles["slot"][stored.live].tolist() == list(range(len(stored.live)))
    assert set(stored.engine.hints.vertices.tolist()) <= stored.vertices | {NONE}
    assert stored.engine.hints.grid["latest"][0] in stored.vertices

    assert (counts.n_committed, counts.n_destroyed) == (counts.n_used, 0)
    assert not mesh.triangles["destroyed"][stored.live].any()
    assert stored.dual.ledger["n_touched"][0] == 0
    assert not stored.dual.nodes["touched"].any()
    assert not stored.parts.lockstep.members["seen"].any()
    assert not stored.parts.labels["counted"].any()


def _check_triangulation(stored):
    assert stored.vertices <= stored.discs.keys(), "a removed disc is still a corner"
    assert len(stored.live) == 2 * len(stored.vertices) - 5
    edges = {
        (corners[k], corners[(k + 1) % 3]): (half_edge(index, k), corners[k - 1])
        for index, corners in stored.corners.items()
        for k in range(3)
    }
    assert len(edges) == 3 * len(stored.live), "two triangles have the same half-edge"

    twins = stored.mesh.triangles["twin"]
    for index, corners in stored.corners.items():
        triangle = stored.triangle(index)
        assert _turn(*triangle) > 0, f"triangle {corners} is not anticlockwise"
        for k, twin in enumerate(twins[index].tolist()):
            start, end = corners[k], corners[(k + 1) % 3]
            if max(start, end) < N_FRAME:
                assert twin == NONE
                continue
            expected_twin, opposite = edges[end, start]
            assert twin == expected_twin, f"edge {start, end} has the wrong twin"
            if start < end:
                assert not _is_below(stored.discs[opposite], *triangle), "an edge is not regular"

    origins = {edge: start for (start, _), (edge, _) in edges.items()}
    for site, edge in enumerate(stored.mesh.sites["edge"].tolist()):
        assert origins.get(edge) == site if site in stored.vertices else edge == NONE


def _check_hidden(stored):
    sites, first_hidden = stored.mesh.sites, stored.mesh.triangles["first_hidden"]
    unlisted = {site for site in stored.taken if stored.discs[site][2] > 0} - stored.vertices
    assert (sites["holder"] != NONE).sum() == len(unlisted)
    for index in stored.live:
        previous, site = NONE, first_hidden[index]
        while site != NONE:
            assert site in unlisted, f"site {site} is listed twice, or is not a hidden disc"
            unlisted.remove(site)
            assert (sites[site].holder, sites[site].previous_hidden) == (index, previous)
            disc, (a, b, c) = stored.discs[site], stored.triangle(index)
            assert min(_turn(a, b, disc), _turn(b, c, disc), _turn(c, a, disc)) >= 0
            assert not _is_below(disc, a, b, c), f"site {site} is hidden but has a cell"
            previous, site = site, sites[site].next_hidden
    assert unlisted == _in_heaps(stored), "a hidden disc is in no list and no heap"


def _in_heaps(stored):
    """The sites beneath others, each checked against the one above it."""
    heaps, holder = stored.engine.heaps, stored.mesh.sites["holder"]
    found, above = set(), [site for site in stored.taken if holder[site] != IN_HEAP]
    assert (heaps["right"][above] == NONE).all()
    for parent in above:
        for site in {int(heaps[parent].left), int(heaps[parent].right)} - {NONE}:
            assert site not in found
            assert (heaps[site].parent, holder[site]) == (parent, IN_HEAP)
            (*centre, radius), (*same, larger) = stored.discs[site], stored.discs[parent]
            assert centre == same
            assert (radius, -site) < (larger, -parent)
            found.add(site)
            above.append(site)
    assert sum((heaps[link] != NONE).sum() for link in heaps.dtype.names) == 2 * len(found)
    return found


def _check_counters(stored):
    nodes, terms = stored.dual.nodes, stored.dual.terms[stored.live]
    edges = [
        (corners[k], corners[(k + 1) % 3])
        for index, corners in stored.corners.items()
        for k in range(3)
        if corners[k] < corners[(k + 1) % 3]
        and has_edge(stored.dual, stored.mesh.triangles, half_edge(index, k))
    ]
    assert all(_meet(stored.discs[a], stored.discs[b]) for a, b in edges)
    degree = Counter(site for edge in edges for site in edge)
    attached = Counter()
    for corners, flags in zip(stored.corners.values(), terms["attaches"].tolist(), strict=True):
        attached.update(site for site, flag in zip(corners, flags, strict=True) if flag)

    for site, node in enumerate(nodes[["links", "attached", "status"]].tolist()):
        alone = site >= N_FRAME and site in stored.vertices and not attached[site]
        status = JOINED if degree[site] else ISOLATED if alone else ABSENT
        assert node == (2 * degree[site], attached[site], status), f"site {site}"

    assert stored.totals.n_discs == len(stored.taken)
    assert stored.totals.euler == len(stored.members) - len(edges) + terms["filled"].sum()
    assert stored.totals.n_isolated == (nodes["status"] == ISOLATED).sum()
    assert stored.totals.n_boundary_vertices == terms["arcs"].sum()


def _check_labels(stored):
    # The components come from all overlaps, so that a gap in the complex cannot hide itself.
    overlaps = nx.empty_graph(stored.members)
    overlaps.add_edges_from(
        (a, b)
        for a, b in combinations(stored.members, 2)
        if _meet(stored.discs[a], stored.discs[b])
    )
    parents, by_root = stored.parts.labels["parent"], {}
    for site in stored.members:
        label = stored.parts.lockstep.members["label"][site]
        while parents[label] != label:
            label = parents[label]
        assert label < stored.parts.tally["n_labels"][0] <= len(parents)
        by_root.setdefault(label, set()).add(site)

    components = nx.connected_components(overlaps)
    assert sorted(map(sorted, by_root.values())) == sorted(map(sorted, components))
    assert stored.totals.n_components == len(by_root)
