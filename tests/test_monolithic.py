"""Automata filtered whole, by a flow across the unrolled graph."""

import pytest
from globals_checks import EXACT_LEVELS, LEVELS, assert_bound_is_optimum, assert_decomposes, fewer
from hypothesis import given
from networks import automaton, costs, grid, network, seeds
from oracle import assert_solves

import berge
from berge.formats import read
from berge.functions.chain import Chain, PathFlow
from berge.solving.expand import expand


def regular(rng, xs, palette):
    return berge.WeightedRegular(xs, automaton(rng, costs(rng, palette), range(4)))


def test_the_option_chooses_the_filter():
    rule = berge.Regular(berge.Model().variables("x", 3, 2), berge.Automaton([(0, 0, 0)], 0, 0))
    assert [type(factor) for factor in expand(rule)] == [Chain]
    assert [type(factor) for factor in expand(rule, monolithic=True)] == [PathFlow]


@given(seeds)
def test_a_flow_decomposes_as_its_chain_does(rng):
    model = berge.Model()
    flow = regular(rng, model.variables("x", 3, 2), "small").chain().monolithic()
    assert_decomposes(rng, flow.on(model.variables("y", 3, 2)), arity=3)


@given(seeds)
def test_a_flow_bounds_its_automaton_exactly(rng):
    assert_bound_is_optimum(rng, regular, rng.choice(EXACT_LEVELS), globals="monolithic")


@pytest.mark.parametrize("level", LEVELS)
@fewer
@given(seeds)
def test_search(level, rng):
    model = network(rng) if rng.random() < 0.5 else grid(rng, 2, 3)
    assert_solves(model, consistency=level, globals="monolithic", without=["decoding"])


@pytest.mark.parametrize("level", ["ac", "tdac", "edac"])
@fewer
@given(seeds)
def test_flows_and_chains_search_the_same_tree(level, rng):
    """Both have exact marginals, so thousands of repairs of the flows must all agree."""
    model = grid(rng, 4, 4, values=3)
    chains, flows = (
        model.solve(consistency=level, globals=form, node_limit=100, without=["best-first"])
        for form in ("decomposed", "monolithic")
    )
    assert (flows.cost, flows.bound, flows.nodes) == (chains.cost, chains.bound, chains.nodes)


@pytest.mark.parametrize("level", ["tdac", "vac"])
def test_the_papers_random_automata(level, corpus):
    lines = (corpus / "paper" / "expected.tsv").read_text().splitlines()
    rows = [line.split("\t") for line in lines if line.startswith("regular-")]
    assert rows
    for name, optimum, *_ in rows:
        assert read(corpus / "paper" / name).bound(level, globals="monolithic") == int(optimum)
