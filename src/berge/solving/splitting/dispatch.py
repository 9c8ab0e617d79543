"""Submits a run's tasks to a Dask cluster. Dask places them, and repeats those of a lost worker."""

import pickle
import queue
import threading
import uuid
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any, NamedTuple

from distributed import Client, Future, KilledWorker

from berge.core.errors import ClusterError
from berge.solving.run import Run
from berge.solving.splitting.coordinator import Coordinator
from berge.solving.splitting.plugins import INTERVAL, Janitor, Resident, perform
from berge.solving.splitting.shipping import packed
from berge.solving.splitting.tasks import Orders, Report, Task

_EXCHANGES_A_SECOND = 400
"""Of all the workers together, so that they do not swamp the scheduler."""
_MOST_FAILURES = 3
"""So many tasks in a row that Dask gives up on end the run."""
_PARTING = 1.0
"""The seconds that the end of a run waits for the scheduler."""


def solve_on(client: Client, coordinator: Coordinator, run: Run) -> None:
    link, failures = _Link(client, packed(run)), 0
    try:
        while not coordinator.is_over:
            # Without workers one task waits, so that an adaptive cluster asks for some.
            workers = max(1, min(link.threads, run.options.threads or link.threads))
            if link.is_ready:
                for task in coordinator.assign(workers):
                    link.submit(task)
            for message in link.received():
                if isinstance(message, _Failure):
                    failures += 1
                    message = Report(message.number, is_last=True)
                elif message.is_last:
                    failures = 0
                coordinator.absorb(message)
            if link.is_lost or failures >= _MOST_FAILURES:
                coordinator.stop("cluster")
            coordinator.review(workers)
            link.orders = coordinator.orders
    finally:
        link.close()


class _Failure(NamedTuple):
    """Dask has given up on a task. Its subproblem is still open."""

    number: int


class _Link:
    """All calls that wait for the scheduler are made aside, so limits and Ctrl-C act at once."""

    def __init__(self, client: Client, cargo: bytes) -> None:
        self.threads, self.orders, self.is_ready = 0, Orders(), False
        self._client, self._name = client, f"berge-{uuid.uuid4().hex}"
        self._futures: dict[int, Future[Report]] = {}
        self._inbox: queue.SimpleQueue[Report | _Failure | BaseException] = queue.SimpleQueue()
        self._closing, self._broken = threading.Event(), False
        self._thread = threading.Thread(target=self._serve, args=[cargo], daemon=True)
        self._thread.start()

    @property
    def is_lost(self) -> bool:
        return self._broken or self._client.status != "running"

    def submit(self, task: Task) -> None:
        try:
            key = f"{self._name}-{task.number}"
            future = self._client.submit(perform, self._name, pickle.dumps(task), key=key)
        except Exception:
            if self.is_lost:
                return
            raise
        self._futures[task.number] = future
        future.add_done_callback(lambda done: self._collect(task.number, done))

    def received(self) -> list[Report | _Failure]:
        """What has come, after a short wait if nothing has. Raises what a task raised."""
        messages = []
        with suppress(queue.Empty):
            messages.append(self._inbox.get(timeout=INTERVAL))
            messages += [self._inbox.get_nowait() for _ in range(self._inbox.qsize())]
        taken = []
        for message in messages:
            if isinstance(message, BaseException):
                raise message
            if isinstance(message, _Failure) or message.is_last:
                self._futures.pop(message.number, None)
            taken.append(message)
        return taken

    def close(self) -> None:
        self._closing.set()
        self._thread.join(_PARTING)

    def _collect(self, number: int, future: "Future[Report]") -> None:
        try:
            self._inbox.put(future.result())
        except (KilledWorker, CancelledError, OSError):
            self._inbox.put(_Failure(number))
        except Exception as error:
            self._inbox.put(_Failure(number) if self.is_lost else error)

    def _hear(self, event: tuple[float, Any]) -> None:
        for report in pickle.loads(event[1]) if event[1] else ():
            self._inbox.put(report)

    def _serve(self, cargo: bytes) -> None:
        client = self._client
        try:
            client.subscribe_topic(self._name, self._hear)
            client.register_plugin(Janitor(self._name, client.id))
            with suppress(OSError):  # a worker that is lost just now
                client.register_plugin(Resident(self._name, cargo))
            self._post_orders()
        except Exception as error:
            if self.is_ready:
                self._broken = True
            else:
                cause = f"the scheduler and each worker need Berge installed: {error!r}"
                self._inbox.put(ClusterError(f"the cluster did not take the model; {cause}"))
        with suppress(Exception):  # if the scheduler is lost, there is nothing to clear
            client.log_event(self._name, None)
            client.cancel(list(self._futures.values()))
            client.unsubscribe_topic(self._name)

    def _post_orders(self) -> None:
        posted, interval = None, 0.0
        while not self._closing.wait(interval):
            threads = self._client.nthreads()
            self.threads, self.is_ready = sum(threads.values()), True
            interval = max(INTERVAL, len(threads) / _EXCHANGES_A_SECOND)
            if (orders := (self.orders, interval)) != posted:
                self._client.set_metadata(self._name, pickle.dumps(posted := orders))
