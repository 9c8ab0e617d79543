"""A seeded slice of the fuzzer, the workings of its campaigns, and the cases that it has found."""

import itertools
import math
import os
import random
import signal
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import all_but, assert_solves, short_turns

import berge
from berge.core.costs import exact, plain
from fuzz import calls, campaign, differential
from fuzz.case import Case

forks = pytest.mark.skipif(sys.platform != "linux", reason="campaigns fork")


def without_toulbar2(case):
    differential.large(case, peer=False)


@pytest.mark.parametrize(
    ("target", "cases"), [(differential.small, 12), (without_toulbar2, 4), (calls.calls, 6)]
)
def test_a_slice(target, cases, monkeypatch):
    monkeypatch.setattr(differential, "SECONDS", 0.05)
    tried = [Case(seed) for seed in range(cases)]
    for case in tried:
        campaign.check(target, case)
    assert sum(case.counts["solves"] for case in tried) >= cases


@forks
def test_a_wrong_bound_is_noticed(monkeypatch):
    monkeypatch.setattr("berge.solving.run.proved_bound", lambda *_: math.inf)
    found = campaign.verdicts(differential.small, map(Case, range(4)))
    assert any(fault for _, (fault, _) in found)


@forks
def test_a_crash_is_reported_and_shrunk():
    def target(case):
        if {3, 11} <= {number for number, _ in case.steps(range(14))} and case.seed == 1:
            os.kill(os.getpid(), signal.SIGKILL)

    faults = [fault for _, (fault, _) in campaign.verdicts(target, map(Case, range(3)))]
    assert faults == [None, "a crash; exit status -9", None]
    assert set(range(14)) - campaign.shrunk(target, 1).left_out == {3, 11}


def test_a_long_decimal_optimum_can_be_given_back_as_a_limit():
    model = berge.Model()
    model.add(berge.Table([model.variable("x", 1)], [Decimal("2251799813685253.5")]))
    model.cutoff = model.solve().cost
    assert model.solve().status == "infeasible"


@given(st.integers(-(2**62), 2**62), st.integers(0, 62), st.integers(0, 18))
def test_a_cost_that_is_shown_reads_back_as_itself(units, shift, digits):
    cost = Fraction(units >> shift, 10**digits)
    assert exact(plain(cost)) == cost


def test_an_overflow_is_no_failure_of_the_audit(tmp_path):
    model = berge.Model()
    x = model.variable("x", 2)
    for costs in [0, 2**60], [2**60, 0]:
        model.add(berge.Table([x], costs))
    with pytest.raises(berge.ModelError, match="64 bits"):
        model.solve(audit=[0], checkpoint=tmp_path / "search")


@pytest.mark.parametrize("seed", [177, 179, 333])
def test_an_assistant_may_begin_with_a_neighbourhood_that_propagation_decides(seed):
    """Its buffers are then still null, which matters under `make asan`."""
    rng, model = random.Random(seed), berge.Model()
    for pair in itertools.combinations(model.variables("x", 5, 3), 2):
        costs = [[rng.choice([0, 1, 7, math.inf]) for _ in range(3)] for _ in range(3)]
        model.add(berge.Table(pair, costs))
    with short_turns(200):
        for _ in range(10):
            assert_solves(model, without=all_but("smoothing", "reduced-costs", "lns"), threads=5)


@pytest.mark.parametrize(
    "make",
    [
        lambda x: berge.Table([x], {}, default=[]),
        lambda x: berge.Table([x], {0: [1, 2]}, default=[3, 4]),
        lambda x: berge.Table([x], lambda value: [value, 1]),
        lambda _: berge.Automaton([(0, 0, 0, [1, 2])], 0, [0]),
        lambda _: berge.Automaton([(0, 0, 0)], {0: [1]}, [0]),
    ],
)
def test_a_list_in_the_place_of_a_cost_is_refused(make):
    with pytest.raises(berge.ModelError, match="must be a number"):
        make(berge.Model().variable("x", 2))


def test_an_array_of_numbers_is_no_grammar():
    with pytest.raises(berge.ModelError, match="a rule must be"):
        berge.Grammar(berge.Model().variables("x", 2, 2), np.array([1]))


def test_a_matrix_in_the_place_of_a_word_or_a_weight_is_refused():
    x, matrix = berge.Model().variables("x", 2, 2), np.zeros((2, 2))
    with pytest.raises(berge.ModelError, match="distance must be"):
        berge.Regular(x, "0*", distance=matrix)
    with pytest.raises(berge.ModelError, match="weight must be"):
        berge.Succession(x, [(0, 1)], weight=matrix)
