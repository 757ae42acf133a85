"""From raw sensor readings to a RobotState. Both backends share this."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skills.robot.geometry import GRAVITY, Array, Pose, cross
from skills.robot.model import RobotModel
from skills.robot.state import RobotState, Scan


@dataclass(frozen=True, slots=True, eq=False)
class Readings:
    """The sensors' own figures. Fields are as in RobotState, but for the wrench."""

    time: float
    position: Array
    velocity: Array
    torque: Array
    lift: float
    base: Array
    base_velocity: Array
    gripper: float
    wrench: Array
    """Force and torque of the tool on the sensor, in the sensor's frame, with bias and tool weight."""
    scan: Scan | None = None


class StateBuilder:
    """Adds the tool's pose to readings, and takes bias and tool weight out of the wrench."""

    def __init__(self, model: RobotModel) -> None:
        self._model = model
        sensor = model.sensor_in_tool()
        mass, centre = model.payload()
        self._sensor_to_tool = wrench_transform(sensor)
        # The tool's weight as a wrench on the tool point, from the direction of "up" in its frame.
        self._weight = -mass * GRAVITY * wrench_transform(Pose(centre, np.eye(3)))[:, :3]
        self.bias: Array = np.zeros(6)
        """What the sensor reads with no load, in the tool's frame."""

    def tare(self, untouched: Sequence[Readings]) -> None:
        """Learn the bias from readings taken at rest, with the tool touching nothing."""
        loads = [self._load(readings, self._tool(readings)) for readings in untouched]
        self.bias = np.mean(loads, axis=0)

    def build(self, readings: Readings) -> RobotState:
        tool = self._tool(readings)
        force, moment = (self.bias - self._load(readings, tool)).reshape(2, 3).dot(tool.rotation.T)
        return RobotState(
            readings.time,
            readings.position,
            readings.velocity,
            readings.torque,
            readings.lift,
            readings.base,
            readings.base_velocity,
            readings.gripper,
            tool,
            force,
            moment,
            readings.scan,
        )

    def _tool(self, readings: Readings) -> Pose:
        return Pose.planar(readings.base) @ self._model.tool_pose(readings.position, readings.lift)

    def _load(self, readings: Readings, tool: Pose) -> Array:
        return self._sensor_to_tool.dot(readings.wrench) - self._weight.dot(tool.rotation[2])


def wrench_transform(frame: Pose) -> Array:
    """Carries a wrench from a frame to that frame's parent."""
    lever = np.column_stack([cross(frame.position, axis) for axis in frame.rotation.T])
    return np.block([[frame.rotation, np.zeros((3, 3))], [lever, frame.rotation]])
