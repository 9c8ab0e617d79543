"""A search in subproblems proves what brute force finds, however its tasks are scheduled."""

import contextlib
import math
import random
import tempfile
from pathlib import Path

import networks
import pytest
from hypothesis import given
from oracle import assert_solves, optimum, totals
from pretend import pretend

import berge
from berge.core.deadline import Deadline
from berge.solving.options import Options
from berge.solving.run import Run
from berge.solving.splitting import driver
from berge.solving.splitting.planner import Planner, Policy
from berge.solving.splitting.subproblems import Decision, Frontier, Subproblem
from berge.solving.splitting.tasks import Orders, Report, Solver, Task

STRATEGIES = [
    {},
    {"without": ["learning"]},
    {"without": ["smoothing"]},
    {"without": ["granularity", "reduced-costs", "products"]},
    {"consistency": "nc"},
    {"consistency": "vac"},
    {"globals": "monolithic"},
]


def frustrated(rng, size=7, values=2):
    """Its root bound is weak, and its totals often have a common divisor or one parity."""
    model = berge.Model(maximize=rng.random() < 0.3)
    x, price = model.variables("x", size, values), rng.choice([1, 1, 3, 0.5])
    for i in range(size):
        for j in range(i):
            same = rng.random() < 0.6
            model.add(berge.Table(x[[i, j]], lambda a, b, same=same: price * ((a == b) == same)))
    return model


def some_model(rng):
    return rng.choice(
        [
            lambda: networks.network(rng),
            lambda: networks.grid(rng, 2, 3),
            lambda: networks.roster(rng, 2, 3, 2),
            lambda: frustrated(rng),
            lambda: frustrated(rng, 4, 3),
        ]
    )()


@contextlib.contextmanager
def in_pieces(rng, after_each_report=None):
    with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory() as folder:
        patch.setattr("os.fsync", lambda _: None)
        pretend(patch, rng, after_each_report)
        yield {"checkpoint": Path(folder, "search.json"), "threads": 1, **rng.choice(STRATEGIES)}


@given(networks.seeds)
def test_each_better_solution_is_in_one_piece_whose_bound_it_meets(rng):
    model = some_model(rng)
    costs = totals(model)
    best = rng.choice([math.inf, *sorted(set(costs.values()))[:4]])
    solver = Solver.of(Run(model.network(), Options(**rng.choice(STRATEGIES)), Deadline()))
    whole = Subproblem()
    for _ in range(3):
        count = rng.choice([2, 3, 9])
        report = solver.perform(Task(0, whole, best, count), lambda _: Orders())
        best = min(best, report.solution.cost) if report.solution else best
        assert len(report.pieces) <= count
        for values, cost in costs.items():
            holders = [piece for piece in report.pieces if piece.holds(values)]
            assert len(holders) <= 1
            if cost < best and whole.holds(values):
                assert holders[0].bound <= cost
        whole = rng.choice(report.pieces or [whole])


@pytest.mark.parametrize("strategy", STRATEGIES, ids=str)
def test_a_hard_problem_is_split_into_as_many_pieces_as_are_asked_for(strategy):
    network = frustrated(random.Random(0), 18).network()
    solver = Solver.of(Run(network, Options(**strategy), Deadline()))
    assert len(solver.perform(Task(0, Subproblem(), math.inf, 9), lambda _: Orders()).pieces) == 9


@given(networks.seeds)
def test_the_optimum_is_proved_and_covered_at_every_step(rng):
    with in_pieces(rng) as options:
        assert_solves(some_model(rng), **options)


@given(networks.seeds)
def test_a_search_that_is_stopped_again_and_again_still_ends_in_a_proof(rng):
    model = some_model(rng)
    (best, values), sign = optimum(model), -1 if model.maximize else 1

    def interrupt(_):
        if rng.random() < 0.2:
            raise KeyboardInterrupt

    with in_pieces(rng, interrupt) as options:
        results = [model.solve(audit=values, **options)]
        while results[-1].stopped_by:
            results.append(model.solve(audit=values, **options | rng.choice(STRATEGIES)))
    assert {result.stopped_by for result in results} <= {"interrupt", None}
    assert results[-1].cost == results[-1].bound == best
    bounds = [sign * result.bound for result in results if result.bound is not None]
    costs = [sign * result.cost for result in results if result.cost is not None]
    assert bounds == sorted(bounds) and costs == sorted(costs, reverse=True)


@given(networks.seeds)
def test_fixed_values_and_a_start(rng):
    model = some_model(rng)
    fixed, start = (
        {x: rng.choice(x.domain.values) for x in model.scope if rng.random() < share}
        for share in (0.2, rng.choice([0.5, 1]))
    )
    with in_pieces(rng) as options:
        result = model.solve(fixed=fixed, start=start, **options)
    for x, value in fixed.items():
        model.add(berge.Table.allowing([x], [value]))
    assert result.stopped_by is None and result.cost == optimum(model)[0]


@given(networks.seeds)
def test_a_limit_leaves_a_valid_bound_and_a_checkpoint_that_can_be_finished(rng):
    model, seen = frustrated(rng), []
    best, sign = optimum(model)[0], -1 if model.maximize else 1
    reason, limit = rng.choice(
        [
            ("target", {"target": best + sign * 2}),
            ("gap", {"gap": 0.5}),
            ("nodes", {"node_limit": rng.choice([0, 1, 5])}),
            ("callback", {"on_solution": lambda result: seen.append(result) or True}),
            ("callback", {"on_progress": lambda progress: progress.cost is not None}),
        ]
    )
    with in_pieces(rng) as options:
        result = model.solve(**limit, **options)
        assert model.solve(**options).cost == best
    assert result.stopped_by == (None if result.status == "optimal" else reason)
    assert result.bound is None or sign * result.bound <= sign * best
    assert all(model.evaluate(each).cost == each.cost for each in seen)
    assert result.nodes <= limit.get("node_limit", math.inf)
    assert reason != "gap" or result.gap <= 0.5
    assert reason != "target" or sign * result.cost <= sign * best + 2


def test_short_runs_add_up_to_a_proof(tmp_path):
    model = frustrated(random.Random(1), 13)
    options = {"checkpoint": tmp_path / "search.json", "consistency": "nc", "node_limit": 30}
    results = [model.solve(**options)]
    while results[-1].stopped_by and len(results) < 100:
        results.append(model.solve(**options))
    assert len(results) > 2
    assert (results[-1].status, results[-1].cost) == ("optimal", model.solve().cost)


def test_a_search_that_ends_within_its_turn_is_the_plain_one(tmp_path):
    model = frustrated(random.Random(2), 18)
    options = {"threads": 1, "without": "elimination"}
    plain, saved = (model.solve(checkpoint=c, **options) for c in (None, tmp_path / "search.json"))
    assert plain.nodes > 0
    assert (saved.solution, saved.nodes) == (plain.solution, plain.nodes)


def test_turns_end_on_one_machine_too(monkeypatch):
    model = frustrated(random.Random(2), 18)
    run = Run(model.network(), Options("nc", threads=1), Deadline())
    sizes, split = [], Frontier.split
    monkeypatch.setattr(Frontier, "split", lambda *a: sizes.append(len(a[2])) or split(*a))
    outcome = driver.solve_in_pieces(run, None, None, Policy(shortest_turn=0))
    assert outcome.cost == outcome.bound == run.solve().cost and max(sizes) > 1


@pytest.mark.parametrize("whole", [70, 300, 1000, 5000, 30_000])
@pytest.mark.parametrize(("shrinking", "most"), [(8, 2), (1, 16)])
def test_turns_cost_little_if_pieces_are_easier_and_a_bounded_multiple_if_not(
    whole, shrinking, most
):
    now, frontier, step = 0, Frontier([Subproblem()]), (Decision(0, 0, 0, True),)
    planner = Planner(frontier, Policy(), lambda: now, None)
    while frontier and now <= most * whole:
        [number] = planner.assign(1, math.inf)
        task = planner.note(Report(number))
        decisions = task.node.subproblem.decisions
        end = now + whole / shrinking ** len(decisions)
        while not (task.pieces or task.halted or now >= end):
            now = min(end, now + 10 + whole / 200)
            planner.halt_some(1)
        planner.note(Report(number, is_last=True))
        if task.pieces:
            frontier.split(task.node, [Subproblem(decisions + step)] * task.pieces)
        elif now >= end:
            frontier.close(task.node)
    assert now <= most * whole


def test_totals_beyond_64_bits_are_not_called_infeasible(tmp_path):
    model = berge.Model()
    for x in model.variables("x", 4, 2):
        model.add(berge.Table([x], [0, 2**58]))
        model.add(x == 1)
    for _ in range(2):
        with pytest.raises(berge.ModelError, match="do not fit in 64 bits"):
            model.solve(checkpoint=tmp_path / "search.json")
