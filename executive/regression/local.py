"""Running jobs on this machine's cores."""

import warnings
from collections.abc import Generator, Iterable
from typing import TypeVar

import joblib

from executive.regression.record import Attempt
from executive.regression.supervision import Supervisor
from executive.regression.worker import Job

Ticket = TypeVar("Ticket")


def run_locally(jobs: Iterable[tuple[Ticket, Job]], workers: int | None) -> Generator[tuple[Ticket, Attempt]]:
    """Attempts as they finish, each with its job's ticket. Closing the generator stops the workers."""
    supervisor = Supervisor()

    def attempt(ticket: Ticket, job: Job) -> tuple[Ticket, Attempt]:
        return ticket, supervisor.run(job)

    # Threads suffice here: each only waits for its worker process.
    parallel = joblib.Parallel(
        workers or -1, backend="threading", batch_size=1, return_as="generator_unordered"
    )
    attempts = parallel(joblib.delayed(attempt)(*pair) for pair in jobs)
    try:
        for finished in attempts:  # noqa: UP028 (`yield from` would close joblib's generator before the workers)
            yield finished
    finally:
        supervisor.close()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # joblib warns of the work that an interruption cancels.
            attempts.close()
