"""The robot's means of seeing during a run, and what it has seen."""

import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future
from typing import TypeVar

import numpy as np

from skills.perception.detector import Detector
from skills.perception.pointing import NoClick, Pixel, Pointer
from skills.perception.view import View
from skills.robot.command import Command
from skills.robot.geometry import Array
from skills.robot.interface import Robot

_Result = TypeVar("_Result")

_LOCKSTEP_CYCLES, _BRIEF_CYCLES = 15, 3  # that work takes in a simulator, however long it really takes


class Vision:
    def __init__(
        self, robot: Robot | None = None, detector: Detector | None = None, pointer: Pointer | None = None
    ) -> None:
        self.robot, self.detector = robot, detector
        """Without a detector, the geometric one is used."""
        self.pointer = pointer
        """Who clicks on the handle. Without one, the robot searches unaided."""
        self.views: list[View] = []
        """Every image that has been looked at, for observers."""
        self.obstacles: Array = np.empty((0, 3))
        """Points on what stands round the handle, in the odometry frame. Not on its own front."""
        self.awaits_click = False

    def ask_for_click(
        self, view: View, name: str | None, hold: Iterator[Command]
    ) -> Generator[Command, None, Pixel | NoClick]:
        """Hold the robot until the pointer has answered. Observers get the image meanwhile."""
        assert self.pointer is not None
        try:
            while (answer := self.pointer(view.image, name)) is NoClick.NOT_YET:
                if not self.awaits_click:
                    self.awaits_click = True
                    self.views.append(view)
                yield next(hold)
        finally:
            self.awaits_click = False
        return answer

    def compute(
        self, work: Callable[[], _Result], hold: Iterator[Command], is_brief: bool = False
    ) -> Generator[Command, None, _Result]:
        """Do slow work on another thread, and yield the commands that hold the robot meanwhile.

        `is_brief` is for work that usually takes much less time than a detector.
        """
        future: Future[_Result] = Future()

        def fulfil() -> None:
            try:
                future.set_result(work())
            except BaseException as error:
                future.set_exception(error)

        # A daemon, so that a detector which hangs cannot keep the program from ending.
        threading.Thread(target=fulfil, name="vision", daemon=True).start()
        if self.robot is not None and self.robot.is_lockstep:
            for _ in range(_BRIEF_CYCLES if is_brief else _LOCKSTEP_CYCLES):
                yield next(hold)
        else:
            while not future.done():
                yield next(hold)
        return future.result()
