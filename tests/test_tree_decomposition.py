"""Search along a tree decomposition, with the other engines off."""

import itertools
import math
import random

import pytest
from hypothesis import given
from networks import automaton, costs, grid, network, seeds, table
from oracle import assert_agrees_with_branch_and_bound, assert_solves
from samples import SAMPLES, instance

import berge

ENGINES = ["branching", "smoothing", "learning", "equalities", "lns", "local-search"]
OTHERS = [*ENGINES, "elimination", "dominance", "merging", "decoding"]


def alone(rng):
    return {"without": OTHERS, "seed": rng.randrange(100)}


def band(rng, size, reach, palette=None):
    """Tables and automata on variables that lie close together, in one or two separate parts."""
    palette = palette or rng.choice(["small", "small", "hard", "signed", "decimal", "steep"])
    cost = costs(rng, palette, forbidding=rng.choice([0, 0.02]))
    model = berge.Model()
    for part in range(rng.choice([1, 1, 2])):
        line = [model.variable(f"x{part}_{i}", rng.choice([1, 2, 2, 3, 4])) for i in range(size)]
        for i, x in enumerate(line):
            near = line[max(0, i - reach) : i]
            model.add(berge.Table([x], [cost() for _ in x.domain]))
            for arity in (1, 1, rng.choice([1, 2, 3])):
                model.add(table(rng, cost, [x, *rng.sample(near, min(arity, len(near)))]))
            if rng.random() < 0.05:
                rule = automaton(rng, costs(rng, palette, 0), range(4), states=3)
                model.add(berge.WeightedRegular(near[-4:], rule))
    return model


def conflicts(rng, size, reach, soft=0.1):
    """Requests that take a resource or pay for value 0. Many contexts share a key."""
    model = berge.Model()
    line = [model.variable(f"x{i}", rng.choice([2, 3, 4])) for i in range(size)]
    for i, x in enumerate(line):
        model.add(berge.Table([x], {(0,): rng.randint(1, 9)}, 0))
        for y in line[max(0, i - reach) : i]:
            if rng.random() < 0.6:
                pairs = itertools.product(x.domain.values[1:], y.domain.values[1:])
                price = 3 if rng.random() < soft else math.inf
                model.add(berge.Table([x, y], {p: price for p in pairs if rng.random() < 0.6}, 0))
    return model


def assert_agrees(model, rng):
    """Proves what branch and bound does, under audit, and is truthful when stopped early."""
    expected = model.solve(consistency="edac")
    witness = None if expected.cost is None else [expected[x] for x in model.scope]
    result = model.solve(audit=witness, **alone(rng))
    assert (result.status, result.cost) == (expected.status, expected.cost)
    if witness is not None:
        limit = rng.randint(0, result.nodes)
        early = model.solve(audit=witness, node_limit=limit, **alone(rng))
        assert early.nodes <= limit
        assert early.bound <= expected.cost
        assert early.cost is None or early.cost >= expected.cost


@given(seeds)
def test_small_networks(rng):
    assert_solves(network(rng), **alone(rng))


@given(seeds)
def test_grids_of_automata(rng):
    assert_agrees(grid(rng, 3, 4), rng)


@given(seeds)
def test_bands(rng):
    assert_agrees(band(rng, rng.randint(8, 16), rng.randint(3, 7)), rng)


@given(seeds)
def test_records_are_forgotten_when_memory_is_short(rng):
    model = conflicts(rng, rng.randint(20, 30), rng.randint(6, 10))
    assert_agrees_with_branch_and_bound(model, memory_limit=1e-4, **alone(rng))


@given(seeds)
def test_huge_costs(rng):
    model = berge.Model()
    line = model.variables("x", 12, 3)
    cost = costs(rng, "huge")
    for _ in range(30):
        model.add(table(rng, cost, rng.sample(list(line), 2)))
    assert_agrees(model, rng)


@given(seeds)
def test_conflicts(rng):
    assert_agrees(conflicts(rng, rng.randint(12, 26), rng.randint(5, 10)), rng)


@given(seeds)
def test_every_kind_of_function(rng):
    model, function = instance(rng, rng.choice(list(SAMPLES)), hard=rng.random() < 0.5)
    model.add(function)
    for pair in itertools.combinations(model.scope, 2):
        model.add(table(rng, costs(rng, "small", 0), pair))
    assert_solves(model, **alone(rng))


def test_a_long_band_is_proved_only_along_its_decomposition():
    model = conflicts(random.Random(0), 200, 5)
    result = model.solve(without=OTHERS, node_limit=100_000)
    assert result.status == "optimal"
    others = [*OTHERS, "tree-decomposition", "message-passing"]
    plain = model.solve(without=others, node_limit=result.nodes)
    assert plain.status != "optimal"


def test_a_wide_network_is_left_to_the_other_engines():
    rng = random.Random(0)
    model = berge.Model()
    for pair in itertools.combinations(model.variables("x", 22, 2), 2):
        model.add(berge.Table(pair, [[rng.randrange(9) for _ in range(2)] for _ in range(2)]))
    on, off = (model.solve(without=OTHERS + more) for more in ([], ["tree-decomposition"]))
    assert (on.cost, on.nodes) == (off.cost, off.nodes)


@pytest.mark.parametrize("name", ["404.wcsp.xz", "spot5-404.wcsp.log.wcnf"])
def test_satellite_schedules(corpus, name):
    result = berge.read(corpus / "classic" / name).solve(node_limit=2_000_000)
    assert (result.status, result.cost) == ("optimal", 114)
