"""Takes a served robot's pictures in another process, as rendering would stall its joints for 0.1 s."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import suppress
from typing import Any

from executive.backends.interface import Station
from executive.backends.simulator import Simulator
from executive.scenario.robot_choice import robot_model
from executive.scenario.spec import Scenario
from sim_backend.engine import Engine
from sim_backend.robot import SimRobot
from skills.robot.camera import RgbdImage

_twins: list[Station] = []
"""In the other process: a copy of the world, which is posed and never simulated."""


class Photographer:
    """One picture at a time. The process starts with the first."""

    def __init__(self, scenario: Scenario, robot: SimRobot, engine: Engine) -> None:
        self._robot, self._engine = robot, engine
        context = multiprocessing.get_context("spawn")
        self._pool = ProcessPoolExecutor(1, context, initializer=_build_twin, initargs=(scenario,))
        self._pending: Future[RgbdImage] | None = None

    @property
    def is_busy(self) -> bool:
        return self._pending is not None

    def start(self, camera: str, stamp: float) -> None:
        engine, poses = self._engine, {}
        for body in map(engine.getBodyUniqueId, range(engine.getNumBodies())):
            joints = engine.getJointStates(body, range(engine.getNumJoints(body))) or ()
            poses[body] = engine.getBasePositionAndOrientation(body), [joint[0] for joint in joints]
        self._pending = self._pool.submit(_take, camera, stamp, poses, self._robot.faults.covers(camera))

    def finished(self, wait: bool = False) -> RgbdImage | None:
        """Its time is the stamp that it was started with."""
        if self._pending is None or not (wait or self._pending.done()):
            return None
        image, self._pending = self._pending.result(), None
        return image

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


def _build_twin(scenario: Scenario) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(AttributeError, OSError):  # A server's real-time priority is not for rendering.
        os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    _twins.append(Simulator().connect(scenario, robot_model(scenario), gui=False))


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)


def _take(camera: str, stamp: float, poses: dict[int, Any], is_covered: bool) -> RgbdImage:
    robot, world = _twins[0].robot, _twins[0].world
    assert isinstance(robot, SimRobot) and world
    engine = world.engine
    for body in poses.keys() & set(map(engine.getBodyUniqueId, range(engine.getNumBodies()))):
        base, joints = poses[body]
        engine.resetBasePositionAndOrientation(body, *base)
        for joint, position in enumerate(joints):
            engine.resetJointState(body, joint, position)
    return robot.camera(camera).take(stamp, is_covered)
