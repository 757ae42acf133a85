"""Sets a scenario up on ROS 2. The adapter is imported only when it is used."""

from dataclasses import replace

from executive.backends.interface import Backend, Station
from executive.scenario.spec import Scenario
from skills.errors import InputError, Problem
from skills.robot.model import RobotModel


class Ros2(Backend):
    NAME = "ros2"

    def connect(self, scenario: Scenario, model: RobotModel, gui: bool) -> Station:
        from executive.backends.hardware import examined_station, told_handles, with_ros_settings
        from hw_backend.ros_link import open_link

        if gui:
            raise InputError(Problem("--gui shows a simulation", "Give it to 'unlatch serve' instead."))
        handles = told_handles(scenario, model)
        model = with_ros_settings(model, scenario.backends.get(self.NAME, {}))
        station = examined_station(model, next(iter(handles.values())), open_link(model), scenario)
        return replace(station, handles={name: each for name, each in handles.items() if name is not None})
