"""The engine for joint equalities, run alone."""

import itertools
import math
import random

import networks
import numpy as np
import pytest
import sums
from hypothesis import given
from networks import seeds
from oracle import all_but, optimum

import berge
from berge.functions.linear import Linear

RIVALS = all_but("equalities", "lattice")
METHODS = {"lattice": RIVALS, "halves": [*RIVALS, "lattice"]}
each_method = pytest.mark.parametrize("without", METHODS.values(), ids=METHODS)


def add_equality(rng, model, scope, rows, target):
    """As it stands, or as two inequalities of which one is scaled, turned round and shuffled."""
    if rng.random() < 0.5:
        model.add(Linear(scope, rows, "==", target))
        return
    model.add(Linear(scope, rows, ">=", target))
    scale = -rng.choice([1, 3])
    pairs = rng.sample(list(zip(scope, rows, strict=True)), len(scope))
    turned = [[scale * term for term in row] for _, row in pairs]
    model.add(Linear([x for x, _ in pairs], turned, ">=", scale * target))


def system(rng):
    """Equalities that a hidden assignment mostly satisfies, among other functions."""
    model = berge.Model(maximize=rng.random() < 0.2)
    variables = []
    while math.prod(len(x.domain) for x in variables) < 150:
        variables.append(model.variable(f"x{len(variables)}", rng.choice([1, 2, 2, 2, 2, 3, 4])))
    hidden = {x: rng.choice(x.domain.values) for x in variables}
    inside = variables[rng.choice([0, 0, 1, 2]) :]
    largest = rng.choice([1, 3, 10, 100, 10**6, 2**53])
    tabular = {x for x in variables if rng.random() < 0.3}

    def row(x):
        slope = rng.randint(-largest, largest) if rng.random() < 0.9 else 1
        return [slope * (rng.randint(0, 3) if x in tabular else v) for v in x.domain]

    rows = scope = None
    for _ in range(rng.randint(1, 4)):
        if rows and rng.random() < 0.2:  # the same again, or at odds with it
            rows = [[2 * term for term in terms] for terms in rows]
        else:
            scope = inside if rng.random() < 0.7 else rng.choices(inside, k=len(inside))
            rows = [row(x) for x in scope]
        target = sum(terms[hidden[x]] for x, terms in zip(scope, rows, strict=True))
        target += rng.random() < 0.1
        if rng.random() < 0.15:
            model.add(Linear(scope, rows, "between", (target - 1, target + 2)))
        else:
            add_equality(rng, model, scope, rows, target)

    cost = networks.costs(rng, forbidding=rng.choice([0, 0, 0.05]))
    for x in variables:
        model.add(berge.Table([x], [cost() for _ in x.domain]))
    for _ in range(rng.choice([0, 0, 1, 4])):
        model.add(networks.table(rng, cost, networks.scope(rng, variables, rng.randint(2, 3))))
    if rng.random() < 0.2:
        model.add(sums.linear(rng, networks.scope(rng, variables, 4), "small")[0])
    return model


@given(seeds)
def test_small_systems_against_brute_force(rng):
    model = system(rng)
    best, values = optimum(model)
    for without in [*METHODS.values(), [], ["equalities"]]:
        result = model.solve(without=without, audit=values)
        assert (result.status, result.cost) == ("infeasible" if best is None else "optimal", best)


def all_sums(matrix, size):
    """The columns' sums over every assignment, one a row."""
    sums = np.zeros((1, len(matrix)), np.int64)
    for column in matrix.T:
        sums = np.concatenate([sums + value * column for value in range(size)])
    return sums


def least_cost(matrix, targets, prices, size=2):
    """Joins the two halves through a dictionary."""
    priced, half = np.vstack([matrix, prices]), len(prices) // 2
    cheapest = {}
    for *key, cost in all_sums(priced[:, :half], size).tolist():
        cheapest[tuple(key)] = min(cost, cheapest.get(tuple(key), math.inf))
    rest = (np.append(targets, 0) - all_sums(priced[:, half:], size)).tolist()
    best = min(cheapest.get(tuple(key), math.inf) - cost for *key, cost in rest)
    return None if best == math.inf else best


def market(matrix, targets, prices, size=2):
    model = berge.Model()
    x = model.variables("x", len(prices), size)
    for row, target in zip(matrix, targets, strict=True):
        model.add(Linear(x, row, "==", target))
    for variable, price in zip(x, prices, strict=True):
        model.add(berge.Table([variable], price * np.arange(size)))
    return model


@each_method
@given(seeds)
def test_larger_systems_against_a_join(without, rng):
    size, n = rng.choice([(2, 16), (2, 20), (2, 22), (3, 13), (6, 8)])
    m, largest = rng.choice([(1, 2000), (1, 2**50), (2, 30), (2, 10**9), (3, 10), (3, 100), (8, 2)])
    draw = np.random.default_rng(rng.getrandbits(32))
    matrix = draw.integers(-largest * rng.randint(0, 1), largest, (m, n))
    if m > 2 and rng.random() < 0.3:
        matrix[2] = matrix[0] - 2 * matrix[1]
    planted = matrix @ draw.integers(0, size, n)
    targets = planted if rng.random() < 0.7 else matrix.sum(axis=1) * (size - 1) // 2
    prices = draw.integers(-20, 100, n) * rng.choice([0, 1, 1, 10**9])
    best = least_cost(matrix, targets, prices, size)
    result = market(matrix, targets, prices, size).solve(without=without)
    assert (result.status, result.cost) == ("infeasible" if best is None else "optimal", best)


def planted(m, n, seed, largest=100):
    draw = np.random.default_rng(seed)
    matrix, hidden = draw.integers(0, largest, (m, n)), draw.permutation(n) % 2
    return market(matrix, matrix @ hidden, draw.integers(0, 100, n)), hidden.tolist()


@pytest.mark.parametrize(("m", "n", "largest"), [(5, 40, 100), (4, 38, 60), (1, 40, 2**40)])
def test_both_methods_prove_what_branching_cannot(m, n, largest):
    model, hidden = planted(m, n, 1, largest)
    results = [
        model.solve(without=without, audit=hidden, node_limit=20_000)
        for without in METHODS.values()
    ]
    assert [result.status for result in results] == ["optimal", "optimal"]
    assert results[0].cost == results[1].cost <= model.evaluate(hidden).cost


def test_block_reduction_and_gambles_lose_no_solution():
    model, hidden = planted(7, 54, 2)
    result = model.solve(without=RIVALS, audit=hidden, node_limit=20_000)
    assert result.status == "optimal"
    assert result.cost <= model.evaluate(hidden).cost


@each_method
def test_a_node_limit_stops_it_and_the_run_repeats(without):
    model, _ = planted(6, 50, 3)
    first, second = (model.solve(without=without, node_limit=50, threads=1) for _ in range(2))
    assert first.stopped_by == "nodes"
    assert (first.cost, first.bound, first.nodes) == (second.cost, second.bound, second.nodes)


@each_method
def test_many_equal_sums_overfill_no_slice(without):
    rng = random.Random(4)
    prices = [rng.randint(1, 99) for _ in range(16)]
    model = market(np.ones((1, 16), int), [8], prices)
    x = model.scope
    for a, b in itertools.pairwise(x):
        model.add(berge.Table([a, b], [[40, 0], [0, 40]]))
    best = min(
        sum(prices[i] for i in taken)
        + 40 * sum((i in taken) == (i + 1 in taken) for i in range(15))
        for taken in itertools.combinations(range(16), 8)
    )
    assert model.solve(without=without).cost == best


def test_market_split_files(corpus):
    paths = sorted((corpus / "marketsplit").glob("ms_0[3-6]_*.dat"))
    assert paths
    for path in paths:
        rows = np.loadtxt(
            [line for line in path.read_text().splitlines() if len(line.split()) > 2], np.int64
        )
        model = market(rows[:, :-1], rows[:, -1], [0] * (rows.shape[1] - 1))
        assert model.solve(without=RIVALS, node_limit=100_000).status == "optimal"
