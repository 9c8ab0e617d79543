"""Sweeps of messages, local search and the bound by parts, which all need a network of tables."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from networks import seeds
from oracle import all_but, assert_agrees_with_branch_and_bound, assert_solves, short_turns

import berge

SWEEPS = all_but("message-passing", "branching", "best-first")


def tables(rng, sizes, count, arities):
    """Costs of any scale, some forbidden, and some tables that one value of each switches off."""
    model, draw = berge.Model(), np.random.default_rng(rng.randrange(2**32))
    variables = [model.variable(f"x{i}", size) for i, size in enumerate(sizes)]
    most, hard = rng.choice([2, 100, 10**7, 10**14]), rng.choice([0, 0, 0.1, 0.4])
    for _ in range(count):
        scope = rng.sample(variables, min(rng.choice(arities), len(variables)))
        shape = [len(x.domain) for x in scope]
        costs = draw.integers(0, most, shape).astype(object)
        costs[draw.random(shape) < hard] = math.inf
        if rng.random() < 0.3:
            for axis, size in enumerate(shape):
                costs.swapaxes(0, axis)[rng.randrange(size)] = 0
        model.add(berge.Table(scope, costs.tolist()))
    return model


@given(seeds)
def test_sweeps_find_what_brute_force_does(rng):
    sizes = [rng.choice([1, 2, 2, 2, 3]) for _ in range(rng.randint(2, 7))]
    model = tables(rng, sizes, rng.randint(4, 16), [1, 2, 2, 2, 3, 3, 4, 6])
    assert_solves(model, without=[*SWEEPS, *rng.choice([[], ["best-first"]])], threads=1)


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_sweeps_on_rows_of_every_width(rng):
    sizes = [rng.choice([2, 2, 3, 4, 7]) for _ in range(8)]
    sizes += [rng.choice([9, 17, 33, 49]) for _ in range(2)]
    model = tables(rng, sizes, 30, [1, 2, 2, 2, 2, 2, 3])
    assert_agrees_with_branch_and_bound(model, without=SWEEPS, seed=rng.randrange(3), threads=1)


def test_sweeps_need_fewer_nodes_than_local_consistency():
    rng, model = random.Random(1), berge.Model()
    for x, y in itertools.combinations(model.variables("x", 60, 2), 2):
        if rng.random() < 0.2:
            model.add(berge.Table([x, y], [[0, 0], [0, rng.randint(-100, 100)]]))
    swept = model.solve(without=SWEEPS, threads=1)
    plain = model.solve(without=[*SWEEPS, "message-passing"], threads=1)
    assert swept.cost == plain.cost == swept.bound
    assert 1.5 * swept.nodes < plain.nodes


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_local_search_keeps_the_optimum(rng):
    model = tables(rng, [rng.randint(1, 4) for _ in range(5)], 10, [1, 2, 2, 3])
    assert_solves(model, without=all_but("local-search", "branching"), threads=1)


@pytest.mark.parametrize("seed", range(3))
def test_local_search_swaps_its_way_to_the_best_permutation(seed):
    draw, model = np.random.default_rng(seed), berge.Model()
    places = model.variables("place", 7, 7)
    flow, distance = draw.integers(1, 10, (2, 7, 7))
    for i, j in itertools.combinations(range(7), 2):
        model.add(berge.Table([places[i], places[j]], flow[i, j] * distance))
    model.add(berge.AllDifferent(places))
    found = model.solve(without=all_but("local-search", "merging"), node_limit=30, threads=1)
    assert found.cost == model.solve().cost


@given(seeds)
def test_the_bound_by_parts_keeps_the_optimum(rng):
    model = tables(rng, [rng.choice([1, 2, 2, 3]) for _ in range(8)], 20, [1, 2, 2, 2, 3])
    with short_turns(rng.choice([100, 3000, 10**6])):
        assert_solves(model, without=all_but("components", "message-passing"), threads=1)


def test_the_optima_of_close_groups_add_up():
    model = berge.Model()
    groups = model.variables("x", (6, 4), 3)
    for group in groups:  # four variables cannot all differ in three values
        for pair in itertools.combinations(group, 2):
            model.add(berge.Table(pair, 10 * np.eye(3, dtype=int)))
    without = all_but("components", "message-passing")
    assert model.solve(without=without, node_limit=0, threads=1).bound == 60
    assert model.solve(without=[*without, "components"], node_limit=0, threads=1).bound == 0
