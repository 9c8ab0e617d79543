"""Mini-buckets, against brute force and against T-DAC."""

import math

import pytest
from decompositions import best_by_value, chain_scopes, priced, tree_scopes, undecomposed
from hypothesis import given
from networks import costs, network, seeds
from oracle import optimum

import berge
from berge.core.costs import exact
from berge.filtering import enforce
from berge.filtering.buckets import mini_buckets
from berge.filtering.explicit import decomposed
from berge.filtering.incidence import Decomposition


def triangle():
    """Three variables of two values that would all like to differ."""
    model = berge.Model()
    x = model.variables("x", 3, 2)
    for i in range(3):
        model.add(berge.Table([x[i - 1], x[i]], [[1, 0], [0, 1]]))
    return model


@given(seeds)
def test_without_limits_the_bound_is_the_optimum(rng):
    model = network(rng, size=4)
    best, _ = optimum(model)
    order = rng.choice([None, rng.sample(model.scope, len(model.scope))])
    assert mini_buckets(model, order=order).bound == (math.inf if best is None else best)


@given(seeds)
def test_limits_keep_the_bound_valid(rng):
    model = network(rng, size=5)
    best, _ = optimum(model)
    bound = mini_buckets(model, i=rng.choice([1, 2, 3, None]), m=rng.choice([1, 2])).bound
    if best is not None:
        assert best <= bound < math.inf if model.maximize else bound <= best


@pytest.mark.parametrize("shape", [lambda rng, x: chain_scopes(rng, x, extras=False), tree_scopes])
@given(seeds)
def test_one_function_a_bucket_gives_the_marginal_of_tdac(shape, rng):
    model, _ = priced(rng, costs(rng, forbidding=0.03), shape)
    root = rng.choice(model.scope)
    explicit = decomposed(model)
    order = Decomposition(explicit).order(root.name)
    buckets = mini_buckets(explicit, m=1, order=order)
    assert buckets.root is explicit[root.name]
    marginal = [exact(cost) for cost in buckets.marginal.values()]
    assert marginal == best_by_value(model, root)
    on_scope = [x.name for x in order if x.name.startswith("x")]
    for tdac in enforce(explicit, "tdac", order), enforce(undecomposed(model), "tdac", on_scope):
        assert marginal == [exact(tdac.constant) + exact(c) for c in tdac.unary(root).values()]
        assert buckets.bound == tdac.bound


@pytest.mark.parametrize(
    ("limits", "bound"), [({"i": 2}, 0), ({"m": 1}, 0), ({"i": 3, "m": 2}, 1), ({}, 1)]
)
def test_each_limit_splits_buckets(limits, bound):
    assert mini_buckets(triangle(), **limits).bound == bound


def test_a_model_without_variables():
    model = berge.Model()
    model.add(berge.Table([], 2.5))
    buckets = mini_buckets(model)
    assert (buckets.bound, buckets.root, buckets.marginal) == (2.5, None, {})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"i": 0}, "i must be a whole number"),
        ({"m": 1.5}, "m must be a whole number"),
        ({"order": ["x[0]", "x[1]"]}, r"x\[2\] once, not 0 times"),
        ({"order": ["x[0]", "x[1]", "x[2]", "x[1]"]}, r"x\[1\] once, not 2 times"),
        ({"order": ["y"]}, "order names 'y'"),
        ({"order": 3}, "order must be a sequence"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(berge.ModelError, match=message):
        mini_buckets(triangle(), **arguments)


def test_an_array_is_an_order():
    model = berge.Model()
    grid = model.variables("x", (2, 2), 2)
    assert mini_buckets(model, order=grid.T[::-1]).root is grid[1, 0]


def test_a_bucket_that_is_too_large_is_refused():
    model = berge.Model()
    hub, *rim = model.variables("x", 3, 300)
    for x in rim:
        model.add(berge.Table([hub, x], {(0, 0): 1}))
    with pytest.raises(berge.ModelError, match="27,000,000 tuples"):
        mini_buckets(model, order=[hub, *rim])
    assert mini_buckets(model, i=2, order=[hub, *rim]).bound == 0
