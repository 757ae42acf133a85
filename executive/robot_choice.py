"""Which robot and which tool a scenario gets."""

from executive.scenario import Scenario
from skills.robot.description import RobotDescription, ToolKind, load_description
from skills.robot.model import RobotModel


def robot_model(scenario: Scenario) -> RobotModel:
    description = load_description(scenario.robot.model or "omni")
    return RobotModel(description, scenario.robot.tool or _default_tool(scenario, description))


def _default_tool(scenario: Scenario, description: RobotDescription) -> ToolKind:
    handle = scenario.mechanism.handle if scenario.mechanism else scenario.task.handle
    suited: ToolKind = "hook" if handle and handle.kind == "recessed" else "gripper"
    return suited if suited in description.tools else next(iter(description.tools))
