"""A model as a constraint of another, in Python and in files."""

import io
import itertools
import math
from unittest import mock

import pytest
from hypothesis import given, settings
from networks import costs, network, seeds, table
from oracle import assert_solves, totals

import berge


def parse(text, format="wcsp"):
    return berge.read(io.BytesIO(text.encode()), format=format)


def allowed(model):
    return {values for values, total in totals(model).items() if total != math.inf}


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_the_outer_solutions_are_the_inner_ones_within_the_range(rng):
    inner = network(rng, rng.choice(["small", "signed", "decimal"]), size=4)
    costs_of = {values: inner.evaluate(values).cost for values in allowed(inner)}
    least, most = sorted(rng.choices([*costs_of.values()] or [0], k=2))
    outer = berge.Model(maximize=rng.random() < 0.5)
    scope = [outer.variable(f"y{i}", x.domain) for i, x in enumerate(inner.scope)]
    rule = outer.add(berge.Nested(scope, inner, at_least=least, at_most=most))
    assert allowed(outer) == {v for v, cost in costs_of.items() if least <= cost <= most}

    for x in scope:
        outer.add(table(rng, costs(rng, "small", 0), [x]))
    # At 0, every sparse table is reified as a long one would be.
    with mock.patch("berge.decomposition.reification._LARGEST_SPREAD", rng.choice([0, 99])):
        berge.check_decomposition(rule, samples=20)
        assert_solves(outer)


def long_rule(make, **limits):
    inner, outer = berge.Model(), berge.Model()
    inner.add(make(inner.variables("x", 30, 2)))
    scope = outer.variables("y", 30, 2)
    outer.add(berge.Nested(scope, inner, **limits))
    for x in scope:
        outer.add(berge.Table([x], [0, 1]))
    return outer


def test_long_inner_functions_are_not_tabulated():
    def sparse(x):
        return berge.Table(x, {(0,) * 30: 1, (1,) * 30: 9}, default=5)

    assert long_rule(sparse, at_least=2).solve().cost == 1
    assert long_rule(sparse, at_least=6).solve().cost == 30
    assert long_rule(lambda x: berge.Among(x, 1, at_most=3, weight=2), at_least=7).solve().cost == 7
    assert long_rule(lambda x: berge.Regular(x, "(0 1)*", weight=1), at_most=4).solve().cost == 11


def test_a_floor_under_a_long_minimum_is_refused():
    model = long_rule(lambda x: berge.Regular(x, "0* 1*", weight=1), at_least=2)
    with pytest.raises(berge.ModelError, match="a minimum over choices"):
        model.solve()


def test_the_scope_must_match_the_inner_variables():
    inner, outer = berge.Model(), berge.Model()
    inner.variable("x", 2)
    with pytest.raises(berge.ModelError, match="scope has 0 variables, not 1"):
        berge.Nested([], inner)
    with pytest.raises(berge.ModelError, match="y has the values"):
        berge.Nested([outer.variable("y", 3)], inner)


@pytest.mark.parametrize(("low", "high"), [(-1, 0), (-1, 3), (2, 3), (3, 3), (2, 4), (3, 99)])
def test_wcsp_bounds_the_inner_total_from_both_sides(low, high):
    inner = "inner 2 3 2 5\n3 2\n1 0 0 2 1 2 2 4\n2 0 1 -1 wsum lin 1 <= 1"
    model = parse(f"outer 2 3 2 2\n2 3\n2 1 0 -1 wcsp {low} {high} 1 0\n{inner}\n0 1 0")
    pairs = itertools.product(range(2), range(3))
    assert allowed(model) == {
        (a, b) for a, b in pairs if low <= 2 * b + max(0, a + b - 1) < min(high, 5)
    }
    assert_solves(model)


@pytest.mark.parametrize("bound", ["<9.0", ">-9.0"])
def test_cfn_matches_variables_by_place_and_keeps_the_sign_of_the_bounds(bound):
    inner = f"{{{{inner {bound}}} {{p [c b a] q 2}} {{{{[p] [-1.5 0.5 2]}} {{[q] [0 0.1]}}}}}}"
    function = f"{{[y x] cfnconstraint {{{inner} -1.4 0.6 0 0}}}}"
    model = parse(f"{{{{outer {bound}}} {{x [no yes] y [a b c]}} {{{function}}}}}", "cfn")
    assert allowed(model) == {("yes", "a"), ("no", "b")}
    assert_solves(model)
