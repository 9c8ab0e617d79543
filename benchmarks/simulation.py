"""The speed-up to expect on a cluster, from subproblems that are timed one after another.

Berge's own coordinator hands out the tasks, by a simulated clock. Each really runs, but alone, from
one of its reports to the next; the processor time that this takes moves its worker's clock on.
"""

import heapq
import itertools
import queue
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import berge
from benchmarks.errors import BenchmarkError
from benchmarks.figures import Table, figure
from benchmarks.generators import write_instance
from berge.core.costs import plain
from berge.core.deadline import Deadline
from berge.solving.options import Options
from berge.solving.run import Outcome, Run
from berge.solving.splitting.coordinator import Coordinator
from berge.solving.splitting.planner import Policy
from berge.solving.splitting.tasks import Orders, Report, Solver, Task

WORKERS = 16, 64, 256
INSTANCES = "clash-18:2", "clash-18:1"
LIMIT = 900
"""The processor seconds that one run may take, on all its workers together."""
LATENCY = 0.05
"""The seconds from handing out a task to its start."""


@dataclass(frozen=True)
class Simulated:
    outcome: Outcome
    seconds: float
    """By the simulated clock."""
    work: float
    """The processor seconds of all the workers."""
    tasks: int


class _Paused:
    """A task in a thread of its own, which runs only when it is told to."""

    def __init__(self, solver: Solver, task: Task) -> None:
        self._orders: queue.SimpleQueue[Orders] = queue.SimpleQueue()
        self._reports: queue.SimpleQueue[tuple[Report | Exception, float]] = queue.SimpleQueue()
        self._used = 0.0
        threading.Thread(target=self._perform, args=[solver, task], daemon=True).start()

    def advance(self, orders: Orders) -> tuple[Report, float]:
        """Its next report, and the processor seconds that this took."""
        self._orders.put(orders)
        report, used = self._reports.get()
        if isinstance(report, Exception):
            raise report
        seconds, self._used = used - self._used, used
        return report, seconds

    def _perform(self, solver: Solver, task: Task) -> None:
        self._orders.get()
        try:
            self._reports.put((solver.perform(task, self._exchange), time.thread_time()))
        except Exception as error:
            self._reports.put((error, 0))

    def _exchange(self, report: Report) -> Orders:
        self._reports.put((report, time.thread_time()))
        return self._orders.get()


def simulate(
    model: berge.Model, workers: int, limit: float, policy: Policy | None = None
) -> Simulated:
    run = Run(model.network(), Options(threads=1), Deadline())
    now, work, tasks, order = 0.0, 0.0, 0, itertools.count()
    solver, coordinator = (
        Solver.of(run),
        Coordinator(run, run.compiled(), None, policy, lambda: now),
    )
    events: list[tuple[float, int, Report, _Paused]] = []
    while not coordinator.is_over:
        for task in coordinator.assign(workers):
            tasks += 1
            begun = now + LATENCY, next(order), Report(task.number), _Paused(solver, task)
            heapq.heappush(events, begun)
        now, _, report, paused = heapq.heappop(events)
        coordinator.absorb(report)
        coordinator.review(workers)
        if work > limit:
            coordinator.stop("time")
        if not report.is_last:
            report, seconds = paused.advance(coordinator.orders)
            work += seconds
            heapq.heappush(events, (now + seconds, next(order), report, paused))
    for _, _, report, paused in events:
        while not report.is_last:
            report, _ = paused.advance(coordinator.orders)
    return Simulated(coordinator.outcome(), now, work, tasks)


def instance(name: str, folder: Path) -> Path:
    family, _, seed = name.partition(":")
    if not seed.isdecimal():
        raise BenchmarkError(f"{name} must be a family and a seed, such as clash-18:1")
    return write_instance(family, int(seed), folder)


def speed_ups(paths: Sequence[Path], workers: Sequence[int], limit: float) -> Table:
    header = ["Instance", "One thread, s", "Workers", "Simulated s", "Simulated speed-up"]
    lines = [line for path in paths for line in _lines(path, workers, limit)]
    return Table([*header, "Tasks", "Processor s"], lines)


def _lines(path: Path, counts: Sequence[int], limit: float) -> list[list[str]]:
    model = berge.read(path)
    model.solve(node_limit=0, threads=1)  # compiling is left out of every time
    started = time.thread_time()
    alone = model.solve(threads=1, on_progress=lambda _: time.thread_time() - started > limit)
    seconds = time.thread_time() - started
    if alone.stopped_by:
        return [[path.stem, f">{limit:g}", *["–"] * 5]]
    lines = []
    for workers in counts:
        run = simulate(model, workers, limit)
        if run.outcome.stopped_by:
            times = [f">{figure(run.seconds)}", "not proved"]
        elif alone.cost != (run.outcome.assignment and plain(run.outcome.cost)):
            raise BenchmarkError(f"{path.stem} has another optimum on {workers} workers")
        else:
            times = [figure(run.seconds), f"{figure(seconds / run.seconds)}×"]
        effort = [f"{run.tasks:,}", figure(run.work)]
        lines.append([path.stem, figure(seconds), str(workers), *times, *effort])
    return lines
