"""Running jobs on a Dask cluster that already exists."""

import contextlib
import importlib.metadata
import logging
import tempfile
import threading
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from distributed import Client, Future, KilledWorker, WorkerPlugin, get_worker, wait

from executive.regression.bundle import Bundle
from executive.regression.record import Attempt
from executive.regression.supervision import Supervisor
from executive.regression.worker import Job
from skills.errors import InputError, Problem, UnlatchError

CONNECT_TIMEOUT = 10  # s
WORKER_TIMEOUT = 120  # s for which the cluster may have no worker
_POLL_PERIOD = 2  # s
_JOBS_PER_THREAD = 2
"""Submitted at a time: enough to keep workers busy, and no more, so that memory stays flat."""
_INSTALL = "Install this version of Unlatch on the scheduler and on every worker."

Ticket = TypeVar("Ticket")


class ClusterLost(UnlatchError):
    def __init__(self, what_happened: str) -> None:
        super().__init__(f"{what_happened}. The results so far are kept: add --resume to go on.")


def run_on_cluster(
    jobs: Iterable[tuple[Ticket, Job]], address: str, bundle_of: Callable[[Job], Bundle]
) -> Generator[tuple[Ticket, Attempt]]:
    """Attempts as they finish, each with its job's ticket. Closing the generator stops the cases."""
    with _connect(address) as client, _workbenches(client, address) as workbench:
        bundles: dict[str, Future] = {}
        pending: dict[Future, Ticket] = {}
        capacity = _capacity(client)
        for ticket, job in jobs:
            bundle = bundle_of(job)
            if (
                bundle.digest not in bundles
            ):  # As a task, not scattered: it then outlives the worker that holds it.
                bundles[bundle.digest] = client.submit(Bundle, bundle.files, pure=False)
            pending[client.submit(_attempt, workbench, job, bundles[bundle.digest], pure=False)] = ticket
            while len(pending) >= capacity:
                yield from _finished(client, pending)
                capacity = _capacity(client)
        while pending:
            yield from _finished(client, pending)


def _connect(address: str) -> Client:
    for logger in ("distributed", "distributed.client"):  # They log tracebacks for what we explain.
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=CONNECT_TIMEOUT)
    except (OSError, ValueError, TypeError) as error:
        remedy = "Start one with 'dask scheduler', and give its address as tcp://HOST:PORT."
        raise InputError(Problem(f"Cannot reach a Dask scheduler at '{address}': {error}", remedy)) from error


@contextlib.contextmanager
def _workbenches(client: Client, address: str) -> Iterator[str]:
    _await_workers(client)
    ours = importlib.metadata.version("unlatch")
    for worker, version in client.run(importlib.metadata.version, "unlatch", on_error="return").items():
        if version != ours:
            theirs = f"Unlatch {version}" if isinstance(version, str) else "no Unlatch"
            raise InputError(Problem(f"The worker {worker} of {address} has {theirs}, not {ours}", _INSTALL))
    name = f"unlatch-{uuid.uuid4()}"
    try:
        client.register_plugin(_Workbench(), name=name)
        yield name
    except OSError as error:
        if client.status == "running":
            raise
        raise ClusterLost("The connection to the scheduler was lost") from error
    finally:
        if client.status == "running":
            with contextlib.suppress(OSError, ValueError):
                client.unregister_worker_plugin(name)


def _capacity(client: Client) -> int:
    _require_connection(client)
    return _JOBS_PER_THREAD * max(1, sum(client.nthreads().values()))


def _require_connection(client: Client) -> None:
    if client.status != "running":
        raise ClusterLost("The connection to the scheduler was lost")


def _await_workers(client: Client) -> None:
    _require_connection(client)
    try:
        client.wait_for_workers(1, timeout=WORKER_TIMEOUT)
    except TimeoutError as error:
        raise ClusterLost(f"The cluster has had no worker for {WORKER_TIMEOUT} s") from error


def _finished(client: Client, pending: dict[Future, Ticket]) -> Iterator[tuple[Ticket, Attempt]]:
    try:
        wait(list(pending), timeout=_POLL_PERIOD, return_when="FIRST_COMPLETED")
    except TimeoutError:
        _await_workers(client)
    except Exception as error:  # Dask cancels every future when it loses the scheduler.
        raise ClusterLost(f"The cluster gave up the sweep ({type(error).__name__})") from error
    for future in [future for future in pending if future.done()]:
        try:
            attempt = future.result()
        except KilledWorker:
            attempt = Attempt(error="every Dask worker that took this case died")
        except Exception as error:
            raise ClusterLost(f"The cluster could not run a case ({error}). {_INSTALL[:-1]}") from error
        yield pending.pop(future), attempt
        future.release()


class _Workbench(WorkerPlugin):
    """What one test run keeps on a Dask worker: child processes, and a folder for the files sent along."""

    def setup(self, worker: Any) -> None:
        self._supervisor = Supervisor()
        self._folder = tempfile.TemporaryDirectory(prefix="unlatch-", dir=worker.local_directory)
        self._unpacking = threading.Lock()

    def teardown(self, worker: Any) -> None:
        self._supervisor.close()
        self._folder.cleanup()

    def attempt(self, job: Job, bundle: Bundle) -> Attempt:
        with self._unpacking:
            job = bundle.unpack(job, Path(self._folder.name))
        return self._supervisor.run(job)


def _attempt(workbench: str, job: Job, bundle: Bundle) -> Attempt:
    plugin = get_worker().plugins[workbench]
    assert isinstance(plugin, _Workbench)
    return plugin.attempt(job, bundle)
