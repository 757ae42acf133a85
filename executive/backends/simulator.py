"""Sets a scenario up in PyBullet."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from executive.backends.interface import Backend, Station
from executive.scenario.spec import Scenario
from skills.errors import InputError, Problem
from skills.robot.model import RobotModel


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
        from sim_backend.clicks import click_on_handle
        from sim_backend.engine import Engine
        from sim_backend.misinformation import misinformed
        from sim_backend.referee import Criteria
        from sim_backend.robot import SimRobot
        from sim_backend.scorecard import Scorecard
        from sim_backend.world import World

        if not scenario.simulated:
            raise _WorldError(
                Problem("a simulated run needs a mechanism", "Add 'mechanism: {kind: cabinet_door}'.")
            )
        task, engine = scenario.task, Engine(gui)
        try:
            world = World(
                engine,
                model,
                scenario.simulated,
                scenario.robot.start,
                scenario.obstacles,
                scenario.seed,
                scenario.robot.imperfections,
            )
            robot = SimRobot(world, model, scenario.faults, real_time=gui, seed=scenario.seed)
        except BaseException as error:
            engine.close()
            if isinstance(error, InputError):
                raise _WorldError(*error.problems) from error
            raise
        criteria = Criteria(scenario.goal, math.radians(task.min_angle_deg), task.min_travel)
        errors = math.radians(task.normal_error_deg), math.radians(task.direction_error_deg)
        told = {name: world.perceived_handle(task.handle_error, name) for name in world.mechanisms}
        first = next(iter(told))
        told[first] = robot.faults.told(told[first])
        told = {name: misinformed(handle, *errors, task.told_kind) for name, handle in told.items()}
        plan = [(step.mechanism, step.goal) for step in scenario.plan] if scenario.steps else []
        scorecard = Scorecard(world, criteria, plan)
        return Station(
            robot,
            told[scenario.plan[0].mechanism],
            scorecard.truth,
            world,
            world.repairs,
            robot.faults.notes,
            {name: handle for name, handle in told.items() if name is not None},
            scorecard,
            partial(click_on_handle, world, robot, scenario.seed),
        )
