"""Properties of the union. Formula numbers are those of Møller and Helisová (2008)."""

from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import discunion as du
from tests.geometry.helpers import assert_same, difference
from tests.geometry.oracles.inclusion_exclusion import (
    alternating_sum,
    full_inclusion_exclusion,
    interior_vertices,
    intersection,
)
from tests.geometry.oracles.oracle import Measures, measure, split_into_components
from tests.geometry.strategies import (
    any_discs,
    float_discs,
    generic_discs,
    is_supported,
    lattice_discs,
)

# The three outer discs share a point, but their cells do not: the middle cell lies between them.
CLIQUE_AROUND_A_NODE = [(0.0, 1.0, 2.0), (-0.9, -0.5, 2.01), (0.9, -0.55, 2.02), (0.01, 0.0, 1.8)]
# The third disc takes the edge between the first two out of the dual graph.
EDGE_THAT_LEAVES = [(-1.0, 0.0, 1.05), (1.0, 0.0, 1.05), (0.0, 0.3, 0.8)]

nonempty_discs = any_discs.filter(len)


@settings(max_examples=400)
@given(lattice_discs)
def test_equals_the_oracle_on_lattices(discs):
    assert_same(du.characteristics(discs), measure(discs))


@settings(max_examples=300)
@given(float_discs | generic_discs)
def test_equals_the_oracle_on_floats(discs):
    assert_same(du.characteristics(discs), measure(discs))


@given(any_discs)
def test_full_inclusion_exclusion(discs):
    assert_same(du.characteristics(discs[:6]), full_inclusion_exclusion(discs[:6]))


@given(generic_discs)
@example(CLIQUE_AROUND_A_NODE)
@example(EDGE_THAT_LEAVES)
def test_short_inclusion_exclusion_over_the_dual_graph(discs):
    """Formulae (19) and (21)."""
    diagram = du.PowerDiagram(discs)
    graph = diagram.dual_graph()
    simplices = [*combinations(graph, 1), *graph.edges, *interior_vertices(discs, graph)]
    expected = alternating_sum([discs[key] for key in simplex] for simplex in simplices)
    assert_same(diagram.characteristics, expected)


@given(generic_discs)
@example(CLIQUE_AROUND_A_NODE)
def test_identities_and_bounds_of_lemma_2(discs):
    diagram = du.PowerDiagram(discs)
    union, graph = diagram.characteristics, diagram.dual_graph()
    n_cells, n_interior_edges = len(graph), len(graph.edges)
    n_interior_vertices = len(interior_vertices(discs, graph))

    # (12), which implies (14), and (13)
    assert union.n_isolated <= union.n_components <= n_cells <= union.n_discs
    assert union.n_boundary_vertices == 2 * n_interior_edges - 3 * n_interior_vertices
    assert union.euler == union.n_components - union.n_holes
    assert union.euler == n_cells - n_interior_edges + n_interior_vertices
    # (15) to (17)
    assert n_cells < 3 or n_interior_edges <= 3 * n_cells - 6
    assert union.n_boundary_vertices <= 6 * union.n_discs
    assert 0 <= union.n_holes <= max(0, 2 * n_cells - 5)


@settings(max_examples=200)
@given(any_discs)
def test_dual_graph_is_planar_with_the_components_of_the_union(discs):
    graph = du.PowerDiagram(discs).dual_graph()
    expected = measure(discs)

    assert nx.is_planar(graph)
    assert nx.number_connected_components(graph) == expected.n_components
    for first, second in graph.edges:
        assert intersection([discs[first], discs[second]]).euler == 1
    for key, node in graph.nodes.items():
        assert (*node["pos"], node["radius"]) == discs[key]
    # The discs left out of the graph add nothing to the union.
    assert_same(measure([discs[key] for key in graph]), expected._replace(n_discs=len(graph)))


@given(any_discs, st.data())
def test_order_does_not_matter(discs, data):
    expected = du.characteristics(discs)
    reordered = data.draw(st.permutations(discs))
    diagram = du.PowerDiagram()
    for disc in reordered:
        diagram.add(*disc)
    assert_same(du.characteristics(reordered), expected)
    assert_same(diagram.characteristics, expected)


@given(lattice_discs | generic_discs, st.integers(-(2**32), 2**32), st.integers(-(2**32), 2**32))
def test_exact_translation_changes_nothing(discs, east, north):
    # With 20 bits after the point and at most 33 before it, the sums are exact.
    discs = np.round(np.reshape(discs, (-1, 3)) * 2**20) / 2**20
    shift = np.array([east, north, 0])
    assert_same(du.characteristics(discs + shift), du.characteristics(discs))


@given(any_discs)
def test_reflection_changes_nothing(discs):
    expected = du.characteristics(discs)
    assert_same(du.characteristics([(-x, y, radius) for x, y, radius in discs]), expected)
    assert_same(du.characteristics([(x, -y, radius) for x, y, radius in discs]), expected)
    assert_same(du.characteristics([(y, x, radius) for x, y, radius in discs]), expected)


@given(any_discs, st.integers(-95, 95))
def test_scaling_by_a_power_of_two_scales_area_and_perimeter_only(discs, exponent):
    factor = 2.0**exponent
    scaled = factor * np.reshape(discs, (-1, 3))
    assume(all(map(is_supported, scaled.flat)))
    union = du.characteristics(discs)
    expected = union._replace(area=factor**2 * union.area, perimeter=factor * union.perimeter)
    assert_same(du.characteristics(scaled), expected)


@given(any_discs)
def test_characteristics_add_over_components(discs):
    parts = [du.characteristics(component) for component in split_into_components(discs)]
    total = Measures(*(sum(getattr(part, field) for part in parts) for field in Measures._fields))
    assert all(part.n_components == 1 for part in parts)
    assert_same(du.characteristics(discs), total._replace(n_discs=len(discs)))


def snapshot(diagram):
    graph = diagram.dual_graph()
    edges = set(map(frozenset, graph.edges))
    return diagram.characteristics, len(diagram), list(diagram.keys()), set(graph), edges


def larger_of(first, second):
    return Measures(*map(max, first, second))


@settings(max_examples=200)
@given(nonempty_discs)
@example(EDGE_THAT_LEAVES)
def test_change_if_added_equals_the_oracle_difference_and_changes_nothing(discs):
    *present, newcomer = discs
    before, after = measure(present), measure(discs)
    diagram = du.PowerDiagram(present)
    untouched = snapshot(diagram)

    change = diagram.change_if_added(*newcomer)

    assert_same(change, difference(after, before), relative_to=larger_of(before, after))
    assert snapshot(diagram) == untouched
    diagram.add(*newcomer)
    assert_same(diagram.characteristics, after)


@settings(max_examples=200)
@given(nonempty_discs, st.integers(0, 100))
@example(EDGE_THAT_LEAVES, 2)
def test_change_if_removed_equals_the_oracle_difference_and_changes_nothing(discs, choice):
    key = choice % len(discs)
    before, after = measure(discs), measure(discs[:key] + discs[key + 1 :])
    diagram = du.PowerDiagram(discs)
    untouched = snapshot(diagram)

    change = diagram.change_if_removed(key)

    assert_same(change, difference(after, before), relative_to=larger_of(before, after))
    assert snapshot(diagram) == untouched
    diagram.remove(key)
    assert_same(diagram.characteristics, after)
