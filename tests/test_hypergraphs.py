"""Cycles, join trees and orders, against their definitions."""

import itertools

from hypothesis import given, settings
from networks import seeds

from berge.structure.hypergraph import berge_cycle, components
from berge.structure.join_trees import join_path, join_tree
from berge.structure.orders import common_order, interleaved, is_monotone, ranks_of, torn_vertices

many = settings(max_examples=5 * settings().max_examples)


def hypergraph(rng):
    size = rng.randint(1, 12)
    arities = rng.choices([0, 1, 2, 2, 2, 3, 3, 4], k=rng.randint(0, 7))
    return [rng.sample(range(size), min(size, arity)) for arity in arities]


def hypertree(rng, vertices):
    fresh = rng.sample(vertices, len(vertices))
    met, edges = [fresh.pop()], []
    while fresh:
        new = [fresh.pop() for _ in range(min(len(fresh), rng.choice([1, 1, 2])))]
        edges.append([rng.choice(met), *new])
        met += new
    return edges


def suits(order, trees):
    return not any(torn_vertices(tree, ranks_of(order)) for tree in trees)


def keeps_vertices_connected(edges, links):
    return all(
        sum(v in edges[a] and v in edges[b] for a, b in links) == sum(v in e for e in edges) - 1
        for v in set().union(*edges)
    )


@many
@given(seeds)
def test_a_cycle_is_named_unless_the_incidence_graph_is_a_forest(rng):
    edges = hypergraph(rng)
    nodes = len(edges) + len(set().union(*edges))
    cycle = berge_cycle(edges)
    assert (cycle is None) == (sum(map(len, edges)) == nodes - len(components(edges)))
    if cycle is not None:
        vertices, through = zip(*cycle, strict=True)
        assert len(set(vertices)) == len(set(through)) == len(cycle) >= 2
        for (v, e), following in zip(cycle, [*vertices[1:], vertices[0]], strict=True):
            assert {v, following} <= set(edges[e])


@many
@given(seeds)
def test_a_join_tree_is_found_when_ears_can_be_removed(rng):
    edges = hypergraph(rng)
    left = [set(edge) for edge in edges]
    for _ in edges:
        for i, edge in enumerate(left):
            others = left[:i] + left[i + 1 :]
            if any(edge & set().union(*others) <= other for other in others):
                left = others
                break
    tree = join_tree(edges)
    assert (tree is not None) == (len(left) <= 1)
    if tree:
        assert keeps_vertices_connected(edges, [(e, p) for e, p in tree.items() if p is not None])
        path = join_path(edges, tree)
        assert path is None or keeps_vertices_connected(edges, list(itertools.pairwise(path)))


@given(seeds)
def test_a_common_order_is_found_whenever_there_is_one(rng):
    vertices = range(rng.randint(3, 5))
    trees = [hypertree(rng, rng.sample(vertices, rng.randint(3, len(vertices)))) for _ in range(3)]
    paths = [rng.sample(vertices, 3) for _ in range(rng.randint(0, 2))]
    preferred = rng.sample(vertices, len(vertices))
    order = common_order(preferred, trees, paths)
    assert sorted(order) == list(vertices)
    assert suits(order, trees) == any(suits(o, trees) for o in itertools.permutations(vertices))
    assert sum(suits(order, [t]) for t in trees) >= sum(suits(preferred, [t]) for t in trees)
    if suits(preferred, trees) and not paths:
        assert order == preferred


@given(seeds)
def test_the_lines_of_a_shuffled_grid_are_each_walked_end_to_end(rng):
    rows, columns = rng.randint(3, 7), rng.randint(3, 7)
    cells = rng.sample(range(rows * columns), rows * columns)
    lines = [cells[i * columns : (i + 1) * columns] for i in range(rows)]
    lines += [cells[j::columns] for j in range(columns)]
    lines = [line[:: rng.choice([1, -1])] for line in lines]
    rank = ranks_of(common_order(sorted(cells), [], lines))
    assert all(is_monotone([rank[v] for v in line]) for line in lines)


@given(seeds)
def test_free_vertices_are_inserted_where_they_suit(rng):
    tree = hypertree(rng, range(5))
    fixed = rng.sample(range(5), rng.randint(1, 4))
    order = interleaved(fixed, [v for v in range(5) if v not in fixed], [tree])
    assert [v for v in order if v in fixed] == fixed
    assert order[-1] == fixed[-1]
    extensions = (o for o in itertools.permutations(order) if [v for v in o if v in fixed] == fixed)
    assert suits(order, [tree]) == any(suits(o, [tree]) for o in extensions)
