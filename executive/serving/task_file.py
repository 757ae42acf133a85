"""The scenario that drives a served robot: what a perception system would know, and no more."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TextIO

from ruamel.yaml import YAML

from executive.scenario.spec import Scenario
from skills.files.conforming import is_path
from skills.robot.handle import Handle
from skills.robot.model import RobotModel


def hardware_task(
    scenario: Scenario, model: RobotModel, handle: Handle, handles: Mapping[str, Handle] | None = None
) -> dict[str, Any]:
    """`handles` are those of the scenario's `mechanisms`, by name."""
    task = scenario.model_dump(
        mode="json",
        include={"name", "task", "steps", "limits", "priors", "blackboard", "backends"},
        exclude_defaults=True,
    )
    robot: dict[str, Any] = {"tool": model.tool_kind}
    if scenario.robot.model:
        robot["model"] = _from_anywhere(scenario.robot.model)
    if not model.can_roll:
        unturned = RobotModel(model.description, model.tool_kind)
        robot["quarter_turn"] = model.holds_upright_bar != unturned.holds_upright_bar
    for error in ("handle_error", "normal_error_deg", "direction_error_deg", "told_kind"):
        task.setdefault("task", {}).pop(error, None)  # It is part of what the robot is told.
    if handles:
        task["mechanisms"] = {name: {"handle": _told(each)} for name, each in handles.items()}
    elif scenario.task.find == "told":
        task["task"]["handle"] = _told(handle)
    return {"version": 1, "tree": _from_anywhere(scenario.tree), "robot": robot, **task}


def write_task(task: dict[str, Any], file: TextIO) -> None:
    file.write("# Written by `unlatch serve`, which may replace it. To keep it, delete this line.\n")
    yaml = YAML()
    yaml.default_flow_style = None
    yaml.dump(task, file)


def _told(handle: Handle) -> dict[str, Any]:
    vectors = {"position": handle.position, "normal": handle.normal, "direction": handle.direction}
    told = {name: (vector.round(5) + 0.0).tolist() for name, vector in vectors.items() if vector is not None}
    return {"kind": handle.kind, **told}


def _from_anywhere(name_or_path: str) -> str:
    return str(Path(name_or_path).resolve()) if is_path(name_or_path) else name_or_path
