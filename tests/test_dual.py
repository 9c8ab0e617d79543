"""Smoothed dual ascent, products and neighbourhood search, against brute force."""

import math

import pytest
from hypothesis import given
from networks import automaton, costs, grid, network, roster, seeds
from oracle import all_but, assert_agrees_with_branch_and_bound, assert_solves

import berge

OTHER_ENGINES = all_but("smoothing", "reduced-costs", "products", "lns", "granularity")


def alone(rng):
    """Options that leave the dual engine by itself, with some of its techniques off."""
    off = [
        name for name in ("reduced-costs", "products", "lns", "granularity") if rng.random() < 0.3
    ]
    return {"without": OTHER_ENGINES + off, "seed": rng.randrange(3)}


@given(seeds)
def test_any_network(rng):
    assert_solves(network(rng), **alone(rng))


@given(seeds)
def test_crossing_automata(rng):
    assert_solves(grid(rng, 2, 3), **alone(rng))


@given(seeds)
def test_rules_and_sums(rng):
    assert_solves(roster(rng, 2, 3, 2), **alone(rng))


@given(seeds)
def test_grids_that_need_search(rng):
    model = grid(rng, 4, 5, rng.choice(["small", "signed", "steep", "hard"]), rng.choice([2, 3]))
    assert_agrees_with_branch_and_bound(model, **alone(rng))


@given(seeds)
def test_rosters_that_need_search(rng):
    assert_agrees_with_branch_and_bound(roster(rng, 3, 5, 3), **alone(rng))


@given(seeds)
def test_a_product_solves_one_sequence_without_search(rng):
    cost = costs(rng, "small", forbidding=0)
    model = berge.Model()
    word = model.variables("x", 12, 3)
    for _ in range(3):
        model.add(berge.WeightedRegular(word, automaton(rng, cost, states=3)))
    for i in range(11):
        model.add(
            berge.Table(word[i : i + 2], [[rng.randrange(10**6) for _ in "abc"] for _ in "abc"])
        )
    result = model.solve(without=OTHER_ENGINES, node_limit=0)
    assert result.status in ("optimal", "infeasible")
    assert result.cost == model.solve(consistency="edac").cost


@pytest.mark.parametrize("weight", [1, 1000, 10**9])
def test_steep_weights_beside_small_ones(weight):
    """Two of any three cells in a ring pay `weight`; the small costs must still be told apart."""
    model = berge.Model()
    ring = model.variables("x", 9, 2)
    for i, x in enumerate(ring):
        model.add(berge.Table([x, ring[i - 1]], [[weight, 0], [0, weight]]))
        model.add(berge.Table([x], [i % 3, 1]))
    assert math.isfinite(assert_solves(model, without=OTHER_ENGINES).cost)


@given(seeds)
def test_totals_of_one_parity(rng):
    """Frustrated bonds: flipping a spin of even degree changes the total by an even amount."""
    model = berge.Model()
    spins = model.variables("spin", (3, 3), 2)
    weight = rng.choice([1, 3, 0.5])
    for line in [*spins, *spins.T]:
        for i in range(3):
            bond = rng.choice([[[weight, 0], [0, weight]], [[0, weight], [weight, 0]]])
            model.add(berge.Table([line[i], line[i - 1]], bond))
    if rng.random() < 0.3:
        model.add(berge.Table([spins[0, 0]], [0, weight]))
    assert_solves(model, **alone(rng))


@given(seeds)
def test_grammars_beside_sums(rng):
    model = berge.Model()
    cells = model.variables("cell", (2, 4), "ab")
    rules = [("S", "SS", rng.randrange(3)), ("S", "aSb", 0), ("S", "ab", 1), ("S", "b", 2)]
    for row in cells:
        grammar = [(head, list(body), cost) for head, body, cost in rules]
        model.add(berge.Grammar(row, grammar, rng.choice([None, 2])))
    for column in cells.T:
        wanted = rng.randint(0, 2)
        model.add(berge.Among(column, "a", at_least=wanted, at_most=wanted, weight=3))
    assert_agrees_with_branch_and_bound(model, **alone(rng))


@given(seeds)
def test_a_factor_without_a_circuit_is_still_priced(rng):
    model = grid(rng, 2, 3, "small")
    terms = [rng.randint(1, 10**6) for _ in model.scope]
    model.add(berge.Linear(model.scope, terms, "!=", sum(terms[:3]), weight=rng.choice([None, 4])))
    model.add(berge.AllDifferent(model.scope[:3], weight=2))
    assert_solves(model, globals="monolithic", **alone(rng))
