"""Real processes on real DDS, in a network that has nothing but loopback."""

import ctypes
import fcntl
import functools
import json
import os
import select
import signal
import socket
import struct
import subprocess
import sys
import threading
import time
import warnings
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

_CLONE_NEWNET, _SIOCSIFFLAGS, _IFF_UP = 0x40000000, 0x8914, 0x1
_STALL = 0.025  # s
_ATTEMPTS = 3
_stalls = []


@contextmanager
def own_network():
    """For this thread and all that it starts. Multicast stays off."""
    libc = ctypes.CDLL(None, use_errno=True)
    with Path("/proc/thread-self/ns/net").open() as before:
        if libc.unshare(_CLONE_NEWNET):
            raise OSError(ctypes.get_errno(), "No network namespace can be made; use 'make test-ros'")
        try:
            with socket.socket() as control:
                fcntl.ioctl(control, _SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", _IFF_UP))
            assert [name for _, name in socket.if_nameindex()] == ["lo"]
            yield
        finally:
            libc.setns(before.fileno(), _CLONE_NEWNET)


@contextmanager
def real_time_priority():
    """As on a robot's computer, where it is allowed. What this thread starts inherits it."""
    before = os.sched_getscheduler(0), os.sched_getparam(0)
    with suppress(PermissionError):
        os.sched_setscheduler(0, os.SCHED_RR, os.sched_param(1))
    try:
        yield
    finally:
        os.sched_setscheduler(0, *before)


def in_real_time(test):
    """Such tests run one at a time, with real-time priority.

    A machine that stands still for a while stops the robot, rightly. Only such an attempt is repeated.
    """

    @pytest.mark.xdist_group("real time")
    @functools.wraps(test)
    def attempts(*args, **kwargs):
        for attempt in range(1, _ATTEMPTS + 1):
            _stalls.clear()
            try:
                with _watching_for_stalls():
                    return test(*args, **kwargs)
            except Exception as error:
                stall = max(_stalls, default=0.0)
                print(f"In attempt {attempt} the machine stalled for up to {1000 * stall:.0f} ms.")
                if stall < _STALL or attempt == _ATTEMPTS:
                    raise
                warnings.warn(f"Repeated after a stall of {1000 * stall:.0f} ms: {error}", stacklevel=1)

    return attempts


@contextmanager
def _watching_for_stalls():
    done = threading.Event()

    def watch():
        before = time.monotonic()
        while not done.wait(0.005):
            _stalls.append(-before + (before := time.monotonic()) - 0.005)

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


@contextmanager
def unlatch(*arguments):
    command = [sys.executable, "-m", "executive.cli", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def outcome(process):
    """The exit status and the JSON."""
    out, errors = process.communicate(timeout=900)
    assert "Traceback" not in errors and out, errors
    return process.returncode, json.loads(out)


@contextmanager
def other_node(name, **options):
    """Somebody else's."""
    import rclpy

    context = rclpy.Context()
    context.init(args=[])
    try:
        node = rclpy.create_node(name, context=context, **options)
        yield node
        node.destroy_node()
    finally:
        context.shutdown()


class Served:
    def __init__(self, process, task):
        self.process, self.task = process, task

    def wait_for(self, words):
        said = []
        while words not in (line := self.process.stderr.readline()):
            assert line, f"The server ended without saying '{words}': {said}"
            said.append(line)

    def wait_for_mid_pull(self, run):
        while not select.select([self.process.stderr], [], [], 0.2)[0]:
            assert run.poll() is None, outcome(run)
        self.wait_for("In mid-pull")

    @functools.cached_property
    def report(self):
        """Ends the server."""
        self.process.send_signal(signal.SIGTERM)
        status, report = outcome(self.process)
        assert status == 0
        _stalls.append(report["longest_stall"])
        return report

    def run(self, *options):
        return unlatch("run", self.task, "--backend", "ros2", "--json", *options)


@contextmanager
def serving(folder, scenario, *options, duration=600):
    task = folder / "task.yaml"
    with unlatch("serve", scenario, "--task", task, "--duration", duration, "--json", *options) as process:
        served = Served(process, task)
        served.wait_for("In another terminal")
        try:
            yield served
        finally:
            if process.poll() is None:
                assert served.report["version"] == 1
