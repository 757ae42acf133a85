"""Running each case in a child process, so that a crash or a hang costs that case alone.

A shared process pool would not do: when one of its workers dies, all of its pending work is lost.
"""

import contextlib
import os
import pickle
import select
import signal
import subprocess
import sys
import tempfile
import threading
from dataclasses import replace
from pathlib import Path

from executive.regression.record import Attempt
from executive.regression.worker import Job

CASES_PER_PROCESS = 50
"""A process is then replaced, which bounds whatever native code and users' nodes leak."""

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# The current folder comes off the path: a user's `trees.py` there must not hide our package.
_PROGRAM = (
    "import sys; sys.path[:] = filter(None, sys.path); from executive.regression.worker import serve; serve()"
)
_LAST_WORDS_BYTES = 300
_STOPPING_TIME = 8.0  # s that a run on another backend gets to bring its robot to rest


class Supervisor:
    """Lends a worker process to each thread that calls `run`."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._closed = False

    def run(self, job: Job) -> Attempt:
        with self._lock:
            if self._closed:
                return Attempt(error="the test run was stopped")
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy.add(worker)
        with tempfile.TemporaryDirectory(prefix="unlatch-", ignore_cleanup_errors=True) as folder:
            recording = Path(folder) / "run.mcap"
            attempt = worker.run(replace(job, recording=recording))
            if recording.exists():
                attempt = replace(attempt, recording=recording.read_bytes())
        with self._lock:
            self._busy.remove(worker)
            if attempt.result and worker.cases < CASES_PER_PROCESS and not self._closed:
                self._idle.append(worker)
                return attempt
        worker.close()
        return attempt

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.kill()
                worker.wait()
            while self._idle:
                self._idle.pop().close()


class _Worker:
    def __init__(self) -> None:
        self.cases = 0
        self._timed_out = False
        self._robot_is_still = threading.Event()
        self._robot_is_still.set()
        self._output = tempfile.TemporaryFile()  # noqa: SIM115 (closed with the process)
        self._process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # Ctrl-C is the parent's to handle; it must not become a result.
        )

    def run(self, job: Job) -> Attempt:
        assert self._process.stdin and self._process.stdout
        self.cases += 1
        output_start = self._output.seek(0, os.SEEK_END)
        watchdog = threading.Timer(job.timeout, self._time_out)
        watchdog.daemon = True
        watchdog.start()
        if job.backend != "sim":
            self._robot_is_still.clear()
        try:
            pickle.dump(job, self._process.stdin)
            self._process.stdin.flush()
            attempt: Attempt = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            status = self._process.wait()
            if self._timed_out:
                return Attempt(
                    error=f"the worker hung, and was stopped after {job.timeout:g} s (see --timeout)"
                )
            return Attempt(error=f"the worker crashed with {_ending(status)}{self._last_words(output_start)}")
        except KeyboardInterrupt:  # With one job, this is the main thread.
            if not self._robot_is_still.is_set():
                self._process.terminate()
                select.select([self._process.stdout], [], [], _STOPPING_TIME)
            raise
        finally:
            watchdog.cancel()
            self._robot_is_still.set()
        if self._timed_out:  # The answer and the watchdog met: the result stands, but the process is gone.
            self.cases = CASES_PER_PROCESS
        return attempt

    def kill(self) -> None:
        """With whatever it started, which would otherwise hold the pipes open."""
        if not self._robot_is_still.is_set():
            self._process.terminate()
            self._robot_is_still.wait(_STOPPING_TIME)
        if self._process.returncode is None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)

    def wait(self) -> None:
        self._process.wait()

    def close(self) -> None:
        self.kill()
        with contextlib.suppress(BrokenPipeError), self._output, self._process:
            self._process.wait()

    def _time_out(self) -> None:
        self._timed_out = True
        self.kill()

    def _last_words(self, start: int) -> str:
        self._output.seek(max(start, self._output.seek(0, os.SEEK_END) - _LAST_WORDS_BYTES))
        lines = self._output.read().decode(errors="replace").strip().splitlines()
        return f" after printing '{lines[-1]}'" if lines else ""


def _ending(status: int) -> str:
    return f"signal {-status} ({signal.strsignal(-status)})" if status < 0 else f"exit status {status}"
