"""Gets a Dask client from what the user gave. Dask is imported only when there is a cluster."""

import asyncio
import json
import logging
import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from importlib.util import find_spec
from multiprocessing import resource_tracker
from typing import TYPE_CHECKING, TypeAlias

from berge.core.deadline import Deadline, TimeUp
from berge.core.errors import ClusterError, FormatError, ModelError

if TYPE_CHECKING:
    import distributed
    from distributed.deploy.cluster import Cluster as DaskCluster

Cluster: TypeAlias = "distributed.Client | DaskCluster | str"
"""A client; a Dask cluster; or "local", a scheduler's address, or the path of a scheduler file."""

_LOOPBACK = "127.0.0.1"
_CONNECTING = 3.0
"""The seconds in which a scheduler must answer."""


def check_cluster(cluster: object) -> None:
    if not find_spec("distributed"):
        raise ClusterError("a cluster needs Dask; install it with: pip install distributed")
    from distributed import Client
    from distributed.deploy.cluster import Cluster as DaskCluster

    if isinstance(cluster, Client | DaskCluster):
        if cluster.asynchronous:
            raise ModelError("cluster must not be asynchronous, since solve waits for its answer")
    elif not isinstance(cluster, str) or not cluster:
        raise ModelError(
            f'cluster must be a Dask client or cluster, an address or "local", not {cluster!r}'
        )


@contextmanager
def connected(
    cluster: Cluster, workers: int | None, deadline: Deadline
) -> Iterator["distributed.Client"]:
    """Whatever is opened here is closed again; a client that is given stays open."""
    from distributed import Client

    with ExitStack() as opened:
        if isinstance(cluster, Client):
            if cluster.status != "running":
                raise ClusterError(f"the Dask client is {cluster.status}")
            yield cluster
            return
        if cluster == "local":
            with _deaf_to_ctrl_c():
                cluster = opened.enter_context(local_cluster(workers))
        elif isinstance(cluster, str):
            cluster = _answering(cluster, deadline)
        try:
            client = Client(cluster, set_as_default=False)
        except (OSError, RuntimeError, ValueError, AssertionError) as error:
            raise ClusterError(f"{cluster} is not a running Dask scheduler: {error}") from None
        try:
            yield client
        finally:
            with suppress(OSError):  # the scheduler may have stopped answering
                client.close(_CONNECTING)


def local_cluster(workers: int | None) -> "distributed.LocalCluster":
    """One process a core. It listens on loopback only, and serves no dashboard."""
    from dask.system import CPU_COUNT
    from distributed import LocalCluster

    try:
        return LocalCluster(
            n_workers=workers or CPU_COUNT,
            threads_per_worker=1,
            processes=True,
            host=_LOOPBACK,
            dashboard_address=None,
            # Its status pages cannot be switched off, and would take port 8787 on every interface.
            scheduler_kwargs={"dashboard_address": f"{_LOOPBACK}:0"},
            memory_limit=None,
            silence_logs=logging.CRITICAL,
        )
    except (RuntimeError, OSError) as error:
        raise ClusterError(
            f"the local cluster did not start: {error} A script that starts one needs "
            'if __name__ == "__main__":'
        ) from error


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Processes started meanwhile stay so. A terminal's Ctrl-C is then for the solver alone."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # or starting it would undo the mask
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _answering(cluster: str, deadline: Deadline) -> str:
    """The scheduler's address, once it has answered. A client would wait for ever on a mute one."""
    from distributed import Security
    from distributed.comm.core import connect

    address = _address_in(cluster) if cluster.endswith(".json") else cluster
    host, _, port = address.rpartition("://")[2].rpartition(":")
    if not host or not port.isdecimal() or not 0 < int(port) < 2**16:
        raise ClusterError(
            'a cluster is "local", an address such as tcp://host:8786, or a scheduler file that '
            f"ends in .json; not {address!r}"
        )

    async def greet() -> None:
        credentials = Security().get_connection_args("client")
        await (await connect(address, _CONNECTING, **credentials)).close()

    async def wait() -> None:
        greeting, patience = asyncio.create_task(greet()), Deadline(_CONNECTING + 0.5)
        while not greeting.done():
            deadline.check()
            if not patience.remaining:
                raise TimeoutError
            await asyncio.wait([greeting], timeout=0.05)
        greeting.result()

    try:
        with ThreadPoolExecutor(1) as aside:  # a notebook's own thread has an event loop already
            aside.submit(lambda: asyncio.run(wait())).result()
    except TimeUp:
        raise
    except Exception as error:
        cause = str(error.__cause__ or error).rpartition("Error: ")[2] or "timed out"
        raise ClusterError(f"no Dask scheduler answers at {address}: {cause}") from None
    return address


def _address_in(path: str) -> str:
    try:
        with open(path, "rb") as stream:
            return str(json.load(stream)["address"])
    except OSError as error:
        raise FormatError(path, None, f"cannot be read: {error.strerror}") from None
    except (ValueError, KeyError, TypeError):
        raise FormatError(path, None, "is not a Dask scheduler file: it gives no address") from None
