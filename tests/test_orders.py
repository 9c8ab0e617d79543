"""The order that the compiler chooses, and Theorem 2."""

import math

import pytest
from decompositions import (
    best_by_value,
    chain_scopes,
    priced,
    tree_scopes,
    undecomposed,
    written,
)
from hypothesis import given
from networks import automaton, costs, grid, seeds, table
from oracle import optimum

import berge
from berge.core.costs import exact
from berge.filtering import enforce
from berge.filtering.explicit import decomposed
from berge.filtering.incidence import Decomposition
from berge.filtering.inspection import inspect
from berge.solving.compile import factors_of
from berge.solving.ordering import directional_order, numbering


def plain_chain_scopes(rng, variables):
    return chain_scopes(rng, variables, extras=False)


def solver_order(model):
    factors = [factors_of(function) for _, function in model.functions]
    return directional_order(numbering(model.scope, factors), factors)


@pytest.mark.parametrize("shape", [plain_chain_scopes, tree_scopes])
@given(seeds)
def test_theorem_2(shape, rng):
    model, _ = priced(rng, costs(rng, forbidding=0.03), shape)
    root = rng.choice(model.scope)
    explicit = decomposed(model)
    structure = Decomposition(explicit)
    order = [x.name for x in structure.order(root.name)]
    assert structure.is_suited_by(order)
    on_scope = [name for name in order if name.startswith("x")]

    whole = enforce(undecomposed(model), "tdac", on_scope)
    for parts in enforce(explicit, "tdac", order), enforce(model, "tdac", on_scope):
        assert parts.unary(root) == whole.unary(root)
        assert parts.bound == whole.bound
    totals = [exact(whole.constant) + exact(cost) for cost in whole.unary(root).values()]
    assert totals == best_by_value(model, root)


@given(seeds)
def test_any_order_that_is_said_to_suit_gives_the_optimum(rng):
    model, _ = priced(rng, costs(rng, "small", forbidding=0), tree_scopes)
    order = rng.sample(model.scope, len(model.scope))
    bound, best = enforce(model, "tdac", order).bound, optimum(model)[0]
    assert bound == best if Decomposition(model).is_suited_by(order) else bound <= best


def test_a_wrong_order_weakens_tdac():
    """Both ends must equal the middle, and their unary costs disagree: the optimum is 1."""
    model = berge.Model()
    left, middle, right = model.variables("x", 3, 2)
    for end, prices in (left, [0, 1]), (right, [1, 0]):
        model.add(berge.Table([end], prices))
        model.add(berge.Table([middle, end], [[0, math.inf], [math.inf, 0]]))
    suiting, wrong = [left, right, middle], [middle, left, right]
    assert [Decomposition(model).is_suited_by(order) for order in (suiting, wrong)] == [True, False]
    assert [enforce(model, "tdac", order).bound for order in (suiting, wrong)] == [1, 0]
    assert enforce(model, "tdac", [left, middle, right]).bound == 1


@given(seeds)
def test_a_berge_acyclic_network_is_solved_by_its_bound(rng):
    cost = costs(rng, forbidding=0.02)
    model = berge.Model()
    fresh = [model.variable(f"x{i}", rng.choice([1, 2, 2, 2])) for i in range(rng.randint(2, 8))]
    rng.shuffle(fresh)
    met = [fresh.pop()]
    while fresh:
        scope = [fresh.pop() for _ in range(min(len(fresh), rng.randint(1, 3)))]
        scope.insert(rng.randint(0, len(scope)), rng.choice(met))
        met += scope
        kinds = [
            table(rng, cost, scope),
            berge.WeightedRegular(scope, automaton(rng, cost, range(2), states=2)),
            written(rng, cost, scope, tree_scopes(rng, scope)),
        ]
        model.add(rng.choice(kinds))
    for x in model.scope:
        model.add(berge.Table([x], [cost() for _ in x.domain]))
    assert exact(model.bound("tdac")) == min(best_by_value(model, model.scope[0]))
    report = inspect(model)
    assert report.berge_acyclic
    assert all(each.decomposition.order_suits for each in report.globals)


@given(seeds)
def test_the_declared_order_stays_when_it_suits(rng):
    model = grid(rng, 3, 4)
    model.add(berge.WeightedRegular(model.scope[::-1], automaton(rng, lambda: 0, states=2)))
    assert solver_order(model) == list(reversed(range(12)))


@given(seeds)
def test_trees_that_overlap_get_a_common_order(rng):
    """Two paths of binary tables that cross twice, so the network as a whole has a cycle."""
    model = berge.Model()
    for name in rng.sample("abcdefg", 7):
        model.variable(name, 2)
    for names in "abcde", "fbgd":
        path = [model[name] for name in names]
        model.add(written(rng, lambda: 0, path, [path[i : i + 2] for i in range(len(path) - 1)]))
    report = inspect(model)
    assert not report.berge_acyclic
    assert [each.decomposition.order_suits for each in report.globals] == [True, True]
