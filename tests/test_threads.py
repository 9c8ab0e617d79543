"""Several threads on one search, and several searches at once."""

import _thread
import itertools
import math
import os
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from networks import grid, network, roster, seeds
from oracle import all_but, assert_solves, short_turns
from test_equalities import system
from test_learning import blocks, clauses, nonogram, pigeons

import berge
from berge import _kernel
from berge.core.deadline import Deadline
from berge.solving import options
from berge.solving.compile import compile_network
from berge.solving.cores import available_cores

BRANCHING = all_but("branching", "best-first")
DUAL = all_but("smoothing", "reduced-costs", "granularity")
LEARNING = all_but("learning", "restarts", "probing", "components")
LATTICE = all_but("equalities", "lattice")
fewer = settings(max_examples=settings().max_examples // 3)


def shared(rng):
    """Options for a few threads, now and then with next to no memory."""
    memory = rng.choice([None, None, 1e-4, 0.05])
    return {"threads": rng.choice([2, 2, 3, 5]), "seed": rng.randrange(99), "memory_limit": memory}


def assert_agrees_with_one_thread(rng, model, without, grain=2000, **more):
    """For models too large to enumerate. Every bound on the way is valid too."""
    expected, bounds = model.solve(threads=1), []
    with short_turns(grain):
        result = model.solve(
            without=without,
            audit=expected if expected.solution else None,
            on_progress=lambda progress: bounds.append(progress.bound),
            **shared(rng) | more,
        )
    assert (result.status, result.cost, result.bound) == (
        expected.status,
        expected.cost,
        expected.bound,
    )
    assert not expected.solution or all(b is None or b <= expected.cost for b in bounds)


def tables(rng, size, values=3, density=0.6):
    model = berge.Model()
    xs = model.variables("x", size, values)
    for pair in itertools.combinations(xs, 2):
        if rng.random() < density:
            costs = [[rng.randrange(20) for _ in range(values)] for _ in range(values)]
            model.add(berge.Table(pair, costs))
    return model


def clash(rng, size):
    """The rows describe one picture and the columns another, and each wrong cell costs one."""
    model = berge.Model()
    cells = model.variables("cell", (size, size), 2)
    for line in [*cells, *cells.T]:
        model.add(berge.Regular(line, blocks([rng.randrange(2) for _ in line]), weight=1))
    for x in cells.flat:
        model.add(berge.Table([x], [0, rng.randrange(3) / 8]))
    return model


def market(rng, rows, columns):
    """Equalities with many solutions, of which one is the cheapest."""
    model = berge.Model()
    xs = model.variables("x", columns, 2)
    for _ in range(rows):
        weights = [rng.randrange(30) for _ in xs]
        model.add(berge.Linear(xs, weights, "==", sum(weights) // 2))
    for x in xs:
        model.add(berge.Table([x], [0, rng.randrange(1000)]))
    return model


@pytest.fixture(scope="module")
def endless():
    return tables(random.Random(1), 60, 6)


def is_under_way(progress):
    """By then every thread has started, however busy the machine is."""
    return progress.nodes > 10 and progress.cost is not None


@given(seeds)
def test_small_models_against_brute_force(rng):
    model = rng.choice([network, system, lambda _: grid(rng, 2, 3), lambda _: tables(rng, 5)])(rng)
    with short_turns(rng.choice([1, 30, 1000])):
        without = rng.choice([[], BRANCHING, DUAL, LEARNING, LATTICE])
        assert_solves(model, without=without, **shared(rng))


@fewer
@given(seeds)
def test_all_engines_together(rng):
    model = rng.choice([lambda: roster(rng, 3, 5, 3), lambda: tables(rng, 14)])()
    assert_agrees_with_one_thread(rng, model, [])


@fewer
@given(seeds)
def test_open_nodes_are_shared(rng):
    without = BRANCHING + ["best-first"] * (rng.random() < 0.3)
    level = rng.choice(["auto", "auto", "tdac", "vac"])
    assert_agrees_with_one_thread(rng, tables(rng, 14), without, consistency=level)


@fewer
@given(seeds)
def test_the_dual_tree_is_shared(rng):
    assert_agrees_with_one_thread(rng, tables(rng, 13, density=0.9), DUAL)


@fewer
@given(seeds)
def test_the_dual_tree_is_shared_beside_neighbourhoods(rng):
    without = [name for name in DUAL if name != "lns"]
    assert_agrees_with_one_thread(rng, clash(rng, 7), without)


@fewer
@given(seeds)
def test_probing_is_shared(rng):
    model = nonogram(rng, 11, density=0.4, spoilt=rng.random() < 0.3)
    assert_agrees_with_one_thread(rng, model, LEARNING)


@fewer
@given(seeds)
def test_lemmas_are_shared(rng):
    model = clauses(rng, 50, rng.choice([120, 190, 220]), 60)
    assert_agrees_with_one_thread(rng, model, LEARNING + ["probing"] * rng.randrange(2))


@fewer
@given(seeds)
def test_the_lattice_walk_is_shared(rng):
    assert_agrees_with_one_thread(rng, market(rng, 3, 27), LATTICE)


@pytest.mark.parametrize("without", [BRANCHING, DUAL, LEARNING], ids=["open", "path", "clauses"])
@fewer
@given(rng=seeds)
def test_a_spent_memory_budget_loses_nothing(rng, without):
    model = pigeons(5, 3) if without is LEARNING else tables(rng, 12, density=0.9)
    memory = rng.choice([1e-6, 0.01, 0.3])
    assert_agrees_with_one_thread(rng, model, without, threads=1, memory_limit=memory)


@pytest.mark.parametrize(
    ("limit", "reason"),
    [
        ({"node_limit": 100}, "nodes"),
        ({"gap": 0.9}, "gap"),
        ({"target": 10**6}, "target"),
    ],
)
def test_a_limit_stops_every_thread(endless, limit, reason):
    with short_turns(10_000):
        result = endless.solve(threads=3, **limit)
    assert (result.status, result.stopped_by) == ("feasible", reason)
    assert result.bound < result.cost == endless.evaluate(result).cost


def test_a_time_limit_stops_every_thread(endless):
    """A busy machine may need longer to get the search going."""
    with short_turns(10_000):
        results = (endless.solve(0.1 * 2**k, threads=3) for k in range(10))
        result = next(filter(is_under_way, results))
    assert (result.status, result.stopped_by) == ("feasible", "time")
    assert result.bound < result.cost == endless.evaluate(result).cost


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="the threads cannot be listed")
def test_threads_start_only_for_a_long_search(endless):
    before, started = set(os.listdir("/proc/self/task")), set()

    def look(_):
        started.update(set(os.listdir("/proc/self/task")) - before)
        return len(started) >= 2

    assert tables(random.Random(1), 8).solve(threads=8, on_progress=look).status == "optimal"
    assert not started
    assert endless.solve(60, threads=3, on_progress=look).stopped_by == "callback"


def test_callbacks_come_on_the_calling_thread_in_order(endless):
    callers, costs = set(), []

    def note(result):
        callers.add(threading.get_ident())
        costs.append(result.cost)

    def watch(progress):
        callers.add(threading.get_ident())
        return is_under_way(progress)

    with short_turns(10_000):
        result = endless.solve(threads=4, on_solution=note, on_progress=watch)
    assert callers == {threading.get_ident()}
    assert costs == sorted(set(costs), reverse=True)
    assert result.stopped_by == "callback"
    assert result.cost <= costs[-1]


def test_an_error_in_a_callback_reaches_the_caller(endless):
    def fail(progress):
        if is_under_way(progress):
            raise LookupError("from the callback")

    with short_turns(10_000), pytest.raises(LookupError, match="from the callback"):
        endless.solve(threads=3, on_progress=fail)


def test_ctrl_c_keeps_the_best_solution(endless):
    def interrupt(progress):
        if is_under_way(progress):
            _thread.interrupt_main()

    with short_turns(10_000):
        result = endless.solve(threads=3, on_progress=interrupt)
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")


@fewer
@given(seeds)
def test_a_cost_heard_from_elsewhere_is_beaten_or_proved_best(rng):
    model = tables(rng, 9, density=1)
    best = model.solve().cost
    compiled = compile_network(model.network(), Deadline(None), False)
    heard = best + rng.choice([-2, 0, 1, 5])
    progress = _kernel.Progress(compiled.problem, _kernel.Limits(), lambda _: True)
    progress.hear_of(compiled.scaled(heard))
    without = rng.choice([[], BRANCHING, DUAL, LEARNING])
    with short_turns(100):
        native = options.Options(without=without, threads=rng.randint(1, 3)).native()
    _kernel.solve(compiled.problem, native, progress)
    assert compiled.cost(progress.lower) == compiled.cost(progress.upper) == min(best, heard)
    assert (progress.solution is not None) == (best < heard)


def test_models_solve_at_once_from_python_threads():
    """Each is solved twice at the same time, from before it is compiled."""

    def models():
        return [make(random.Random(5), 9) for make in (tables, nonogram, tables)]

    expected = [model.solve().cost for model in models()]
    twice = [model for model in models() for _ in range(2)]
    with short_turns(2000), ThreadPoolExecutor(6) as pool:
        costs = list(pool.map(lambda model: model.solve(threads=2).cost, twice))
    assert costs[::2] == costs[1::2] == expected


def test_the_default_is_every_core_unless_nodes_are_limited(monkeypatch):
    monkeypatch.setattr(options, "available_cores", lambda: 6)
    assert options.Options().native().threads == 6
    assert options.Options(node_limit=10).native().threads == 1
    assert options.Options(node_limit=10, threads=3).native().threads == 3


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/a/b", {}, 8),
        ("0::/a/b", {"a/b/cpu.max": "max 100000"}, 8),
        ("0::/a/b", {"a/b/cpu.max": "250000 100000"}, 3),
        ("0::/a/b", {"a/b/cpu.max": "400000 100000", "a/cpu.max": "1000 100000"}, 1),
        ("0::/", {"cpu.max": "9900000 100000"}, 8),
        ("0::/", {"cpu.max": "nonsense"}, 8),
        ("3:cpu:/x", {"cpu/cpu.cfs_quota_us": "200", "cpu/cpu.cfs_period_us": "100"}, 2),
        ("3:cpu:/x", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 8),
    ],
)
def test_a_quota_lowers_the_cores(tmp_path, monkeypatch, groups, files, cores):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8), raising=False)
    named = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (named | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert available_cores(tmp_path) == cores


@pytest.mark.parametrize("memory", [0, -1, math.nan, "much"])
def test_a_bad_memory_limit_is_refused(endless, memory):
    with pytest.raises(berge.ModelError, match="memory_limit"):
        endless.solve(memory_limit=memory)
