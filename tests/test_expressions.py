"""Operators on variables mean what they mean on numbers, and leave variables usable as objects."""

import itertools
import math
import operator
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from networks import seeds
from oracle import assert_solves

import berge

EQUALITIES = [operator.eq, operator.ne]
COMPARISONS = [*EQUALITIES, operator.le, operator.lt, operator.ge, operator.gt]


# Each of these draws a function that serves for variables and for their values alike.
def comparison(rng, depth):
    compare, equal = rng.choice(COMPARISONS), rng.choice(EQUALITIES)
    value, number = rng.choice("bc"), rng.randint(-1, 3)
    plain = [
        lambda x, y, s, t: equal(s, value),
        lambda x, y, s, t: equal(s, t),
        lambda x, y, s, t: equal(x, y),
        lambda x, y, s, t: equal(number, x),
    ]
    if depth == 0 or rng.random() < 0.25:
        return rng.choice(plain)
    left, right = expression(rng, depth - 1), expression(rng, depth - 1)
    return rng.choice(
        [lambda *v: compare(left(*v), right(*v)), lambda *v: compare(number, left(*v))]
    )


def expression(rng, depth, size=2):
    if size == 0 or rng.random() < 0.2:
        return rng.choice([lambda *v: v[0], lambda *v: v[1], comparison(rng, depth)])
    left, right = expression(rng, depth, size - 1), expression(rng, depth, size - 1)
    number = rng.choice([0, 2, -3, Fraction(1, 2)])
    return rng.choice(
        [
            lambda *v: left(*v) + right(*v),
            lambda *v: left(*v) - number * right(*v),
            lambda *v: number - left(*v),
            lambda *v: -left(*v) * number + 1,
            lambda *v: sum([shared := left(*v), shared, right(*v)]),
        ]
    )


def small(rng):
    model = berge.Model(maximize=rng.random() < 0.4)
    for name, values in {"x": 3, "y": [-2, 1, 2], "s": "abc", "t": "cb"}.items():
        x = model.variable(name, values)
        model.add(berge.Table([x], [rng.randrange(4) for _ in x.domain]))
    return model


def assert_means(model, function, meaning):
    for values in itertools.product(*(x.domain for x in model.scope)):
        taken = dict(zip(model.scope, values, strict=True))
        assert function.cost([taken[x] for x in function.scope]) == meaning(*values)
    assert_solves(model)


@given(seeds)
def test_a_comparison_is_a_rule(rng):
    model, holds, weight = small(rng), comparison(rng, 2), rng.choice([None, 2.5])
    rule = model.add(holds(*model.scope), name="rule", weight=weight, penalty="constant")
    assert_means(model, rule, lambda *values: 0 if holds(*values) else weight or math.inf)
    if weight:
        charged = model.evaluate([0, 1, "a", "b"]).breakdown()["rule"]
        assert charged == (not holds(0, 1, "a", "b")) * (-weight if model.maximize else weight)


@given(seeds)
def test_an_expression_is_a_cost(rng):
    model, value = small(rng), expression(rng, 1)
    function = model.add(value(*model.scope) + 0, name="cost")
    assert_means(model, function, value)
    assert model.evaluate([2, -2, "c", "c"]).breakdown()["cost"] == value(2, -2, "c", "c")


def test_a_soft_comparison_of_numbers_costs_its_gap():
    model = berge.Model()
    x, y = model.variables("x", 2, 10)
    assert model.add(2 * x + y <= 7, weight=3).cost([4, 1]) == 6
    assert model.add(x == y, weight=1, penalty="quadratic").cost([1, 5]) == 16
    assert model.add(x == 4, weight=1).cost([9]) == 5
    assert model.add(x / 2 + 0.1 * y >= 1, weight=10).cost([1, 2]) == 3


def test_arrays_work_element_by_element():
    model = berge.Model()
    day, load = model.variables("day", (2, 3), ["off", "night"]), model.variables("load", 3, 5)
    assert len(model.add((day == "night").sum(axis=0) == 1, name="cover")) == 3
    model.add(day[0, :-1] != day[0, 1:])
    model.add(np.sum(day[0] == "night") >= np.int64(2))
    model.add(load[:-1] < load[1:])
    model.add(np.float64(1) <= load[0])
    model.add(load[2] >= np.array([0, 4]))
    model.add(np.array([3, 2, 1]) @ load + (load * 0.5).sum())
    result = model.solve()
    assert result[day[0]].tolist() == ["night", "off", "night"]
    assert (result[load].tolist(), result.cost) == ([1, 2, 4], 14.5)
    assert type(result[load]) is np.ndarray


def test_long_and_shared_sums_are_cheap():
    model = berge.Model()
    x = model.variables("x", 5000, 2)
    assert model.add(sum(x) <= 1, weight=1).cost([1] * 5000) == 4999
    doubled = x[0]
    for _ in range(50):
        doubled = doubled + doubled
    assert model.add(doubled).cost([1]) == 2**50


def test_variables_remain_ordinary_objects():
    array = berge.Model().variables("x", 3, ["off", "on"])
    x, y, z = array
    assert y in (x, y) and z not in [x, y, "name", None, 0] and (x, y, z).index(z) == 2
    assert (x, y) == (x, y) != (y, x) and {x: 1, y: 2}[y] == 2 and len({x, y, x}) == 2
    assert [other for other in array if other != x] == [y, z]
    assert y in array and x not in array[1:] and np.array_equal(array, [x, y, z])
    assert np.flatnonzero(array == y).tolist() == [1]
    assert (np.array([x, y]) == y).tolist() == [False, True]


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda m, x, y, s: 1 if x <= 3 else 0, "x <= 3 is neither true nor false"),
        (lambda m, x, y, s: 1 <= x <= 3, "chain such as"),
        (lambda m, x, y, s: s == "on" or x == 1, "s == 'on' is neither"),
        (lambda m, x, y, s: max(x, y), "neither true nor false"),
        (lambda m, x, y, s: not 2 * x - y / 2 - 1, r"2 \* x - 0.5 \* y - 1 is neither"),
        (lambda m, x, y, s: x * y, "not linear"),
        (lambda m, x, y, s: x + math.inf, "must be finite"),
        (lambda m, x, y, s: m.add(x == y == 1), "x == y is neither true nor false"),
        (lambda m, x, y, s: m.add(x != y != s), "x != y is neither true nor false"),
        (lambda m, x, y, s: 2 * (x != y != 1), "x != y is neither true nor false"),
        (lambda m, x, y, s: m.add(x != y and y != s), "x != y is neither true nor false"),
        (lambda m, x, y, s: m.add(x == y or y == 1, name="or"), "x == y is neither true nor"),
        (lambda m, x, y, s: m.add(x == 9 == y), "Python has decided"),
        (lambda m, x, y, s: m.add(s == "of"), "'of' is not a value of s"),
        (lambda m, x, y, s: m.add(s + x <= 1), r"not numbers; .* \(s == 'off'\)"),
        (lambda m, x, y, s: m.add(s < "on"), "only numbers have an order"),
        (lambda m, x, y, s: m.add(x + y, weight=2), "go with a comparison"),
        (lambda m, x, y, s: m.add(s == "on", weight=-1), "cannot be negative"),
        (lambda m, x, y, s: m.add(s == "on", weight=1, penalty="cubic"), "penalty must be"),
        (lambda m, x, y, s: m.add(((x < y) < x) + y), "nested too deep"),
        (lambda m, x, y, s: m.add(2 * (m.variables("z", 30, 2).sum() < 2)), "too many"),
        (lambda m, x, y, s: berge.Model().add(x < y), "not of this model"),
    ],
)
def test_misuse_is_explained(misuse, message):
    model = berge.Model()
    variables = model.variable("x", 5), model.variable("y", 5), model.variable("s", ["off", "on"])
    with pytest.raises(berge.ModelError, match=message):
        misuse(model, *variables)
    assert not model.functions


def test_a_condition_may_still_ask_whether_two_variables_are_one():
    x, y, z = berge.Model().variables("x", 3, 2)
    assert [(a, b) for a in (x, y) for b in (x, y) if a != b and b != z] == [(x, y), (y, x)]
    assert [b for b in (x, y, z) if x != b != z] == [y]
    assert all(a != y and i >= 0 for i, a in enumerate((x, z)))
    assert (y in [x, y], [x, y].index(y), (x, y) != (x, z)) == (True, 1, True)
