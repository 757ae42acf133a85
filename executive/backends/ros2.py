"""Sets a scenario up on ROS 2. The adapter is imported only when it is used."""

from executive.backends.interface import Backend, Station
from executive.scenario.spec import Scenario
from skills.errors import InputError, Problem
from skills.robot.model import RobotModel


class Ros2(Backend):
    NAME = "ros2"

    def connect(self, scenario: Scenario, model: RobotModel, gui: bool) -> Station:
        from executive.backends.hardware import examined_station, told_handle
        from hw_backend.ros_link import open_link

        if gui:
            raise InputError(Problem("--gui shows a simulation", "Give it to 'unlatch serve' instead."))
        return examined_station(model, told_handle(scenario, model), open_link(model))
