"""`enforce` keeps every cost, and reaches the level that it is asked for."""

import itertools
import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from levels import Explicit
from networks import automaton, costs, grid, network, seeds, table
from oracle import assert_solves, optimum, totals

import berge
from berge.filtering import Shifted, decomposed, enforce

LEVELS = ["nc", "ac", "tdac", "edac", "vac", "osac"]

fewer = settings(max_examples=max(20, settings().max_examples // 3))


@pytest.fixture(params=LEVELS, scope="module")
def level(request):
    if request.param == "osac":
        pytest.importorskip("highspy")
    return request.param


def dense_network(rng):
    """Loopy, on distinct variables, with small costs: where the levels differ most."""
    cost = costs(rng, rng.choice(["small", "small", "signed", "steep"]), rng.choice([0, 0, 0.08]))
    model = berge.Model(maximize=rng.random() < 0.2)
    variables = [model.variable(f"x{i}", rng.choice([1, 2, 3, 3, 3])) for i in range(6)]
    for arity in [1] * 6 + rng.choices([2, 2, 2, 3, 4], k=rng.randint(3, 9)):
        scope = rng.sample(variables, arity)
        if arity == 4:
            model.add(berge.WeightedRegular(scope, automaton(rng, cost, states=3)))
        else:
            model.add(table(rng, cost, scope))
    return model


def shuffled(rng, model):
    return rng.sample(model.scope, len(model.scope))


@fewer
@given(seeds)
def test_every_assignment_keeps_its_cost(level, rng):
    model = network(rng, size=4)
    before = totals(model)
    reformulation = enforce(model, level, rng.choice([None, shuffled(rng, model)]))
    assert totals(reformulation.model) == before == totals(model)
    best, _ = optimum(model)
    if best is not None:
        sign = -1 if model.maximize else 1
        assert sign * reformulation.constant <= sign * reformulation.bound <= sign * best


@fewer
@given(seeds)
def test_the_equivalent_model_can_be_solved(rng):
    model = rng.choice([network(rng, size=4), grid(rng, 2, 2)])
    assert_solves(enforce(model, rng.choice(LEVELS[:-1])).model)


@fewer
@given(seeds)
def test_the_level_holds_by_its_definition(level, rng):
    model = dense_network(rng)
    order = shuffled(rng, model)
    reformulation = enforce(model, level, order)
    if reformulation.bound == math.inf:
        assert optimum(model) == (None, None)
        return
    explicit = Explicit(reformulation)
    assert explicit.is_non_negative()
    assert explicit.is_nc()
    if level in ("ac", "tdac", "edac"):
        assert explicit.is_gac()
    if level in ("tdac", "edac"):
        assert explicit.is_tdac(order)
    if level == "edac":
        assert explicit.is_weak_eac()
    if level in ("vac", "osac"):
        assert explicit.is_vac(Fraction(1, 1000))


@fewer
@given(seeds)
def test_costs_near_the_top(level, rng):
    """The cutoff is just above the optimum, and the costs use nearly all of the kernel's bits."""
    big = rng.choice([1, 2**40, 2**54])
    model = berge.Model()
    variables = list(model.variables("x", 4, 2))
    for arity in [1, 1, 2, 2, 2, 2, 3]:
        scope = rng.sample(variables, arity)
        model.add(table(rng, lambda: rng.randrange(4) * big + rng.randrange(2), scope))
    best, _ = optimum(model)
    model.cutoff = best + rng.choice([1, 2, big])
    reformulation = enforce(model, level)
    assert totals(reformulation.model) == totals(model)
    assert reformulation.bound <= best
    assert model.bound(level) <= best


@fewer
@given(seeds)
def test_theorem_3_in_any_order(rng):
    """VAC gives one bound, the optimum, on a global and on its Berge-acyclic decomposition."""
    cost = costs(rng, rng.choice(["small", "decimal", "steep"]))
    model = berge.Model()
    word = model.variables("x", rng.randint(1, 5), 3)
    rule = model.add(berge.WeightedRegular(word, automaton(rng, cost, states=rng.randint(1, 4))))
    whole = berge.Model()
    whole.add(berge.Table(whole.variables("x", len(word), 3), lambda *values: rule.cost(values)))
    for x in word:
        unary = [cost() for _ in range(3)]
        model.add(berge.Table([x], unary))
        whole.add(berge.Table([whole[x.name]], unary))
    best, _ = optimum(whole)
    for form in (whole, model, decomposed(model)):
        constant = enforce(form, "vac", shuffled(rng, form)).constant
        assert constant == (math.inf if best is None else best)


@fewer
@given(seeds)
def test_theorem_3_on_trees(rng):
    cost = costs(rng, "small", rng.choice([0, 0.05]))
    model = berge.Model()
    variables = [model.variable("x0", 3)]
    for _ in range(rng.randint(1, 25)):
        new = [model.variable(f"x{len(variables) + i}", 3) for i in range(rng.randint(1, 3))]
        model.add(table(rng, cost, rng.sample([rng.choice(variables), *new], len(new) + 1)))
        variables += new
    for x in variables:
        model.add(table(rng, cost, [x]))
    best = model.solve(consistency="edac").cost
    assert enforce(model, "vac", shuffled(rng, model)).constant == (
        math.inf if best is None else best
    )


def half_unit_model():
    """The clauses ¬x, x ∨ ¬y, x ∨ z and y ∨ ¬z: the LP gives 1/2, the optimum is 1."""
    model = berge.Model()
    x, y, z = (model.variable(name, 2) for name in "xyz")
    model.add(berge.Table([x], [0, 1]))
    for scope, falsified in [((x, y), (0, 1)), ((x, z), (0, 0)), ((y, z), (0, 1))]:
        model.add(berge.Table(scope, {falsified: 1}))
    return model


def test_vac_moves_fractions_where_edac_is_stuck():
    model = half_unit_model()
    assert enforce(model, "edac").constant == 0
    reformulation = enforce(model, "vac")
    assert (reformulation.constant, reformulation.bound) == (0.5, 1)
    assert totals(reformulation.model) == totals(model)


def test_tdac_gathers_the_optimal_extensions_on_the_last_variable():
    model = berge.Model()
    x, y = model.variable("x", "ab"), model.variable("y", "cd")
    model.add(berge.Table([x, y], [[1, 5], [4, 2]]))
    model.add(berge.Table([x], [0, 1]))
    assert enforce(model, "tdac", [x, y]).unary(y) == {"c": 0, "d": 2}
    assert enforce(model, "tdac", ["y", "x"]).unary("x") == {"a": 0, "b": 2}


def test_a_global_comes_back_shifted_under_its_name():
    model = berge.Model()
    word = model.variables("x", 3, 2)
    rule = berge.Automaton([(0, 0, 0, 1), (0, 1, 0, 3)], {0: 0}, {0: 0})
    model.add(berge.WeightedRegular(word, rule), "rule")
    reformulation = enforce(model, "ac")
    shifted = dict(reformulation.model.functions)["rule"]
    assert isinstance(shifted, Shifted)
    assert {shifted.cost(values) for values in itertools.product([0, 1], repeat=3)} == {0}
    assert reformulation.constant == 3
    assert reformulation.unary(word[1]) == {0: 0, 1: 2}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["auto"], "level must be one of nc, ac, tdac, edac, vac, osac"),
        (["tdac", ["x", "y"]], "list z once, not 0 times"),
        (["tdac", ["x", "y", "z", "y"]], "list y once, not 2 times"),
        (["tdac", ["x", "y", "t"]], "order names 't'"),
        (["tdac", None, "whole"], "globals must be one of"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(berge.ModelError, match=message):
        enforce(half_unit_model(), *arguments)
