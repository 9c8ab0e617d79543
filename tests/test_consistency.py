"""Every consistency level, against brute force."""

import math

import pytest
from hypothesis import given
from networks import automaton, costs, grid, network, seeds
from oracle import assert_solves, optimum

import berge

LEVELS = ["nc", "ac", "tdac", "edac", "vac", "auto"]


@pytest.mark.parametrize("level", LEVELS)
@given(seeds)
def test_search_finds_the_optimum(level, rng):
    without = [name for name in ("decoding", "best-first") if rng.random() < 0.5]
    assert_solves(network(rng), consistency=level, without=without, seed=rng.randrange(3))


@pytest.mark.parametrize("level", LEVELS)
@given(seeds)
def test_search_on_crossing_automata(level, rng):
    assert_solves(grid(rng, 2, 3), consistency=level, without=["decoding"])


@pytest.mark.parametrize("level", LEVELS)
@given(seeds)
def test_root_bounds_are_valid(level, rng):
    model = network(rng)
    best, _ = optimum(model)
    bound = model.bound(level)
    if best is not None:
        assert bound >= best if model.maximize else bound <= best


@pytest.mark.parametrize("level", ["tdac", "edac"])
@given(seeds)
def test_one_automaton_is_solved_by_its_bound(level, rng):
    cost = costs(rng)
    model = berge.Model()
    word = model.variables("x", rng.randint(0, 5), 3)
    model.add(berge.WeightedRegular(word, automaton(rng, cost)))
    for x in word:
        model.add(berge.Table([x], [cost() for _ in range(3)]))
    best, _ = optimum(model)
    assert model.bound(level) == (math.inf if best is None else best)
    assert model.solve(consistency=level).nodes == 0
