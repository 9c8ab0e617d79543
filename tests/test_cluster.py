"""Solving on a real Dask scheduler with two worker processes, on loopback."""

import json
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
import time
from unittest import mock

import pytest

import berge
from benchmarks.generators import write_instance
from berge.solving.splitting import connection, coordinator, planner

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

# By plain branching it takes about a second, which leaves the time to interfere.
INSTANCE = "clash-10", 6
SLOW = {"without": ["smoothing", "learning", "tree-decomposition"]}


@pytest.fixture(scope="module")
def client():
    with connection.local_cluster(2) as cluster, distributed.Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write_instance(*INSTANCE, tmp_path_factory.mktemp("cluster"))


@pytest.fixture(scope="module")
def optimum(file):
    return berge.read(file).solve(threads=1).cost


@pytest.fixture
def reports(monkeypatch):
    """Those that reach the coordinator, which splits sooner than it usually does."""
    seen, absorb = [], coordinator.Coordinator.absorb
    hasty = planner.Policy(patience=0, shortest_turn=0, longest_turn=0.2, hedge=1000)
    monkeypatch.setattr(coordinator, "Policy", lambda: hasty)
    monkeypatch.setattr(
        coordinator.Coordinator, "absorb", lambda self, r: seen.append(r) or absorb(self, r)
    )
    return seen


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (answer := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return answer


def busy(client):
    """The process ids of the workers that are running a task."""
    pids = client.run(lambda dask_worker: bool(dask_worker.active_keys) and os.getpid())
    return [pid for pid in pids.values() if pid]


def is_clear(client):
    """Whether no task is running, and no model or orders are left behind."""
    left = [
        client.run(lambda dask_worker: list(dask_worker.plugins)),
        client.run_on_scheduler(
            lambda dask_scheduler: [
                *dask_scheduler.plugins,
                *dask_scheduler.worker_plugins,
                *dask_scheduler.task_metadata,
                *dask_scheduler.tasks,
            ]
        ),
    ]
    return not busy(client) and "berge-" not in str(left)


def test_the_optimum_is_that_of_one_thread(client, file, optimum, reports):
    result = berge.read(file).solve(cluster=client, **SLOW)
    assert (result.status, result.cost, result.bound) == ("optimal", optimum, optimum)
    assert any(report.pieces for report in reports)
    assert wait_until(lambda: is_clear(client))


def test_the_model_is_sent_once_and_not_with_each_task(client, file, reports):
    with (
        mock.patch.object(client, "register_plugin", wraps=client.register_plugin) as register,
        mock.patch.object(client, "submit", wraps=client.submit) as submit,
    ):
        model = berge.read(file)
        model.solve(cluster=client, consistency="nc", on_progress=lambda _: submit.call_count > 3)
    calls = register.call_args_list + submit.call_args_list
    *others, largest = sorted(len(pickle.dumps(call.args)) for call in calls)
    assert len(others) > 4 and largest > 10 * max(others)
    assert wait_until(lambda: is_clear(client))


def test_a_worker_that_is_killed_loses_no_subproblem(client, file, optimum, reports):
    killed = []

    def kill(progress):
        if not killed and any(report.pieces for report in reports) and (pids := busy(client)):
            killed.append(pids[0])
            os.kill(pids[0], signal.SIGKILL)

    model = berge.read(file)
    result = model.solve(cluster=client, on_progress=kill, audit=model.solve(), **SLOW)
    assert killed and (result.status, result.cost) == ("optimal", optimum)
    wait_until(lambda: len(client.nthreads()) == 2)


def test_a_solver_that_is_killed_resumes_from_its_checkpoint(client, file, optimum, tmp_path):
    path = tmp_path / "search.json"
    # At this level it would take hours.
    command = [sys.executable, "-m", "berge", "solve", file, "--checkpoint", path, "--json"]
    command += ["--cluster", client.scheduler.address]
    with subprocess.Popen([*command, "--consistency", "nc"]) as solver:
        try:
            wait_until(lambda: path.exists() and len(json.loads(path.read_text())["open"]) > 1)
        finally:
            solver.kill()
    assert wait_until(lambda: is_clear(client))
    result = berge.read(file).solve(cluster=client.scheduler.address, checkpoint=path)
    assert (result.status, result.cost) == ("optimal", optimum)
    assert json.loads(path.read_text())["open"] == []


def test_ctrl_c_cancels_the_tasks_and_keeps_the_best_solution(client, file, optimum):
    def interrupt(progress):
        if progress.cost is not None:
            signal.default_int_handler(signal.SIGINT, None)

    model = berge.read(file)
    result = model.solve(cluster=client, on_progress=interrupt, consistency="nc")
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")
    assert result.bound <= optimum <= result.cost == model.evaluate(result).cost
    assert wait_until(lambda: is_clear(client))


def test_ctrl_c_at_a_terminal_ends_a_local_cluster_quietly(file, optimum, tmp_path):
    path = tmp_path / "search.json"
    command = [sys.executable, "-m", "berge", "solve", file, "--checkpoint", path, "--json"]
    with subprocess.Popen(
        [*command, "--cluster", "local", "--threads", "1", "--consistency", "nc"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as solver:
        try:
            wait_until(lambda: path.exists() and json.loads(path.read_text())["cost"])
            os.killpg(solver.pid, signal.SIGINT)
            out, err = solver.communicate(timeout=60)
        finally:
            solver.kill()
    assert (solver.returncode, err) == (130, b"")
    assert json.loads(out)["bound"] <= optimum <= json.loads(out)["cost"]


def test_the_loss_of_the_client_leaves_the_best_solution(client, file):
    with distributed.Client(client.scheduler.address, set_as_default=False) as own:
        result = berge.read(file).solve(
            cluster=own, consistency="nc", on_solution=lambda _: own.close()
        )
        assert (result.status, result.stopped_by) == ("feasible", "cluster")
        with pytest.raises(berge.ClusterError, match="client is closed"):
            berge.read(file).solve(cluster=own)


def test_the_users_own_code_travels(client, tmp_path, monkeypatch):
    """The workers cannot import these modules."""
    (tmp_path / "tariffs.py").write_text("def price(value):\n    return (value - 2) ** 2\n")
    (tmp_path / "house_rules.py").write_text(
        "import berge, tariffs\n"
        "class Priced(berge.CostFunction):\n"
        "    def cost(self, values): return sum(map(tariffs.price, values))\n"
        "    def decompose(self): return [berge.Table([x], tariffs.price) for x in self.scope]\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    import house_rules

    model = berge.Model(maximize=True)
    x = model.variables("x", 4, 5)
    model.add(house_rules.Priced(x))
    model.add(berge.StateMachine(x, -1, lambda last, value: [(value, 0.5)] * (value > last)))
    best = model.solve(fixed={x[3]: 4}).cost
    result = model.solve(cluster=client.cluster, fixed={x[3]: 4})
    assert (result.status, result.cost, list(result[x])) == ("optimal", best, [1, 2, 3, 4])


def test_a_model_that_cannot_travel_is_refused(client):
    model, lock = berge.Model(), threading.Lock()
    model.add(berge.StateMachine(model.variables("x", 2, 2), 0, lambda q, a: lock and [(0, a)]))
    with pytest.raises(berge.ClusterError, match=r"cannot be sent to the workers.*lock"):
        model.solve(cluster=client)


def test_the_local_cluster_listens_on_loopback_only(client):
    processes = [psutil.Process(pid) for pid in (os.getpid(), *client.run(os.getpid).values())]
    sockets = [each for process in processes for each in process.net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


@pytest.mark.parametrize("listens", [False, True])
def test_an_unreachable_scheduler_is_an_error(file, listens, monkeypatch):
    monkeypatch.setattr(connection, "_CONNECTING", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        if listens:
            deaf.listen()
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(berge.ClusterError, match=f"no Dask scheduler answers at {address}"):
            berge.read(file).solve(cluster=address)


@pytest.mark.parametrize(
    ("cluster", "message"),
    [
        (4, "cluster must be a Dask client"),
        ("locale", "an address such as"),
        ("absent.json", "absent.json: cannot be read"),
    ],
)
def test_what_is_no_cluster_is_refused(file, cluster, message):
    with pytest.raises(berge.BergeError, match=message):
        berge.read(file).solve(cluster=cluster)


def test_without_dask_the_error_says_how_to_install_it(file, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(berge.ClusterError, match="pip install distributed"):
        berge.read(file).solve(cluster="local")
