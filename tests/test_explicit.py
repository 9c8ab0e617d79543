"""The explicit network of a model."""

import math

import pytest
from hypothesis import given
from networks import network, seeds
from oracle import totals

import berge
from berge.filtering.explicit import decomposed


@given(seeds)
def test_the_best_total_over_the_auxiliaries_is_the_models(rng):
    model = network(rng, size=4)
    explicit = decomposed(model)
    assert all(type(function) is berge.Table for _, function in explicit.functions)
    values, total = rng.choice(list(totals(model).items()))
    for x, value in zip(model.scope, values, strict=True):
        explicit.add(berge.Table.allowing([explicit[x.name]], [value]))
    assert explicit.solve().cost == (None if total == math.inf else model.evaluate(values).cost)


def test_auxiliaries_get_names_of_their_own():
    model = berge.Model()
    x = model.variable("rule.q0", 2)
    for _ in range(2):
        model.add(berge.Regular([x], berge.Automaton([(0, 1, 1)], 0, 1)), name="rule")
    names = [variable.name for variable in decomposed(model).scope]
    assert names == ["rule.q0", "rule.q0.2", "rule.q1", "rule.q0.3", "rule.q1.2"]


def test_a_faulty_decomposition_is_named():
    class Endless(berge.CostFunction):
        def cost(self, values):
            return 0

        def decompose(self):
            yield self

    model = berge.Model()
    model.add(Endless(model.variable("x", 2)), name="loop")
    with pytest.raises(berge.ModelError, match=r"loop: .* never ends"):
        decomposed(model)
