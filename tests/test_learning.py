"""Clause learning alone, with each of its techniques on and off."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given
from networks import automaton, costs, grid, network, seeds, table
from oracle import all_but, assert_solves
from samples import SAMPLES, instance

import berge

OTHERS = all_but("learning", "restarts", "probing", "components")
TECHNIQUES = ["restarts", "probing", "components"]


def alone(rng):
    without = OTHERS + [name for name in TECHNIQUES if rng.random() < 0.3]
    return {"without": without, "seed": rng.randrange(100)}


def assert_agrees(model, reference="edac", **options):
    """For models beyond brute force: learning proves what branch and bound does, under audit."""
    expected = model.solve(consistency=reference)
    witness = None if expected.cost is None else [expected[x] for x in model.scope]
    result = model.solve(audit=witness, **options)
    assert (result.status, result.cost) == (expected.status, expected.cost)
    return result


def blocks(line):
    """The automaton of the lines with these blocks of colour; 0 is the background."""
    runs = [(colour, len(list(run))) for colour, run in itertools.groupby(line) if colour]
    arcs, ends, state, last = [(0, 0, 0)], [0], 0, None
    for colour, length in runs:
        arcs += [(q, colour, state + 1) for q in (ends[-1:] if colour == last else ends)]
        arcs += [(state + k, colour, state + k + 1) for k in range(1, length)]
        state += length + 1
        arcs += [(state - 1, 0, state), (state, 0, state)]
        ends, last = [state - 1, state], colour
    return berge.Automaton(arcs, 0, ends)


def nonogram(rng, size, colours=2, density=0.5, spoilt=False, prices=30):
    """The clues of a random image, with a price for each cell."""
    image = np.array(
        [rng.randrange(1, colours) * (rng.random() < density) for _ in range(size * size)]
    ).reshape(size, size)
    columns = image.T.copy()
    if spoilt:
        rng.shuffle(columns[rng.randrange(size)])
    model = berge.Model()
    cells = model.variables("cell", (size, size), colours)
    for line, clue in zip([*cells, *cells.T], [*image, *columns], strict=True):
        model.add(berge.Regular(line, blocks(clue.tolist())))
    for x in cells.flat:
        model.add(berge.Table([x], [rng.randrange(prices) for _ in x.domain]))
    return model


def clauses(rng, size, hard, soft):
    model = berge.Model()
    xs = list(model.variables("x", size, 2))
    for i in range(hard + soft):
        scope = rng.sample(xs, 3 if i < hard else rng.randint(1, 2))
        price = math.inf if i < hard else rng.choice([1, 1, 2, 5, 20])
        model.add(berge.Table(scope, {tuple(rng.randrange(2) for _ in scope): price}, 0))
    return model


def pigeons(holes, weight):
    """One pigeon too many; it may stay out at a price."""
    model = berge.Model()
    birds = model.variables("bird", holes + 1, holes + 1)
    clash = np.diag([math.inf] * holes + [0])
    for pair in itertools.combinations(birds, 2):
        model.add(berge.Table(pair, clash))
    for x in birds:
        model.add(berge.Table([x], [0] * holes + [weight]))
    return model


@given(seeds)
def test_small_networks(rng):
    assert_solves(network(rng), **alone(rng))


@given(seeds)
def test_weighted_and_nondeterministic_automata(rng):
    assert_solves(grid(rng, 2, 3), **alone(rng))


@given(seeds)
def test_every_kind_of_function(rng):
    model, function = instance(rng, rng.choice(list(SAMPLES)), hard=rng.random() < 0.5, longest=5)
    model.add(function)
    for _ in range(3):
        model.add(table(rng, costs(rng, "small"), rng.sample(list(model.scope), 2)))
    assert_solves(model, globals=rng.choice(["decomposed", "monolithic"]), **alone(rng))


@given(seeds)
def test_sums(rng):
    model = berge.Model()
    xs = [model.variable(f"x{i}", rng.choice([2, 2, 3, 5])) for i in range(10)]
    largest = rng.choice([3, 20, 10**6])
    for _ in range(rng.randint(2, 6)):
        scope = rng.sample(xs, rng.randint(2, 8))
        terms = [rng.randint(-largest, largest) for _ in scope]
        bound = sum(t * rng.choice(x.domain.values) for t, x in zip(terms, scope, strict=True))
        comparator = rng.choice(["==", "!=", "<=", "<=", ">=", ">="])
        weight = rng.choice([None, None, 1, 4])
        side = "over_weight" if comparator == "==" and rng.random() < 0.5 else "weight"
        penalty = rng.choice(["linear", "quadratic", "constant"])
        model.add(berge.Linear(scope, terms, comparator, bound, penalty=penalty, **{side: weight}))
    for x in xs:
        model.add(berge.Table([x], [rng.randrange(9) for _ in x.domain]))
    assert_agrees(model, **alone(rng))


@given(seeds)
def test_large_all_different_has_naive_explanations(rng):
    model = berge.Model()
    xs = list(model.variables("x", 6, rng.randint(5, 7)))
    model.add(berge.AllDifferent(xs, weight=rng.choice([None, 3])))
    for _ in range(8):
        model.add(table(rng, costs(rng, "small"), rng.sample(xs, rng.randint(1, 2))))
    assert_agrees(model, "nc", **alone(rng))


@given(seeds)
def test_larger_networks(rng):
    cost = costs(rng, forbidding=rng.choice([0, 0.1, 0.3]))
    model = berge.Model()
    xs = [model.variable(f"x{i}", rng.choice([2, 2, 3, 4, 15])) for i in range(9)]
    for _ in range(rng.randint(5, 14)):
        scope = rng.sample(xs, rng.choice([1, 2, 2, 2, 3]))
        shape = [len(x.domain) for x in scope]
        cells = np.array([cost() for _ in range(math.prod(shape))], dtype=object)
        model.add(berge.Table(scope, cells.reshape(shape)))
    assert_agrees(model, **alone(rng))


@given(seeds)
def test_larger_grids_of_automata(rng):
    assert_agrees(grid(rng, 4, 4, values=rng.choice([2, 3])), **alone(rng))


@given(seeds)
def test_hard_automata_of_any_shape(rng):
    model = berge.Model()
    cells = model.variables("cell", (5, 5), 3)
    for line in [*cells, *cells.T]:
        rules = (automaton(rng, lambda: 0, states=rng.randint(3, 6)) for _ in range(20))
        word = [rng.randrange(3) for _ in line]
        rule = next((rule for rule in rules if rule.cost(word) == 0), blocks(word))
        model.add(berge.Regular(line, rule))
    for x in cells.flat:
        model.add(berge.Table([x], [rng.randrange(4) for _ in x.domain]))
    assert_agrees(model, **alone(rng))


@given(seeds)
def test_nonograms(rng):
    size, colours = rng.randint(4, 10), rng.choice([2, 2, 3])
    model = nonogram(rng, size, colours, rng.choice([0.3, 0.4]), spoilt=rng.random() < 0.3)
    assert_agrees(model, **alone(rng))


@given(seeds)
def test_weighted_clauses(rng):
    size = rng.randint(10, 40)
    model = clauses(rng, size, int(size * rng.choice([0.3, 2, 4])), rng.choice([0, size, 2 * size]))
    assert_agrees(model, **alone(rng))


@given(seeds)
def test_independent_sets(rng):
    model = berge.Model(maximize=True)
    xs = list(model.variables("x", rng.randint(8, 24), 2))
    density, prices = rng.choice([0.05, 0.2, 0.6]), rng.choice([[1], [1, 2, 3], [5, 70, 2**50]])
    for pair in itertools.combinations(xs, 2):
        if rng.random() < density:
            model.add(berge.Linear(pair, 1, "<=", 1))
    for x in xs:
        model.add(berge.Table([x], [0, rng.choice(prices)]))
    assert_agrees(model, **alone(rng))


@pytest.mark.parametrize("without", [[], *([name] for name in TECHNIQUES)])
def test_long_proofs_survive_restarts_and_forgetting(without):
    result = pigeons(7, 3).solve(audit=range(8), without=OTHERS + without)
    assert (result.status, result.cost) == ("optimal", 3)
    assert result.nodes > 2000
    assert pigeons(7, math.inf).solve(without=OTHERS + without).status == "infeasible"


def test_probing_states_spares_the_search():
    model = nonogram(random.Random(1), 26)
    plain = model.solve(without=[*OTHERS, "probing"])
    probed = model.solve(without=OTHERS, audit=[plain[x] for x in model.scope])
    assert probed.status == plain.status == "optimal"
    assert probed.cost == plain.cost
    assert probed.nodes < plain.nodes


@pytest.mark.parametrize("seed", range(3))
def test_sparse_nonograms_need_deeper_probes_and_search(seed):
    model = nonogram(random.Random(seed), 18, density=0.38, prices=1)
    plain = model.solve(without=[*OTHERS, "probing"])
    probed = model.solve(without=OTHERS, audit=[plain[x] for x in model.scope])
    assert (probed.status, probed.cost) == ("optimal", plain.cost)


def test_chains_too_wide_for_a_word():
    rng = random.Random(0)
    model = berge.Model()
    xs = model.variables("x", 8, 3)
    for modulus in (67, 71):
        arcs = [(q, a, (3 * q + a) % modulus) for q in range(modulus) for a in range(3)]
        model.add(berge.Regular(rng.sample(list(xs), 8), berge.Automaton(arcs, 0, range(1, 9))))
    for x in xs:
        model.add(berge.Table([x], [rng.randrange(9) for _ in x.domain]))
    assert assert_agrees(model, without=OTHERS).status == "optimal"


@pytest.mark.parametrize(
    ("name", "optimum"), [("paper/noise-45-3.wcsp.xz", 50497), ("classic/404.wcsp.xz", 114)]
)
def test_known_optima(corpus, name, optimum):
    result = berge.read(corpus / name).solve(without=OTHERS)
    assert (result.status, result.cost) == ("optimal", optimum)


def test_a_run_repeats_and_stops_at_its_node_limit():
    first, second = (pigeons(8, 1).solve(without=OTHERS, seed=5, node_limit=500) for _ in range(2))
    assert first.nodes == second.nodes == 500
    assert (first.cost, first.bound) == (second.cost, second.bound)


@given(seeds)
def test_a_starting_solution_is_taken_up(rng):
    model = clauses(rng, 20, 30, 40)
    start = model.solve(consistency="nc", node_limit=25)
    if start.cost is not None:
        assert_agrees(model, start=start, **alone(rng))
