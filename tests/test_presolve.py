"""Presolve keeps the optimum, and its solutions, bounds and limits are the caller's."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given
from networks import automaton, costs, network, seeds, table
from oracle import assert_solves, totals

import berge

PRESOLVE = ["merging", "elimination", "dominance"]
each_choice = pytest.mark.parametrize(
    "without",
    [off for count in range(3) for off in itertools.combinations(PRESOLVE, count)],
    ids=lambda off: "without-" + "-".join(off) if off else "all",
)


def dense(scope, cost_of):
    tuples = itertools.product(*(x.domain for x in scope))
    cells = np.array([cost_of(*values) for values in tuples], dtype=object)
    return berge.Table(scope, cells.reshape([len(x.domain) for x in scope]))


def functional(rng, cost, x, y):
    image = rng.choices(x.domain.values, k=len(y.domain))
    return dense([x, y], lambda a, b: cost() if a == image[b] else math.inf)


def separable(rng, cost, scope):
    """The sum of a table without the first variable and one without the last."""
    left, right = {}, {}
    return dense(
        scope, lambda *t: left.setdefault(t[1:], cost()) + right.setdefault(t[:-1], cost())
    )


def reducible(rng):
    """Tables with something for each reduction, and now and then an automaton that pins a few."""
    cost = costs(rng, rng.choice(["small", "small", "hard", "signed", "steep", "huge"]))
    model = berge.Model(maximize=rng.random() < 0.2)
    x = [model.variable(f"x{i}", rng.choice([1, 2, 2, 2, 3, 4])) for i in range(6)]
    for _ in range(rng.randint(1, 10)):
        scope, kind = rng.sample(x, rng.choice([1, 2, 2, 2, 3, 4])), rng.random()
        if kind < 0.15:
            model.add(functional(rng, cost, *rng.sample(x, 2)))
        else:
            model.add((separable if kind < 0.4 else table)(rng, cost, scope))
    if rng.random() < 0.4:
        model.add(berge.WeightedRegular(rng.sample(x, 3), automaton(rng, cost, range(4), 2)))
    if rng.random() < 0.15:
        model.cutoff = rng.randint(0, 25)
    return model


@each_choice
@given(seeds)
def test_the_optimum_is_kept(without, rng):
    assert_solves(rng.choice([reducible, reducible, network])(rng), without=without)


@each_choice
@given(seeds)
def test_any_solution_serves_as_start_or_witness(without, rng):
    model = reducible(rng)
    total = totals(model)
    solutions = [values for values in total if total[values] < math.inf]
    if not solutions:
        return
    start, witness = rng.choices(solutions, k=2)
    seen = []
    result = model.solve(without=without, start=start, audit=witness, on_solution=seen.append)
    found = [total[tuple(each[x] for x in model.scope)] for each in seen]
    assert result.status == "optimal"
    assert found == sorted(set(found), reverse=True)
    assert (found[0], found[-1]) == (total[start], min(total.values()))
    assert all(model.evaluate(each).cost == each.cost for each in seen)


def on_graph(edges, values, seed=0):
    rng = np.random.default_rng(seed)
    model = berge.Model()
    x = model.variables("x", 1 + max(map(max, edges)), values)
    for i, j in edges:
        model.add(berge.Table([x[i], x[j]], rng.integers(0, 50, (values, values))))
    return model, x


def lattice(rows, columns):
    cells = range(rows * columns)
    return [(i, i + rows) for i in cells[:-rows]] + [(i - 1, i) for i in cells if i % rows]


@pytest.mark.parametrize(("rows", "values"), [(1, 5), (2, 12), (5, 3), (9, 2)])
def test_a_narrow_network_is_solved_without_search(rows, values):
    model, _ = on_graph(lattice(rows, 9), values)
    result = model.solve(node_limit=0)
    assert (result.status, result.cost) == ("optimal", model.solve(without=PRESOLVE).cost)


def test_a_long_elimination_takes_over_from_the_search():
    model, _ = on_graph(lattice(7, 30), 4)
    result = model.solve(without=["smoothing", "tree-decomposition"], node_limit=200_000)
    assert result.status == "optimal"
    assert result.nodes > 0
    assert model.solve(audit=result, start=result).cost == result.cost


def test_dominance_alone_settles_a_clique_with_strong_fields():
    model, x = on_graph(list(itertools.combinations(range(30), 2)), 3)
    for i, variable in enumerate(x):
        model.add(berge.Table([variable], {i % 3: 0}, 50 * (31 - i) + 100))
    result = model.solve(without=["elimination", "decoding"], node_limit=0)
    assert result.status == "optimal"
    assert list(result[x]) == [i % 3 for i in range(30)]


@pytest.fixture(scope="module")
def fringed():
    """A clique that needs search, with a fringe that presolve takes; and its optimum."""
    clique = list(itertools.combinations(range(14), 2))
    model, x = on_graph(clique + [(i + 14, j % 14) for i in range(14) for j in (i, i + 1)], 4)
    rng = random.Random(0)
    for i in range(3):
        model.add(functional(rng, lambda: 1, model.variable(f"y{i}", 4), x[i]))
    return model, model.solve(without=PRESOLVE)


def test_reports_are_in_the_callers_terms(fringed):
    model, best = fringed
    solutions, reports = [], []
    listeners = {"on_solution": solutions.append, "on_progress": reports.append}
    result = model.solve(audit=best, without=["local-search"], **listeners)
    assert (result.status, result.cost) == ("optimal", best.cost)
    assert len(solutions) > 1
    assert all(model.evaluate(each).cost == each.cost for each in solutions)
    assert all(each.bound <= best.cost for each in solutions + reports if each.bound is not None)
    assert 0 < solutions[-1].nodes <= result.nodes


@pytest.mark.parametrize(
    ("limit", "reason"),
    [
        ({"node_limit": 20}, "nodes"),
        ({"gap": 0.5}, "gap"),
        ({"target": 10**6}, "target"),
        ({"on_solution": lambda _: True}, "callback"),
    ],
)
def test_limits_reach_the_reduced_problem(fringed, limit, reason):
    model, best = fringed
    result = model.solve(**limit)
    assert (result.status, result.stopped_by) == ("feasible", reason)
    assert result.bound <= best.cost <= result.cost == model.evaluate(result).cost
    assert result.nodes == limit.get("node_limit", result.nodes)


def test_the_clock_stops_a_reduced_problem():
    model, _ = on_graph([*itertools.combinations(range(50), 2), (0, 50)], 4)
    assert model.solve(time_limit=0.2).stopped_by == "time"


def test_variables_with_thousands_of_neighbours_are_eliminated_last():
    rng = np.random.default_rng(0)
    prices = rng.integers(0, 9, (3000, 3, 2, 2))
    model = berge.Model()
    hubs = model.variables("hub", 3, 2)
    for leaf, tables in zip(model.variables("leaf", len(prices), 2), prices, strict=True):
        for hub, cells in zip(hubs, tables, strict=True):
            model.add(berge.Table([hub, leaf], cells))
    least = min(
        prices[:, range(3), values].sum(axis=1).min(axis=1).sum()
        for values in itertools.product(range(2), repeat=3)
    )
    result = model.solve()
    assert (result.cost, result.nodes) == (least, 0)
