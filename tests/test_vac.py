"""VAC as a bound: at the root, in search, and on every kind of function."""

import csv
import math

import pytest
from hypothesis import given, settings
from networks import costs, seeds, table
from oracle import assert_solves, optimum, totals
from samples import SAMPLES, instance

import berge
from berge.filtering import enforce
from berge.formats import read

fewer = settings(max_examples=max(20, settings().max_examples // 3))


@fewer
@given(seeds)
def test_search_on_dense_networks(rng):
    cost = costs(rng, rng.choice(["small", "steep", "huge"]), rng.choice([0, 0.05]))
    model = berge.Model()
    variables = list(model.variables("x", 7, 2))
    for arity in rng.choices([1, 2, 2, 2, 3, 4], k=20):
        model.add(table(rng, cost, rng.sample(variables, arity)))
    assert_solves(model, consistency="vac", without=["decoding"])


@pytest.mark.parametrize("globals", ["decomposed", "monolithic"])
@fewer
@given(seeds)
def test_every_kind_of_function(globals, rng):
    kind = rng.choice(list(SAMPLES))
    model, function = instance(rng, kind, hard=rng.random() < 0.3)
    model.add(function)
    model.add(table(rng, costs(rng, "small", 0), rng.sample(model.scope, 3)))
    assert_solves(model, consistency="vac", globals=globals, without=["decoding"])
    level = rng.choice(["ac", "edac", "vac", "osac"])
    if level == "osac":
        pytest.importorskip("highspy")
    reformulation = enforce(model, level, globals=globals)
    assert totals(reformulation.model) == totals(model)
    best, _ = optimum(model)
    if best is not None:
        assert reformulation.bound >= best if model.maximize else reformulation.bound <= best


@fewer
@given(seeds)
def test_submodular_grids_are_solved_by_the_bound(rng):
    """Arc consistency decides their Bool(P), although they have cycles."""
    model = berge.Model()
    cells = model.variables("x", (5, 5), 3)
    for x in cells.flat:
        model.add(berge.Table([x], [rng.randrange(10) for _ in range(3)]))
    for line in [*cells, *cells.T]:
        for i in range(4):
            weight = rng.randrange(5)
            model.add(berge.Table(line[i : i + 2], lambda a, b, w=weight: w * abs(a - b)))
    assert model.bound("vac") == model.solve(consistency="edac").cost


def test_an_infeasible_model_with_a_distant_top():
    model = berge.Model()
    bits = model.variables("x", 4, 2)
    for count in (1, 2):
        model.add(berge.Table(bits, lambda *v, count=count: 0 if sum(v) == count else math.inf))
    for x in bits:
        model.add(berge.Table([x], [0, 1]))
    model.add(berge.Table([model.variable("far", 2)], [0, 10**15]))
    assert model.bound("vac") >= 1
    assert model.solve(consistency="vac").status == "infeasible"


def test_one_automaton_is_solved_by_the_bound_on_the_corpus(corpus):
    with open(corpus / "paper" / "expected.tsv") as file:
        rows = [row for row in csv.reader(file, delimiter="\t") if row[0].startswith("regular-")]
    assert rows
    for name, best, *_ in rows:
        assert read(corpus / "paper" / name).bound("vac") == int(best)
