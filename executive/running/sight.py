"""Sets a run up to find its handle: what the robot is not told, its detector, and who clicks."""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module

from executive.backends.interface import Station
from executive.running.observer import Observer
from executive.running.plugins import Plugin, choose_detector
from executive.scenario.spec import Scenario, TaskSpec
from skills.errors import InputError, Problem
from skills.perception.detector import Detector
from skills.perception.pointing import Pointer, given_click, require_inside
from skills.perception.vision import Vision
from skills.robot.camera import Intrinsics
from skills.robot.handle import Handle
from skills.robot.interface import Robot
from skills.robot.model import RobotModel


def sight_problems(task: TaskSpec, model: RobotModel) -> list[Problem]:
    """Why this robot could not find a handle in the way that the task asks."""
    cameras = list(model.description.cameras.values())
    if task.find != "told" and not cameras:
        remedy = "Add 'cameras' to its robot file, or use 'find: told'."
        return [Problem(f"'task.find' is '{task.find}', and this robot has no camera", remedy)]
    try:
        if task.click is not None:
            require_inside(task.click, Intrinsics.of(cameras[0]))
    except InputError as error:
        return list(error.problems)
    return []


def load_detector(task: TaskSpec, model: RobotModel, plugins: Sequence[Plugin]) -> Detector | None:
    """Before the robot is connected, since a model may take long to load. Raises `InputError`."""
    if problems := sight_problems(task, model):
        raise InputError(*problems)
    if (task.detector, task.detector_model) == (TaskSpec().detector, None):
        return None
    return choose_detector(task.detector, task.detector_model, plugins)


def with_handle_withheld(station: Station, scenario: Scenario) -> Station:
    """Whatever a backend knows of the first step's handle, a robot that is to find it learns nothing."""
    if scenario.task.find == "told":
        return station
    name, unknown = scenario.plan[0].mechanism, Handle.unlocated()
    return replace(station, handle=unknown, handles={**station.handles, **({name: unknown} if name else {})})


def vision_for(
    station: Station, scenario: Scenario, detector: Detector | None, observers: Sequence[Observer]
) -> Vision:
    """Raises `InputError`."""
    task = scenario.task
    if task.find != "told" and type(station.robot).image is Robot.image:
        remedy = "Define `image` in its Robot, or use 'find: told'."
        raise InputError(Problem(f"'task.find' is '{task.find}', and this backend gives no images", remedy))
    if not station.robot.is_lockstep:  # FindHandle imports it late, and a real robot cannot wait for that.
        import_module("skills.perception.search")
    return Vision(
        station.robot, detector, _pointer(station, task, observers) if task.find == "click" else None
    )


def _pointer(station: Station, task: TaskSpec, observers: Sequence[Observer]) -> Pointer:
    if task.click is not None:
        return given_click(task.click)
    offered = [*(getattr(observer, "pointer", None) for observer in observers), station.pointer]
    if (pointer := next(filter(None, offered), None)) is None:
        remedy = "Add --live and click in the page, or give the pixel with --click U,V."
        raise InputError(Problem("'task.find' is 'click', and there is nobody to click", remedy))
    return pointer
