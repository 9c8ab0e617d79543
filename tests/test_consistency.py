"""Every consistency level, against brute force."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given
from networks import automaton, costs, grid, network, seeds, table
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


@pytest.mark.parametrize("level", ["tdac", "edac"])
def test_the_last_open_node_may_fail_when_it_is_resumed(level):
    """Replaying its decisions at once can filter more than taking them one by one did."""
    rng = random.Random(1305)
    model = berge.Model()
    xs = list(model.variables("x", 6, rng.randint(5, 7)))
    model.add(berge.AllDifferent(xs, weight=rng.choice([None, 3])))
    for _ in range(8):
        model.add(table(rng, costs(rng, "small"), rng.sample(xs, rng.randint(1, 2))))
    result = model.solve(30, consistency=level)
    assert (result.status, result.cost) == ("optimal", model.solve(consistency="nc").cost)


def test_two_very_long_rules_on_one_sequence():
    """Their variables go without existential supports, and the answer stays right."""
    model = berge.Model()
    x = model.variables("x", 1200, 2)
    model.add(berge.Regular(x, "(0 0 1 | 0 1 1)*"))
    model.add(berge.Among(x, [1], at_most=398, weight=2))
    assert model.bound(consistency="edac") <= 4
    assert model.solve(consistency="edac").cost == 4


@pytest.mark.parametrize("level", ["ac", "edac"])
@pytest.mark.parametrize("seed", range(3))
def test_a_long_path_under_a_tight_cutoff(level, seed):
    """So many variables are pruned only now and then. Dynamic programming gives the optimum."""
    rng, model = np.random.default_rng(seed), berge.Model()
    x, least = model.variables("x", 700, 3), np.zeros(3, int)
    for pair in itertools.pairwise(x):
        cells = rng.integers(5, 9, (3, 3)) + 40 * (1 - np.eye(3, dtype=int)[rng.permutation(3)])
        model.add(berge.Table(pair, cells))
        least = (least[:, None] + cells).min(axis=0)
    model.cutoff = least.min() + 1
    assert model.bound(level) <= least.min() == model.solve(consistency="edac").cost
    model.cutoff = least.min()
    assert model.solve(consistency="edac").status == "infeasible"
