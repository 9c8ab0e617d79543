"""Disjunctions and spanning trees, whose kernel factors must give exact marginals."""

import itertools
import math
import random
from unittest import mock

import pytest
from hypothesis import given
from networks import costs, seeds, table
from oracle import assert_solves, optimum
from samples import difference, disjunctive

import berge
from berge.decomposition.minimum import Minimum
from berge.solving.expand import expand, expand_to_tables

LEVELS = ["auto", "nc", "ac", "tdac", "edac", "vac"]


def never_as_a_table():
    return mock.patch("berge.functions.difference._SMALL_TABLE", 0)


def with_unary_costs(rng, domains, palette=None):
    model, cost = berge.Model(), costs(rng, palette)
    for i, domain in enumerate(domains):
        x = model.variable(f"x{i}", domain)
        model.add(berge.Table([x], [cost() for _ in x.domain]))
    return model


def times(rng, most):
    return rng.choice([rng.randint(1, most), rng.sample(range(-most, most), rng.randint(1, most))])


def assert_bound_is_optimum(model):
    best, _ = optimum(model)
    assert model.bound("tdac") == (math.inf if best is None else best)


@given(seeds)
def test_one_difference_leaves_nothing_to_search_for(rng):
    model = with_unary_costs(rng, [times(rng, 12), times(rng, 12)])
    model.add(difference(rng, rng.sample(model.scope, 2), 1))
    with never_as_a_table():
        assert_bound_is_optimum(model)


@given(seeds)
def test_differences_are_solved_at_every_level(rng):
    model = with_unary_costs(
        rng, [times(rng, 6) for _ in range(3)], rng.choice(["small", "signed"])
    )
    model.cutoff = rng.choice([None, 5, 12])
    for make in rng.choices([difference, disjunctive], k=rng.randint(1, 3)):
        model.add(make(rng, rng.sample(model.scope, 3), rng.choice([None, 1, 2.5])))
    with never_as_a_table():
        assert_solves(model, consistency=rng.choice(LEVELS))


@given(seeds)
def test_a_difference_equals_its_compact_decomposition(rng):
    rule = difference(rng, [berge.Variable(name, times(rng, 4)) for name in "xy"], 1)
    with never_as_a_table():
        least = Minimum(rule.scope, [f for part in rule.compact() for f in expand_to_tables(part)])
    for values in itertools.product(*(x.domain for x in rule.scope)):
        assert least(values) == rule.cost(values)


def test_long_horizons_make_no_tables():
    model = berge.Model()
    starts, durations = model.variables("start", 3, 20_000), [5000, 3000, 4000]
    rule = model.add(berge.Disjunctive(starts, durations))
    for x in starts:
        model.add(berge.Table([x], range(20_000)))
    assert not any(isinstance(factor, berge.Table) for factor in expand(rule))
    # Shortest first minimises the sum of the start times.
    result = model.solve(start=[7000, 0, 3000], node_limit=1)
    assert result.cost == 10_000
    assert model.bound("edac") >= 3000


def test_an_absent_task_overlaps_nothing():
    tasks = berge.Model().variables("start", 3, [0, 1, 2, "never"])
    rule = berge.Disjunctive(tasks, 2, weight=5, absent="never")
    assert [rule.cost(v) for v in ([0, 1, 2], [0, "never", 2], [1, 1, 1])] == [10, 0, 15]
    assert berge.check_decomposition(rule) == 64


def tree_model(rng, n, palette=None):
    domains = [rng.sample(range(n), rng.randint((n + 1) // 2, n)) for _ in range(n)]
    model = with_unary_costs(rng, domains, palette)
    model.add(berge.SpanningTree(model.scope))
    return model


@given(seeds)
def test_one_tree_leaves_nothing_to_search_for(rng):
    assert_bound_is_optimum(tree_model(rng, rng.randint(1, 5)))


@given(seeds)
def test_trees_with_side_costs_are_solved_at_every_level(rng):
    model = tree_model(rng, rng.randint(2, 4), "small")
    for _ in range(rng.randint(1, 3)):
        model.add(table(rng, costs(rng, "small"), rng.sample(model.scope, 2)))
    assert_solves(model, consistency=rng.choice(LEVELS))


def test_there_are_as_many_rooted_trees_as_cayley_says():
    rule = berge.SpanningTree(berge.Model().variables("parent", 5, 5))
    assert sum(rule.cost(v) == 0 for v in itertools.product(range(5), repeat=5)) == 5**4


def test_a_large_tree_costs_what_prims_algorithm_finds():
    rng, n = random.Random(0), 30
    lengths = {frozenset(pair): rng.randint(1, 999) for pair in itertools.combinations(range(n), 2)}
    reached, total = {0}, 0
    while len(reached) < n:
        edge = min((e for e in lengths if len(e & reached) == 1), key=lengths.get)
        reached, total = reached | edge, total + lengths[edge]

    model = berge.Model()
    parents = model.variables("parent", n, n)
    model.add(berge.SpanningTree(parents))
    for i, x in enumerate(parents):
        model.add(berge.Table([x], [lengths.get(frozenset((i, j)), 0) for j in range(n)]))
    assert model.bound("tdac") == total
    result = model.solve()
    assert (result.status, result.cost) == ("optimal", total)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda x, _: berge.SpanningTree(x[:2]), "has the value 2, .* from 0 to 1"),
        (lambda _, y: berge.SpanningTree(y), "has the value 'a'"),
        (lambda x, _: berge.Disjunctive(x, [1, 2]), "durations has 2 entries for 3"),
        (lambda x, _: berge.Disjunctive(x, 1.5), "durations must be whole numbers"),
        (lambda _, y: berge.Disjunctive(y, 1, absent="a"), "'b', which is no integer"),
        (lambda x, _: berge.Disjunctive(x, 1, -1), "weight cannot be negative"),
        (lambda x, _: berge.Maximum(x, [[1, 2, 3]]), "costs has 1 entries for 3"),
        (lambda x, _: berge.Maximum(x, {7: 1}), "7 is not a value"),
        (lambda _, y: berge.Maximum(y), "must be a number, not 'a'"),
        (lambda x, _: berge.Diversity(x, [0], at_least=1), "reference has 1 values for 3"),
        (lambda x, _: berge.Diversity(x, [0, 0, 0]), "give at_least"),
        (lambda x, y: berge.Overlap(x, y, "<=", 1), "first has 3 variables, but second has 2"),
        (lambda x, _: berge.Overlap(x, x, "=", 1), "comparator must be"),
    ],
)
def test_a_bad_argument_is_refused(make, cause):
    model = berge.Model()
    with pytest.raises(berge.ModelError, match=cause):
        make(model.variables("x", 3, 3), model.variables("y", 2, ["a", "b"]))
