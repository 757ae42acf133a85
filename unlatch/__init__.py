"""Unlatch's Python API: the names in `__all__`, which docs/extending.md describes. All else is internal."""

# ruff: noqa: E402
from unlatch_entry import clashes as _clashes

_clashes.require_own_packages()

from executive.ros_shadowing import require_own_packages as _require_own_packages

_require_own_packages()

from py_trees.common import Status

from behaviours.node import Action, Condition
from behaviours.ports import Port
from executive.backends.interface import Backend, Station
from executive.results.result import Result
from executive.scenario.spec import Scenario
from sim_backend.truth import Truth
from skills.errors import InputError, Problem, UnlatchError
from skills.motion import during, glide, springs
from skills.perception.detector import Detection, Detector
from skills.ports import HandleSkill, Output, output
from skills.robot.camera import Intrinsics, RgbdImage
from skills.robot.command import Capability, Command
from skills.robot.geometry import Pose
from skills.robot.handle import Handle
from skills.robot.interface import Robot, RobotFaultError
from skills.robot.model import RobotModel
from skills.robot.sensing import Readings, StateBuilder
from skills.robot.state import Beams, RobotState, Scan
from skills.skill import Skill, Steps, StopCondition, Watch, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict
from unlatch._building import node, subtree
from unlatch._running import run

__all__ = [
    "Action",
    "Backend",
    "Beams",
    "Capability",
    "Command",
    "Condition",
    "Detection",
    "Detector",
    "Handle",
    "HandleSkill",
    "InputError",
    "Intrinsics",
    "Outcome",
    "Output",
    "Port",
    "Pose",
    "Problem",
    "Readings",
    "Result",
    "RgbdImage",
    "Robot",
    "RobotFaultError",
    "RobotModel",
    "RobotState",
    "Scan",
    "Scenario",
    "Skill",
    "StateBuilder",
    "Station",
    "Status",
    "Steps",
    "StopCondition",
    "Task",
    "Truth",
    "UnlatchError",
    "Verdict",
    "Watch",
    "done",
    "during",
    "glide",
    "node",
    "output",
    "parameter",
    "run",
    "springs",
    "subtree",
]
