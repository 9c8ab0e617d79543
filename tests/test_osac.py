"""OSAC gives the value of the LP, and never more than is proved."""

import itertools
import math
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from networks import automaton, costs, grid, network, seeds, table
from oracle import optimum

import berge
from berge.filtering import enforce
from berge.formats import read
from berge.solving import osac

highspy = pytest.importorskip("highspy")

fewer = settings(max_examples=max(20, settings().max_examples // 3))


def local_polytope(model):
    """The LP written the obvious way, with one column for each tuple of each function."""
    highs = highspy.Highs()
    highs.silent()
    share = {(x, a): highs.addVariable() for x in model.scope for a in x.domain}
    for x in model.scope:
        highs.addConstr(highs.qsum(share[x, a] for a in x.domain) == 1)
    for _, function in model.functions:
        rows = itertools.product(*(x.domain for x in function.scope))
        columns = {
            row: highs.addVariable(obj=cost)
            for row in rows
            if (cost := function.cost(row)) != math.inf
        }
        for i, x in enumerate(function.scope):
            for a in x.domain:
                agreeing = [column for row, column in columns.items() if row[i] == a]
                highs.addConstr(highs.qsum([*agreeing, -1 * share[x, a]]) == 0)
    highs.run()
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if solved else math.inf


def loopy(rng):
    cost = costs(rng, "small", rng.choice([0, 0.1, 0.25]))
    model = berge.Model()
    variables = list(model.variables("x", 5, rng.choice([2, 3])))
    for arity in rng.choices([1, 2, 2, 2, 3], k=9):
        model.add(table(rng, cost, rng.sample(variables, arity)))
    model.add(berge.WeightedRegular(rng.sample(variables, 4), automaton(rng, cost, states=3)))
    # A distant top: a near one removes values, which the plain LP does not.
    model.add(berge.Table([model.variable("far", 2)], [0, 1000]))
    return model


@pytest.mark.parametrize("max_arcs", [osac.MAX_ARCS, 0], ids=["unrolled", "tuple by tuple"])
@fewer
@given(seeds)
def test_the_constant_is_the_value_of_the_lp(max_arcs, rng):
    model = loopy(rng)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(osac, "MAX_ARCS", max_arcs)
        constant = enforce(model, "osac").constant
    assert constant == pytest.approx(local_polytope(model), abs=1e-3)
    assert constant >= enforce(model, "vac").constant - 1e-3


@fewer
@given(seeds)
def test_the_bound_is_valid(rng):
    model = rng.choice([network, network, lambda rng: grid(rng, 2, 3)])(rng)
    best, _ = optimum(model)
    bound = model.bound("osac")
    if best is not None:
        assert bound >= best if model.maximize else bound <= best


@fewer
@given(seeds)
def test_wrong_duals_cannot_give_a_wrong_bound(rng):
    def nonsense(program, deadline):
        size = 2 ** rng.choice([18, 22, 30, 58])
        return np.array([rng.randint(-size, size) for _ in range(program._slots)])

    model = loopy(rng)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(osac._Program, "solve", nonsense)
        patch.setattr(osac._Program, "tighten", lambda program: False)
        bound = model.bound("osac")
    best, _ = optimum(model)
    assert best is None or bound <= best


def test_infeasibility_that_arc_consistency_misses_is_proved():
    """One rule wants exactly one of four, the other exactly two."""
    model = berge.Model()
    bits = model.variables("x", 4, 2)
    for count in (1, 2):
        model.add(berge.Table(bits, lambda *v, count=count: 0 if sum(v) == count else math.inf))
    model.add(berge.Table([model.variable("far", 2)], [0, 10**6]))
    assert model.bound("vac") == 0
    assert model.bound("osac") == enforce(model, "osac").bound == math.inf


def test_no_time_proves_nothing():
    model = berge.Model()
    model.add(berge.Table(model.variables("x", 2, 2), [[1, 2], [3, 4]]))
    assert model.bound("osac", time_limit=0) is None


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(berge.BergeError, match="pip install highspy"):
        berge.Model().bound("osac")


@pytest.mark.parametrize(("name", "value"), [("clash-12-1", 9), ("clash-14-2", 23)])
def test_the_lp_values_of_the_corpus(corpus, name, value):
    assert read(corpus / "paper" / f"{name}.wcsp.xz").bound("osac") == value
