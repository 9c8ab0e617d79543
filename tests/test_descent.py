"""The descent that rewrites one sequence at a time."""

import itertools

import pytest
from hypothesis import given
from networks import automaton, costs, roster, seeds
from oracle import all_but, assert_agrees_with_branch_and_bound, assert_solves

import berge


def alone(rng):
    kept = [name for name in ("products", "reduced-costs") if rng.random() < 0.5]
    return {"without": all_but("smoothing", "descent", *kept), "seed": rng.randrange(3)}


def tied(rng, lines, length, values):
    """Automata on each line, and sums within one line, across the lines or over any cells."""
    cost = costs(rng, rng.choice(["small", "signed", "steep"]), forbidding=rng.choice([0, 0.03]))
    model = berge.Model()
    cells = model.variables("cell", (lines, length), values)
    for line in cells:
        for part in (line, line[1::2])[: rng.randint(1, 2)]:
            model.add(berge.WeightedRegular(part, automaton(rng, cost, range(values), 3)))
    everything = [*cells.flat, model.variable("lone", values)]
    for scope in [*cells, *cells.T, rng.sample(everything, 4), everything]:
        if rng.random() < 0.5:
            terms = [rng.choice([1, 1, -2, 7, 10**6]) for _ in scope]
            limit = sum(term * rng.randrange(values) for term in terms)
            relation, weight = rng.choice(["<=", "==", ">="]), rng.choice([None, 1, 30])
            model.add(berge.Linear(scope, terms, relation, limit, weight=weight))
    return model


@given(seeds)
def test_against_brute_force(rng):
    assert_solves(tied(rng, 2, 4, 2), **alone(rng))


@given(seeds)
def test_against_branch_and_bound(rng):
    assert_agrees_with_branch_and_bound(rng.choice([tied, roster])(rng, 3, 4, 3), **alone(rng))


def planted(days, weight):
    """Six rows whose every rule holds, with nothing to spare, when each works four days in six."""
    model = berge.Model()
    cells = model.variables("cell", (6, days), ["off", "on"])
    pattern = itertools.cycle(["on"] * 4 + ["off"] * 2)
    for row in cells:
        model.add(berge.Regular(row, "on{0,4} (off{2,3} on{2,4})* off{0,3}"))
        model.add(berge.Regular(row[::5], f"(off* on){{0,{2 * days // 15 + 1}}} off*"))
        model.add(berge.Among(row, ["on"], at_least=2 * days // 3, at_most=2 * days // 3))
        model.add(berge.Table([row[0]], {next(pattern): 0}, 1))
    for column in cells.T:
        model.add(berge.Among(column, ["on"], at_least=3, at_most=5, weight=weight))
    return model


@pytest.mark.parametrize("weight", [None, 100])
@pytest.mark.parametrize("products", [[], ["products"]])
@pytest.mark.parametrize("days", [24, 120])
def test_finds_a_tight_solution_before_any_search(days, products, weight):
    model = planted(days, weight)
    result = model.solve(without=all_but("smoothing", "descent", *products), node_limit=0)
    assert result.cost is not None and model.evaluate(result).cost == result.cost <= 6
    assert model.solve(without=all_but("smoothing", *products), node_limit=0).cost is None


def test_goes_before_the_root_filtering_of_a_large_model():
    model = berge.Model()
    cells = model.variables("cell", (30, 28), 60)
    for row in cells:
        model.add(berge.Regular(row, "(0 | [1-59]{2,4} 0)*"))
    for day, column in enumerate(cells.T[:-1]):
        model.add(berge.Among(column, [1 + day], at_least=31, weight=5))
        model.add(berge.Among(column, [0], at_most=29, weight=1))
    first = model.solve(on_solution=lambda _: True, threads=1)
    assert first.bound == 0 < 27 * 5 <= first.cost == model.evaluate(first).cost
