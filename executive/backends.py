"""Chooses what a scenario runs on, and sets it up."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from executive.scenario import Scenario
from sim_backend.truth import Truth
from skills.errors import InputError, Problem
from skills.robot.handle import Handle
from skills.robot.interface import Robot
from skills.robot.model import RobotModel

if TYPE_CHECKING:
    from sim_backend.world import World


@dataclass(frozen=True)
class Station:
    """A robot that stands ready in front of a mechanism."""

    robot: Robot
    handle: Handle
    """As perceived."""
    judge: Callable[[float | None], Truth] | None = None
    """The referee, given the estimated radius. There is none on hardware."""
    world: "World | None" = None
    """The simulated world, for observers that draw it."""
    notes: tuple[str, ...] = ()
    """What the user should know about the set-up."""
    closing_notes: Callable[[], tuple[str, ...]] = tuple
    """The same, of what is known only once the run has ended."""


class Backend(ABC):
    """Something that trees can drive. A plugin adds one by subclassing this."""

    NAME: ClassVar[str]
    """What `--backend` calls it."""

    @abstractmethod
    def connect(self, scenario: Scenario, model: RobotModel, gui: bool) -> Station:
        """Get a robot ready, without moving it."""


class _WorldError(InputError):
    """The scenario describes a world that cannot be built."""


@contextmanager
def blaming_scenario(file: Path) -> Iterator[None]:
    """Names the file in what the simulator refuses, since the simulator is given only the values."""
    try:
        yield
    except _WorldError as error:
        placed = (replace(problem, file=problem.file or str(file)) for problem in error.problems)
        raise InputError(*placed) from error


class Simulator(Backend):
    NAME = "sim"

    def connect(self, scenario: Scenario, model: RobotModel, gui: bool) -> Station:
        from sim_backend.engine import Engine
        from sim_backend.referee import Criteria
        from sim_backend.robot import SimRobot
        from sim_backend.world import World

        if scenario.mechanism is None:
            raise _WorldError(
                Problem("a simulated run needs a mechanism", "Add 'mechanism: {kind: cabinet_door}'.")
            )
        task, engine = scenario.task, Engine(gui)
        try:
            world = World(
                engine, model, scenario.mechanism, scenario.robot.start, scenario.obstacles, scenario.seed
            )
            robot = SimRobot(world, model, scenario.faults, real_time=gui)
        except BaseException as error:
            engine.close()
            if isinstance(error, InputError):
                raise _WorldError(*error.problems) from error
            raise
        criteria = Criteria(task.goal, math.radians(task.min_angle_deg), task.min_travel)
        return Station(
            robot,
            robot.faults.told(world.perceived_handle(task.handle_error)),
            lambda radius: world.referee.truth(criteria, radius),
            world,
            world.repairs,
            robot.faults.notes,
        )


class Ros2(Backend):
    NAME = "ros2"

    def connect(self, scenario: Scenario, model: RobotModel, gui: bool) -> Station:
        from executive.hardware import examined_station, told_handle
        from hw_backend.ros_link import open_link

        if gui:
            raise InputError(Problem("--gui shows a simulation", "Give it to 'unlatch serve' instead."))
        return examined_station(model, told_handle(scenario, model), open_link(model))


BACKENDS: dict[str, type[Backend]] = {Simulator.NAME: Simulator, Ros2.NAME: Ros2}
