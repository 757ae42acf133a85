"""A scenario on a real robot: what it must say, and what it cannot."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from copy import copy
from typing import Any

import numpy as np
from pydantic import ValidationError

from executive.backends.interface import Station
from executive.scenario.errand import ToldMechanism
from executive.scenario.spec import Scenario
from hw_backend.doctor import Examination
from hw_backend.link import Link
from hw_backend.robot import HardwareRobot
from sim_backend.spec import ModelHandle
from skills.errors import InputError, Problem
from skills.robot.geometry import UP, across, norm, unit
from skills.robot.handle import Handle
from skills.robot.model import RobotModel
from skills.robot.ros_description import RosDescription

_LEAST_SINE = 0.5  # of the angles between the normal and the vertical, and between normal and bar


def told_handles(scenario: Scenario, model: RobotModel) -> dict[str | None, Handle]:
    """By the mechanism's name, the first step's first. Raises `InputError` if the scenario does not suit."""
    if problems := list(_problems(scenario, model)):
        raise InputError(*problems)
    told = _told(scenario)
    names = (scenario.plan[0].mechanism, *told)
    return {name: _handle(scenario, told[name]) if name in told else Handle.unlocated() for name in names}


def told_handle(scenario: Scenario, model: RobotModel) -> Handle:
    """That of the first step."""
    return next(iter(told_handles(scenario, model).values()))


def _told(scenario: Scenario) -> dict[str | None, ModelHandle]:
    if scenario.task.handle is not None:
        return {None: scenario.task.handle}
    return {
        name: spec.handle for name, spec in scenario.mechanisms.items() if isinstance(spec, ToldMechanism)
    }


def _handle(scenario: Scenario, told: ModelHandle) -> Handle:
    normal = unit(np.array(told.normal))
    direction = None if told.direction is None else unit(across(np.array(told.direction), normal))
    out = unit(across(normal, UP))
    error = np.array(scenario.task.handle_error).dot((out, np.cross(out, UP), UP))
    return Handle(told.kind, told.position + error, normal, direction)


def with_ros_settings(model: RobotModel, settings: Mapping[str, Any]) -> RobotModel:
    """The model, with some keys of its robot file's `ros` section replaced."""
    try:
        ros = RosDescription.model_validate(
            merged(model.description.ros.model_dump(exclude_unset=True), settings)
        )
    except ValidationError as error:
        causes = (f"backends.ros2.{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors())
        raise InputError(
            *(Problem(cause, "It takes the keys of a robot file's `ros`.") for cause in causes)
        ) from None
    changed = copy(model)
    changed.description = model.description.model_copy(update={"ros": ros})
    return changed


def merged(values: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    sections = [
        key for key in changes if isinstance(changes[key], dict) and isinstance(values.get(key), dict)
    ]
    return {**values, **changes, **{key: merged(values[key], changes[key]) for key in sections}}


def examined_station(
    model: RobotModel, handle: Handle, link: Link, scenario: Scenario | None = None
) -> Station:
    """Takes the link over. Raises `InputError` if the robot is not fit, or lacks what the scenario needs."""
    with ExitStack() as on_failure:
        on_failure.callback(link.close)
        looks = scenario is not None and scenario.task.find != "told"
        examination = Examination(model, link, cameras="needed" if looks else "ignored")
        examination.require_fit()
        if scenario and scenario.limits.force_mismatch and not examination.has_efforts:
            cause = "limits.force_mismatch compares the force with the joints' efforts, and none are reported"
            raise InputError(Problem(cause, "Remove it, or give the joints an effort state interface."))
        robot = HardwareRobot(model, link, examination)
        on_failure.pop_all()
    warnings = [finding for finding in examination.findings if finding.level == "warning"]
    return Station(robot, handle, notes=tuple(f"{each.subject}: {each.message}." for each in warnings))


def _problems(scenario: Scenario, model: RobotModel) -> Iterator[Problem]:
    robot = scenario.robot
    simulated = [key for key in ("mechanism", "faults", "obstacles") if getattr(scenario, key)]
    if scenario.mechanisms and scenario.simulated:
        simulated.insert(0, "simulated mechanisms")
    if simulated:
        handles = "a handle for each mechanism" if scenario.mechanisms else "task.handle"
        remedy = f"Give only {handles}, in the odometry frame. 'unlatch serve SCENARIO' writes such a file."
        yield Problem(f"On hardware a scenario has no {' or '.join(simulated)}", remedy)
        return
    if not _told(scenario) and scenario.task.find == "told":
        yield Problem("The scenario does not say where the handle is", "Give task.handle or task.find.")
    if robot.tool is None and len(model.description.tools) > 1:
        remedy = f"Set robot.tool to {' or '.join(model.description.tools)}."
        yield Problem("The scenario does not say which tool is fitted", remedy)
    if robot.quarter_turn is None and not model.can_roll and model.tool.mount:
        remedy = "Set robot.quarter_turn to true if it is bolted on at a right angle, else to false."
        yield Problem("This arm cannot roll its tool, so it matters how the tool is fitted", remedy)
    for name, handle in _told(scenario).items():
        yield from _handle_problems("task.handle" if name is None else f"mechanisms.{name}.handle", handle)


def _handle_problems(key: str, handle: ModelHandle) -> Iterator[Problem]:
    normal = np.array(handle.normal)
    if norm(across(normal, UP)) <= _LEAST_SINE * norm(normal):
        yield Problem(f"{key}.normal must point sideways", "Give the direction out of the door's face.")
    elif handle.direction is None:
        if handle.kind != "knob":
            yield Problem(f"A {handle.kind} needs {key}.direction", "[0, 0, 1] is an upright bar.")
    elif norm(across(direction := np.array(handle.direction), unit(normal))) <= _LEAST_SINE * norm(direction):
        yield Problem(f"{key}.direction must lie along the surface", "[0, 0, 1] is an upright bar.")
