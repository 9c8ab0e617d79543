"""What a run leaves on a Dask cluster while it lasts.

Orders go out as the scheduler's metadata, and reports come back as its events, both under the
run's name. Neither matters to the proof, which rests on the tasks' results alone.
"""

import asyncio
import pickle
import threading
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

from distributed import Scheduler, SchedulerPlugin, Worker, WorkerPlugin, get_worker

from berge.core.errors import ClusterError
from berge.solving.splitting.shipping import unpacked
from berge.solving.splitting.tasks import Orders, Report, Solver, Task

INTERVAL = 0.05
"""The seconds between a worker's exchanges with the scheduler, on a small cluster."""


def release() -> str:
    return str(import_module("berge").__version__)


def perform(name: str, pickled: bytes) -> Report:
    """What Dask runs. The task comes as bytes, or Dask would search all its parts for futures."""
    task = pickle.loads(pickled)
    resident = get_worker().plugins.get(name)
    if not isinstance(resident, Resident):
        return Report(task.number, is_last=True)  # the run is over
    return resident.perform(task)


class Resident(WorkerPlugin):
    """The model. Dask sends it once to each worker, also to those that join later."""

    def __init__(self, name: str, cargo: bytes) -> None:
        self.name, self._cargo, self._release = name, cargo, release()

    async def setup(self, worker: Worker) -> None:
        self._solver: Solver | None = None
        self._compiling, self._posting = threading.Lock(), threading.Lock()
        self._outbox: dict[int, Report] = {}
        self._orders, self._ended = Orders(), False
        self._courier = asyncio.create_task(self._carry(worker))

    async def teardown(self, worker: Worker) -> None:
        self._ended = True
        self._courier.cancel()

    def perform(self, task: Task) -> Report:
        if self._release != release():
            raise ClusterError(f"a worker has Berge {release()}, and the client {self._release}")
        with self._compiling:
            self._solver = self._solver or unpacked(self._cargo)
        self._exchange(Report(task.number))
        return self._solver.perform(task, self._exchange)

    def _exchange(self, report: Report) -> Orders:
        with self._posting:
            unsent = self._outbox.get(report.number, report)
            self._outbox[report.number] = replace(
                report, solution=report.solution or unsent.solution
            )
        return Orders(halted=frozenset([report.number])) if self._ended else self._orders

    async def _carry(self, worker: Worker) -> None:
        interval = INTERVAL
        while True:
            await asyncio.sleep(interval)
            with self._posting:
                reports, self._outbox = list(self._outbox.values()), {}
            if not reports:
                continue
            worker.log_event(self.name, pickle.dumps(reports))
            with suppress(OSError):
                if posted := await worker.scheduler.get_metadata(keys=[self.name], default=None):
                    self._orders, interval = pickle.loads(posted)


class Janitor(SchedulerPlugin):
    """Ends the run's tasks and removes its model when it is over, or its client is killed."""

    def __init__(self, name: str, client: str) -> None:
        self.name, self._client = name, client

    async def start(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler

    def log_event(self, topic: str, msg: object) -> None:
        if topic == self.name and msg is None:
            self._scheduler.loop.add_callback(self._clear)

    def remove_client(self, scheduler: Scheduler, client: str) -> None:
        if client == self._client:
            scheduler.loop.add_callback(self._clear)

    async def _clear(self) -> None:
        self._scheduler.task_metadata.pop(self.name, None)
        with suppress(ValueError, OSError):
            self._scheduler.remove_plugin(self.name)
            await self._scheduler.unregister_worker_plugin(None, self.name)
