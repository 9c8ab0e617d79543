"""The default strategy, with its techniques alone and in any combination."""

import math
import random

import pytest
from hypothesis import given, settings
from networks import automaton, costs, grid, network, roster, seeds
from oracle import all_but, assert_agrees_with_branch_and_bound, assert_solves

import berge
from berge.solving.options import TECHNIQUES

# A technique that only works inside an engine needs that engine too.
ENGINE_OF = {
    **dict.fromkeys(["reduced-costs", "products", "lns", "descent", "granularity"], "smoothing"),
    **dict.fromkeys(["restarts", "probing", "components"], "learning"),
    "lattice": "equalities",
}


def some(rng):
    return [name for name in TECHNIQUES if rng.random() < 0.4]


def small_model(rng):
    return rng.choice([network, lambda r: grid(r, 2, 3), lambda r: roster(r, 2, 3, 2)])(rng)


def crossing_distances(rng, size):
    """Each line is as close as it can be to a word of its own, which needs real search."""
    model = berge.Model()
    cells = model.variables("cell", (size, size), 2)
    for line in [*cells, *cells.T]:
        blocks = " 0+ ".join(f"1{{{rng.randint(1, 2)}}}" for _ in range(size // 3))
        model.add(berge.Regular(line, f"0* {blocks} 0*", weight=rng.randint(1, 3)))
    for x in cells.flat:
        model.add(berge.Table([x], [0, rng.randint(0, 1)]))
    return model


@pytest.mark.parametrize("technique", TECHNIQUES)
@settings(max_examples=settings().max_examples // 6)
@given(seeds)
def test_each_technique_alone(technique, rng):
    without = all_but(technique, ENGINE_OF.get(technique))
    assert_solves(small_model(rng), without=without)


@given(seeds)
def test_any_combination(rng):
    assert_solves(small_model(rng), without=some(rng), seed=rng.randrange(5))


@settings(max_examples=settings().max_examples // 4)
@given(seeds)
def test_engines_that_take_turns(rng):
    assert_agrees_with_branch_and_bound(crossing_distances(rng, 6), without=some(rng))


@pytest.mark.parametrize("node_limit", [0, 30, 400])
def test_a_run_with_a_node_limit_repeats_exactly(node_limit):
    model = crossing_distances(random.Random(1), 15)

    def history(seed):
        steps = []
        last = model.solve(
            node_limit=node_limit, seed=seed, threads=1, on_solution=lambda r: steps.append(r)
        )
        return [(r.cost, r.bound, r.nodes, r.solution) for r in (*steps, last)]

    assert history(3) == history(3)
    assert history(3)[-1][2] == node_limit


def test_neighbourhood_search_mends_a_guess_that_breaks_hard_rules():
    """Each row must hit a narrow window with terms that a multiplier alone cannot settle."""
    rng = random.Random(0)
    model = berge.Model()
    cells = model.variables("cell", (6, 16), 3)
    for row in cells:
        model.add(berge.Linear(row, {1: 7, 2: 11}, "between", (93, 94)))
    for column in cells.T:
        model.add(berge.Among(column, [rng.randint(1, 2)], at_least=3, at_most=3, weight=10))
    result = model.solve(without=all_but("smoothing", "lns"), node_limit=3000)
    assert model.evaluate(result).cost == result.cost >= result.bound


@given(seeds)
def test_crossing_rules_that_only_forbid(rng):
    """Clause learning meets these before any filtering, empty domains and languages included."""
    cost = costs(rng, "hard", forbidding=0)
    model = berge.Model(cutoff=rng.choice([None, None, None, 0, 1]))
    cells = model.variables("cell", (5, 5), 2)
    for line in [*cells, *cells.T]:
        drawn = rng.random() < 0.05 and automaton(rng, cost, range(2))
        model.add(berge.Regular(line, drawn or rng.choice(["0* 1+ 0*", "0* 1 0+ 1+ 0*", ".* 1 1"])))
    for x in rng.choices(list(cells.flat), k=rng.randrange(9)):
        model.add(berge.Table([x], {rng.randrange(2): math.inf}))
    assert_agrees_with_branch_and_bound(model)
    assert (next(model.solutions(), None) is None) == (model.solve().status == "infeasible")
