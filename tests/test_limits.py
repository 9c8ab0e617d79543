"""Each way to end a search early leaves the best solution so far and a valid bound."""

import io
import itertools
import math
import random
import signal

import numpy as np
import pytest

import berge
from berge.core.deadline import Deadline, TimeUp, check_time

SIZE, VALUES = 9, 4


def frustrated(size, maximize=False):
    """Random tables on every pair, which local bounds do badly on; and their costs."""
    rng = random.Random(size)
    model = berge.Model(maximize=maximize)
    x = model.variables("x", size, VALUES)
    tables = {}
    for i, j in itertools.combinations(range(size), 2):
        tables[i, j] = np.reshape(rng.choices(range(-20, 80), k=VALUES**2), (VALUES, VALUES))
        model.add(berge.Table([x[i], x[j]], tables[i, j]))
    return model, tables


class Known:
    """A model small enough to enumerate."""

    def __init__(self, maximize):
        self.model, tables = frustrated(SIZE, maximize)
        values = np.indices([VALUES] * SIZE, sparse=True)
        totals = sum(table[values[i], values[j]] for (i, j), table in tables.items())
        self.sign = -1 if maximize else 1
        self.best = np.unravel_index((self.sign * totals).argmin(), totals.shape)
        self.optimum = int(totals[self.best])

    def check(self, result):
        if result.bound is not None:
            assert self.sign * result.bound <= self.sign * self.optimum
        if result.cost is None:
            assert (result.status, result.solution) == ("unknown", None)
        else:
            assert self.model.evaluate(result).cost == result.cost
            assert result.status == ("optimal" if result.bound == result.cost else "feasible")
        return result


@pytest.fixture(scope="module", params=["minimise", "maximise"])
def known(request):
    return Known(maximize=request.param == "maximise")


@pytest.fixture(scope="module")
def hard():
    """No search proves this one, so only what a test asks for can stop it."""
    return frustrated(60)[0]


@pytest.fixture(params=["auto", "nc", "edac"])
def level(request):
    return request.param


@pytest.fixture
def ctrl_c():
    return lambda *_: signal.raise_signal(signal.SIGINT)


def assert_stopped(model, result, reason):
    assert (result.status, result.stopped_by) == ("feasible", reason)
    assert result.bound < result.cost == model.evaluate(result).cost


def test_limits_that_are_not_reached_change_nothing(known):
    result = known.check(
        known.model.solve(math.inf, node_limit=10**30, target=-known.sign * 10**30)
    )
    assert (result.status, result.cost, result.stopped_by) == ("optimal", known.optimum, None)


def test_the_bound_is_valid_at_every_node_limit(known, level):
    for limit in 0, 1, 2, 5, 20, 100:
        result = known.check(known.model.solve(node_limit=limit, consistency=level, threads=1))
        assert result.nodes <= limit
        assert result.stopped_by == (None if result.status == "optimal" else "nodes")


def test_a_node_limit_repeats_exactly(hard):
    first, second = (hard.solve(node_limit=150, seed=3, threads=1) for _ in range(2))
    assert_stopped(hard, first, "nodes")
    assert (first.solution, first.bound) == (second.solution, second.bound)


def test_a_time_limit_ends_the_search(hard):
    assert_stopped(hard, hard.solve(time_limit=0.2, start=[0] * 60), "time")


def test_a_time_limit_covers_compiling(known):
    result = known.check(known.model.solve(time_limit=0))
    assert (result.status, result.stopped_by, result.nodes) == ("unknown", "time", 0)
    assert known.model.bound(time_limit=0) is None


@pytest.mark.parametrize("gap", [0.05, 0.3, 2])
def test_a_gap_limit(known, level, gap):
    result = known.check(known.model.solve(gap=gap, consistency=level))
    assert result.gap <= gap
    assert result.stopped_by == (None if result.status == "optimal" else "gap")


@pytest.mark.parametrize("slack", [0, 0.5, 200])
def test_a_target(known, level, slack):
    result = known.model.solve(target=known.optimum + known.sign * slack, consistency=level)
    assert abs(known.check(result).cost - known.optimum) <= slack


def test_a_gap_or_a_target_ends_a_search_without_a_proof(hard):
    assert_stopped(hard, hard.solve(gap=2), "gap")
    assert_stopped(hard, hard.solve(target=10**6), "target")


def test_the_callback_sees_each_better_solution(known, level):
    seen = []
    result = known.model.solve(on_solution=seen.append, consistency=level)
    costs = [known.sign * known.check(each).cost for each in seen]
    assert costs == sorted(set(costs), reverse=True)
    assert seen[-1].cost == result.cost == known.optimum


def test_progress_never_goes_back(known, level):
    seen = []
    known.model.solve(on_progress=seen.append, consistency=level)
    bounds = [known.sign * each.bound for each in seen]
    assert bounds == sorted(bounds)
    assert bounds[-1] <= known.sign * known.optimum


def test_a_callback_stops_the_search(hard):
    assert_stopped(hard, hard.solve(on_solution=lambda _: True), "callback")
    assert_stopped(hard, hard.solve(on_progress=lambda now: now.cost is not None), "callback")


def test_an_error_in_a_callback_reaches_the_caller(known):
    with pytest.raises(ZeroDivisionError):
        known.model.solve(on_solution=lambda _: 1 / 0)
    assert known.model.solve().cost == known.optimum


@pytest.mark.parametrize("limit", [{"node_limit": 0}, {"time_limit": 0}, {}])
def test_the_result_is_no_worse_than_the_start(known, limit):
    assert known.check(known.model.solve(start=known.best, **limit)).cost == known.optimum


def test_a_poor_partial_or_forbidden_start_does_no_harm(known, level):
    for start in [0] * SIZE, {"x[3]": (known.best[3] + 1) % VALUES}, {}:
        assert known.model.solve(start=start, consistency=level).cost == known.optimum
    model = berge.Model()
    model.add(berge.Table([model.variable("x", 2)], [math.inf, 4]))
    assert model.solve(start=[0], consistency=level).cost == 4
    assert model.solve(start=[0], time_limit=0).status == "unknown"


def test_ctrl_c_in_the_search(hard, ctrl_c):
    assert_stopped(hard, hard.solve(on_solution=ctrl_c), "interrupt")


def test_ctrl_c_while_compiling(ctrl_c):
    class Slow(berge.CostFunction):
        def cost(self, values):
            return values[0]

        def decompose(self):
            ctrl_c()
            yield berge.Table(self.scope, [0, 1])

    model = berge.Model()
    model.add(Slow([model.variable("x", 2)]))
    result = model.solve(start=[1])
    assert (result.status, result.cost, result.stopped_by) == ("feasible", 1, "interrupt")


def test_a_time_limit_ends_a_long_decomposition():
    class Endless(berge.CostFunction):
        def cost(self, values):
            return 0

        def decompose(self):
            return itertools.repeat(berge.Table(self.scope, [0, 0]), 10**8)

    model = berge.Model()
    model.add(Endless([model.variable("x", 2)]))
    assert model.solve(time_limit=0.01).stopped_by == "time"


class Impatient(Deadline):
    """Runs out at its hundredth look, which a rule that is built in one go never reaches."""

    looks = 0

    def check(self):
        self.looks += 1
        if self.looks >= 100:
            raise TimeUp


@pytest.mark.parametrize(
    "rule",
    [
        lambda x: berge.StateMachine(x, 0, lambda total, value: (total + value, total)),
        lambda x: berge.Stretch(x, 1, at_least=149, weight=3),
        lambda x: berge.Motif(x, [[1, 0, 1]], at_most=47),
        lambda x: berge.Window(x, 1, width=9, at_most=4, weight=7),
        lambda x: berge.Grammar(x, "S -> S S | 0 | 1"),
    ],
)
def test_a_time_limit_ends_the_building_of_one_rule(rule):
    model = berge.Model()
    model.add(rule(model.variables("x", 150, 2)))
    assert model.solve(Impatient()).stopped_by == "time"
    check_time()  # the deadline is no longer in force
    assert model.solve(gap=1).cost is not None


def test_a_time_limit_ends_the_building_of_one_rule_in_a_file():
    arcs = " ".join(f"{state} 1 {state + 1}" for state in range(40))
    content = f"p 2 2 1 99 2 2 2 0 1 -1 sregular edit 1 41 1 0 1 40 40 {arcs}".encode()
    assert berge.read(io.BytesIO(content), format="wcsp").solve().cost == 38
    with pytest.raises(TimeUp):
        berge.read(io.BytesIO(content), Impatient(), format="wcsp")
