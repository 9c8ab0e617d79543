import itertools
import math
from decimal import Decimal
from fractions import Fraction

import networks
import numpy as np
import pytest
import sums
from hypothesis import given
from networks import seeds
from oracle import assert_solves, optimum, totals

import berge
from berge import _kernel
from berge.functions.linear import Linear

LEVELS = ["auto", "nc", "ac", "tdac", "edac", "vac"]


def variables(rng, model, most=6):
    domains = [1, 2, 2, 2, 3, [-2, 0, 3], [5]]
    return [model.variable(f"x{i}", rng.choice(domains)) for i in range(rng.randint(1, most))]


def one_sum(rng, kind=None, wrap=lambda rule: rule, most=6):
    """A sum on all the variables, with unary costs."""
    model = berge.Model()
    scope = variables(rng, model, most)
    cost = networks.costs(rng, rng.choice(["small", "signed", "steep"]))
    for x in scope:
        model.add(berge.Table([x], [cost() for _ in x.domain]))
    model.add(wrap(sums.linear(rng, scope, kind)[0]))
    return model


class Decomposed(berge.CostFunction):
    def __init__(self, rule):
        super().__init__(rule.scope)
        self.rule = rule

    def cost(self, values):
        return self.rule.cost(values)

    def decompose(self):
        return self.rule.decompose()


class Chained(Linear):
    def __init__(self, rule):
        vars(self).update(vars(rule))

    def native(self, encoder):
        return _kernel.as_chain(super().native(encoder), 10**6)


def assert_bound_is_optimum(model, level="tdac"):
    best = optimum(model)[0]
    assert model.bound(level) == (math.inf if best is None else best)


@given(seeds)
def test_the_meaning_is_the_comparison_priced(rng):
    model = berge.Model()
    scope = rng.choices(variables(rng, model, 4), k=rng.randint(0, 5))
    rule, meaning = sums.linear(rng, scope)
    model.add(rule)
    for values, total in totals(model).items():
        assert total == meaning(dict(zip(model.scope, values, strict=True)))


@pytest.mark.parametrize("level", LEVELS)
@given(seeds)
def test_networks_with_sums_are_solved(level, rng):
    model = berge.Model(maximize=rng.random() < 0.2)
    everything = variables(rng, model)
    cost = networks.costs(rng, rng.choice(list(networks.PALETTES)), 0.02)
    for arity in [1] * len(everything) + [2] * rng.randint(0, 2):
        model.add(networks.table(rng, cost, networks.scope(rng, everything, arity)))
    for _ in range(rng.randint(1, 3)):
        model.add(sums.linear(rng, networks.scope(rng, everything, rng.randint(0, 6)))[0])
    model.cutoff = (-1 if model.maximize else 1) * rng.choice([7, 2000, 10**13, 10**16])
    assert_solves(model, consistency=level)


@pytest.mark.parametrize("kind", sums.NARROW)
@given(seeds)
def test_few_partial_sums_are_filtered_exactly(kind, rng):
    assert_bound_is_optimum(one_sum(rng, kind))


@pytest.mark.parametrize("kind", sums.WIDE)
@given(seeds)
def test_many_partial_sums_give_valid_bounds(kind, rng):
    model = one_sum(rng, kind, most=8)
    model.cutoff = 10**16
    best = optimum(model)[0]
    assert best is None or model.bound("edac") <= best
    assert_solves(model, consistency="edac")


@given(seeds)
def test_the_relaxation_nears_the_linear_bound_of_a_knapsack(rng):
    items = [(rng.randint(1, 999), rng.randint(10**6, 10**7)) for _ in range(100)]
    need = sum(size for _, size in items) // 2
    model = berge.Model()
    take = model.variables("take", len(items), 2)
    for x, (price, _) in zip(take, items, strict=True):
        model.add(berge.Table([x], [0, price]))
    model.add(Linear(take, [size for _, size in items], ">=", need))
    relaxed = 0
    for price, size in sorted(items, key=lambda item: Fraction(*item)):
        relaxed += price * Fraction(min(size, need), size)
        need -= min(size, need)
    # The variable that receives the costs keeps its own, so the rate is chosen without them.
    assert model.bound("tdac") >= relaxed - max(price for price, _ in items)


@pytest.mark.parametrize("form", [Decomposed, Chained])
@given(seeds)
def test_the_other_forms_keep_the_optimum(form, rng):
    model = one_sum(rng, wrap=form)
    model.cutoff = 10**16
    assert_solves(model, consistency="edac")
    if form is Chained:
        assert_bound_is_optimum(model)


def test_the_decomposition_is_the_papers():
    x = berge.Model().variables("x", 7, 2)
    tables = list(Linear(x, [3, 5, 7, 2, 9, 4, 6], "==", 18).decompose())
    assert [len(table.scope) for table in tables] == [3] * 5
    assert len({v for table in tables for v in table.scope} - set(x)) == 7 - 3


def test_too_many_partial_sums_are_refused():
    x = berge.Model().variables("x", 6, 5000)
    with pytest.raises(berge.ModelError, match="partial sums, the sum is beyond the limit tuples"):
        list(Linear(x, [1, 5000, 1, 1, 1, 1], "!=", 7).decompose())


def test_named_values_decimals_and_arrays():
    model = berge.Model()
    days = model.variables("day", 3, ["off", "early", "late"])
    hours = Linear(
        days, {"early": 7.5, "late": Decimal("8.25")}, "between", (15, 16), 2, over_weight=0.5
    )
    assert hours.cost(["early", "late", "off"]) == 0
    assert hours.cost(["early", "off", "off"]) == 15
    assert hours.cost(["late", "late", "off"]) == Fraction(1, 4)
    model.add(hours)
    model.add(Linear(days, {"early": 1}, "<", 1))
    assert assert_solves(model).cost == 0.25

    cells = model.variables("cell", (2, 2), 2)
    for terms in ([[1, 2], [3, 4]], np.array([[1, 2], [3, 4]], np.float32), [1, 2, 3, 4]):
        assert Linear(cells, terms, "<=", 0, 1).cost([1, 0, 1, 1]) == 8
    assert Linear(cells, np.arange(8).reshape(2, 2, 2), "<=", 0, 1).cost([1, 0, 1, 1]) == 15
    assert Linear(cells, 0.1, "==", 0.3).cost([1, 0, 1, 1]) == 0
    assert Linear(cells, 0.1, "<", 0.3, 1).cost([1, 0, 1, 1]) == Fraction(1, 10)
    assert Linear(cells, 1, "between", (None, 2), 5, "quadratic").cost([1] * 4) == 20


@pytest.mark.parametrize("comparator", sums.COMPARISONS)
def test_a_bound_far_beyond_every_sum(comparator):
    for bound, weight in itertools.product([-(10**30), 10**30], [None, 4]):
        model = berge.Model()
        x = model.variables("x", 3, 2)
        model.add(Linear(x, [2, 4, 8], comparator, bound, weight, "constant"))
        assert_solves(model)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1], "==", 1), "1 entries for 2 variables"),
        (([1, [1, 2, 3]], "==", 1), "has 2 values, but its row has 3"),
        (({2: 1}, "==", 1), "names 2, which is not a value of any"),
        (([1, {"a": 1}], "==", 1), r"not a value of x\[1\]"),
        (([1, -math.inf], "==", 1), "must be finite"),
        (([1, math.nan], "==", 1), "NaN"),
        (("12", "==", 1), "must be a number"),
        ((Fraction(1, 3), "==", 1), "must be a decimal"),
        ((1, "=", 1), "comparator must be one of"),
        ((1, "<=", (1, 2)), "bound must be a number"),
        ((1, "between", 1), "must be a pair"),
        ((1, "between", (2, 1)), "is empty"),
        ((1, "==", 1, -1), "cannot be negative"),
        ((1, "!=", 1, (1, 2)), "weight must be a number"),
        ((1, "==", 1, 1, "cubic"), "penalty must be one of"),
        (([1, 2**61], "==", 1), "do not fit in 60 bits"),
    ],
)
def test_bad_arguments_are_explained(arguments, message):
    model = berge.Model()
    with pytest.raises(berge.ModelError, match=message):
        model.add(Linear(model.variables("x", 2, 2), *arguments))
        model.solve()


def test_a_coefficient_needs_numeric_values():
    with pytest.raises(berge.ModelError, match="give a mapping"):
        Linear([berge.Model().variable("day", ["off", "on"])], 2, "<=", 1)
