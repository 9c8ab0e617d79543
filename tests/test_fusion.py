"""What the compiler makes of a decomposition: equivalent, compact, and as strong as the whole."""

import itertools
import math
import tracemalloc

import numpy as np
import pytest
from decompositions import (
    Written,
    best_by_value,
    chain_scopes,
    join_tree_scopes,
    least_totals,
    priced,
    tangled_scopes,
    tree_scopes,
    window_scopes,
)
from hypothesis import given, settings
from networks import automaton, costs, seeds
from oracle import assert_solves

import berge
from berge.core.costs import exact
from berge.functions.chain import Chain
from berge.functions.linear import Linear
from berge.solving.compile import factors_of
from berge.structure.hypergraph import berge_cycle

ACYCLIC = [chain_scopes, tree_scopes, window_scopes, join_tree_scopes]


class Parts(berge.CostFunction):
    """A decomposition that is too large to have a meaning by brute force."""

    def __init__(self, scope, parts):
        super().__init__(scope)
        self.parts = parts

    def cost(self, values):
        raise NotImplementedError

    def decompose(self):
        return self.parts


def compiled(function):
    return factors_of(function)


def auxiliaries(factors):
    return {x for factor in factors for x in factor.scope if isinstance(x, berge.Auxiliary)}


def transitions(states, variables):
    """A counter modulo the number of states, as one sparse table for all positions."""
    size = len(states[0].domain)
    arcs = {(q, a, (q + a) % size): a for q in range(size) for a in range(2)}
    step = berge.Table([states[0], variables[0], states[1]], arcs, math.inf)
    return [step.on(scope) for scope in zip(states, variables, states[1:], strict=False)]


@pytest.mark.parametrize("shape", [*ACYCLIC, tangled_scopes])
@given(seeds)
def test_fusion_keeps_every_cost(shape, rng):
    model, function = priced(rng, costs(rng), shape)
    assert np.array_equal(least_totals(compiled(function), function.scope), function.meaning)
    assert_solves(model)


@pytest.mark.parametrize("shape", ACYCLIC)
@given(seeds)
def test_an_acyclic_decomposition_is_filtered_as_strongly_as_the_whole(shape, rng):
    model, function = priced(rng, costs(rng, forbidding=0.03), shape, rng.randint(3, 6))
    assert berge_cycle([factor.scope for factor in compiled(function)]) is None
    assert exact(model.bound("tdac")) == min(best_by_value(model, model.scope[0]))


@given(seeds)
def test_a_chain_of_tables_loses_all_its_auxiliaries(rng):
    _, function = priced(rng, costs(rng), chain_scopes, rng.randint(2, 5))
    (factor,) = compiled(function)
    assert set(factor.scope) == set(function.scope)


@settings(max_examples=settings().max_examples // 3)
@given(seeds)
def test_windows_that_are_globals_themselves(rng):
    cost = costs(rng, "small", forbidding=0.02)
    model = berge.Model()
    x = model.variables("x", 6, 2)
    rule = automaton(rng, cost, range(2), states=3)
    kinds = [
        lambda window: berge.WeightedRegular(window, rule),
        lambda window: Linear(window, 1, "==", 2, weight=3),
        lambda window: Parts(window, transitions([berge.Auxiliary(2) for _ in range(4)], window)),
    ]
    windows = [rng.choice(kinds)(x[i : i + 3]) for i in range(4)]
    parts = [part for w in windows for part in (w.parts if isinstance(w, Parts) else [w])]
    function = model.add(Written(rng, x, parts))
    for variable in x:
        model.add(berge.Table([variable], [cost(), cost()]))
    assert np.array_equal(least_totals(compiled(function), function.scope), function.meaning)
    assert model.bound("tdac") == min(best_by_value(model, x[0]))


def test_windows_side_by_side_are_weaker_than_fused():
    """The first window wants x[1] = x[2] and the second does not, which no unary cost can show."""

    def bound(together):
        model = berge.Model()
        x = model.variables("x", 4, 2)
        windows = [
            berge.Table(x[:3], lambda a, b, c: b != c),
            berge.Table(x[1:], lambda b, c, d: b == c),
        ]
        for function in [Parts(x, windows)] if together else windows:
            model.add(function)
        return model.bound("tdac")

    assert (bound(together=False), bound(together=True)) == (0, 1)


def test_a_long_sparse_chain_stays_sparse_and_shared():
    x = berge.Model().variables("x", 300, 2)
    states = [berge.Auxiliary(2000) for _ in range(301)]
    pairs = [berge.Table(states[:2], {(0, 1): 5}).on(pair) for pair in [states[7:9], states[:2]]]
    function = Parts(x, [*transitions(states, x), *pairs, berge.Table.allowing(states[:1], [0])])
    tracemalloc.start()
    (chain,) = compiled(function)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert chain.scope == tuple(x)
    assert len(set(chain.layers)) < 12
    assert peak < 2000 * 2 * 2000  # an eighth of one dense table
    assert chain.cost([1] * 300) == 305


def test_two_chains_in_one_decomposition():
    x = berge.Model().variables("x", 20, 2)
    counters = [transitions([berge.Auxiliary(size) for _ in range(21)], x) for size in (3, 5)]
    factors = compiled(Parts(x, [*itertools.chain(*zip(*counters, strict=True))]))
    assert [type(factor) for factor in factors] == [Chain, Chain]


def test_a_ring_keeps_one_state_and_its_copy():
    x = berge.Model().variables("x", 20, 2)
    states = [berge.Auxiliary(3) for _ in range(20)]
    assert len(auxiliaries(compiled(Parts(x, transitions([*states, states[0]], x))))) == 2


def test_a_variable_that_is_read_twice_gets_one_copy():
    x = list(berge.Model().variables("x", 20, 2))
    states = [berge.Auxiliary(3) for _ in range(22)]
    assert len(auxiliaries(compiled(Parts(x, transitions(states, [*x, x[3]]))))) == 1


def test_the_limbs_of_a_tree_become_chains():
    x = berge.Model().variables("x", (3, 6), 2)
    hub = berge.Auxiliary(3)
    limbs = [transitions([hub, *(berge.Auxiliary(3) for _ in row)], row) for row in x]
    factors = compiled(Parts(x, [*itertools.chain(*limbs)]))
    assert [type(factor) for factor in factors] == [Chain] * 3
    assert auxiliaries(factors) == {hub}


def test_an_auxiliary_in_one_function_is_removed_even_among_cycles():
    x = berge.Model().variables("x", 3, 2)
    sides = [[x[i - 1], x[i], berge.Auxiliary(2)] for i in range(3)]
    factors = compiled(Parts(x, [berge.Table(side, lambda a, b, q: a + b + q) for side in sides]))
    assert [factor.dense().tolist() for factor in factors] == [[0, 1, 1, 2]] * 3


def test_what_passes_the_budget_is_left_as_written():
    x = berge.Model().variables("x", 6, 40)
    windows = [berge.Table.forbidding(x[i : i + 5], [(0,) * 5]) for i in range(2)]
    assert compiled(Parts(x, windows)) == windows


def test_sums_beyond_64_bits_are_left_as_written():
    x = berge.Model().variables("x", 2, 2)
    twice = [berge.Table(x, [[0, 2**62], [0, 0]]) for _ in range(2)]
    assert compiled(Parts(x, twice)) == twice
