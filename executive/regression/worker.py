"""The program of a worker process: jobs come in on standard input, attempts go out on standard output."""

import json
import os
import pickle
import sys
import threading
import traceback
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue
from typing import BinaryIO

from executive.importing import importing
from executive.regression.record import Attempt
from executive.scenario.spec import Scenario
from skills.errors import UnlatchError


@dataclass(frozen=True)
class Job:
    scenario: Scenario
    plugins: tuple[Path, ...]
    timeout: float
    """On the wall clock (s)."""
    recording: Path | None = None
    """Set by whoever starts the worker, since it is a path on that machine."""
    backend: str = "sim"


def simulate(
    scenario: Scenario, plugins: tuple[Path, ...], recording: Path | None = None, backend: str = "sim"
) -> Attempt:
    """The one place where a test case is run, and so where an observer of every case belongs."""
    from executive.recording.recorder import Recorder
    from executive.running.run import run_scenario

    with ExitStack() as stack:
        observers = [stack.enter_context(Recorder(recording))] if recording else []
        result = run_scenario(scenario, observers=observers, backend=backend, plugins=plugins)
    return Attempt(result=json.loads(json.dumps(result.to_json())))


def serve() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What PyBullet or a user's node prints or reads must stay out of the two pipes.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    jobs: SimpleQueue[Job] = SimpleQueue()
    threading.Thread(target=_receive, args=(requests, jobs), daemon=True).start()
    with importing():
        from behaviours.catalogue import robot_nodes

        robot_nodes()  # This imports every skill.
    while True:
        job = jobs.get()
        try:
            attempt = simulate(job.scenario, job.plugins, job.recording, job.backend)
        except UnlatchError as error:
            attempt = Attempt(error=str(error))
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            attempt = Attempt(error=f"{type(error).__name__}: {error} ({place.filename}:{place.lineno})")
        sys.stdout.flush()
        pickle.dump(attempt, replies)
        replies.flush()


def _receive(requests: BinaryIO, jobs: SimpleQueue[Job]) -> None:
    """In a thread, so that a worker whose parent was killed ends at once, even in a hung case."""
    try:
        while True:
            jobs.put(pickle.load(requests))
    except EOFError:
        os._exit(0)
    except Exception:
        traceback.print_exc()
        os._exit(1)
