"""Which robot and which tool a scenario gets: its own choice, else the tree's, else what suits."""

import numpy as np
import pinocchio as pin

from executive.scenario.spec import Scenario
from sim_backend.spec import GeneratedMechanism, ModelHandle, UrdfMechanism
from skills.robot.description import RobotDescription, ToolKind, load_description
from skills.robot.model import RobotModel
from trees.preference import read_preference

DEFAULT_ROBOT = "omni"


def robot_model(scenario: Scenario) -> RobotModel:
    wish = read_preference(scenario.tree)
    description = load_description(scenario.robot.model or wish.robot or DEFAULT_ROBOT)
    tool = scenario.robot.tool or wish.tool or _suited_tool(scenario, description)
    if scenario.robot.quarter_turn is not None:
        return RobotModel(description, tool, scenario.robot.quarter_turn)
    model = RobotModel(description, tool)
    if not model.can_roll and model.holds_upright_bar != _has_upright_bar(scenario):
        return RobotModel(description, tool, quarter_turn=True)
    return model


def _suited_tool(scenario: Scenario, description: RobotDescription) -> ToolKind:
    mechanisms = [*scenario.mechanisms.values(), *filter(None, [scenario.mechanism])]
    handles = [scenario.task.handle] if scenario.task.handle else [each.handle for each in mechanisms]
    suited: ToolKind = "hook" if any(each and each.kind == "recessed" for each in handles) else "gripper"
    return suited if suited in description.tools else next(iter(description.tools))


def _has_upright_bar(scenario: Scenario) -> bool:
    """What whoever bolts the tool on can see of the first handle."""
    mechanism = scenario.mechanism or scenario.mechanisms.get(scenario.plan[0].mechanism or "")
    handle, upward = mechanism.handle if mechanism else scenario.task.handle, np.array([0.0, 0.0, 1.0])
    if isinstance(mechanism, GeneratedMechanism):
        if mechanism.handle.orientation:
            return mechanism.handle.orientation == "vertical"
        kind = mechanism.handle.kind or ("lever" if mechanism.kind == "room_door" else "bar")
        return mechanism.kind not in ("drawer", "flap") and kind != "lever"
    if isinstance(mechanism, UrdfMechanism):
        upward = pin.rpy.rpyToMatrix(np.radians(mechanism.rpy_deg))[2]
    if not isinstance(handle, ModelHandle) or handle.direction is None:
        return False
    return bool(upward.dot(handle.direction) ** 2 > np.dot(handle.direction, handle.direction) / 2)
