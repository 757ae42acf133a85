"""From raw sensor readings to a RobotState. Both backends share this."""

from collections.abc import Sequence

import numpy as np

from skills.robot.geometry import GRAVITY, Array, Pose, cross, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.readings import Readings
from skills.robot.state import RobotState
from skills.robot.wrench_estimator import WrenchEstimator

__all__ = ["Readings", "StateBuilder", "wrench_transform"]


class StateBuilder:
    """Adds the tool's pose to readings, and takes bias and tool weight out of the wrench.

    Without a wrist sensor it estimates the wrench, and must then be given each reading in turn.
    """

    def __init__(self, model: RobotModel) -> None:
        self._model = model
        sensor = model.sensor_in_tool()
        mass, centre = model.payload()
        self._sensor_to_tool = wrench_transform(sensor)
        # The tool's weight as a wrench on the tool point, from the direction of "up" in its frame.
        self._weight = -mass * GRAVITY * wrench_transform(Pose(centre, np.eye(3)))[:, :3]
        self.bias: Array = np.zeros(6)
        """What the sensor reads with no load, in the tool's frame."""
        self._noise = (0.0, 0.0)
        self._estimator = WrenchEstimator(model) if model.description.wrench == "joint_torques" else None

    def tare(self, untouched: Sequence[Readings]) -> None:
        """Learn bias and noise from readings taken at rest, with the tool touching nothing."""
        if self._estimator:
            self._estimator.tare(untouched)
            return
        loads = [self._load(readings, self._tool(readings)) for readings in untouched]
        self.bias = np.mean(loads, axis=0)
        force, moment = np.sqrt(
            np.var(loads, axis=0, ddof=len(loads) > 1).reshape(2, 3).mean(axis=1)
        ).tolist()
        self._noise = force, moment

    def build(self, readings: Readings) -> RobotState:
        tool = self._tool(readings)
        if self._estimator:
            estimate = self._estimator.update(readings)
            wrench = estimate.wrench.reshape(2, 3).dot(yaw_rotation(readings.base[2]).T)
            noise = estimate.noise.tolist()
            force_noise, moment_noise = max(noise[:3]), max(noise[3:])
        else:
            wrench = (self.bias - self._load(readings, tool)).reshape(2, 3).dot(tool.rotation.T)
            force_noise, moment_noise = self._noise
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
            wrench[0],
            wrench[1],
            readings.scan,
            force_noise,
            moment_noise,
        )

    def _tool(self, readings: Readings) -> Pose:
        return self._model.tool_pose(readings.position, readings.lift).in_world(readings.base)

    def _load(self, readings: Readings, tool: Pose) -> Array:
        return self._sensor_to_tool.dot(readings.wrench) - self._weight.dot(tool.rotation[2])


def wrench_transform(frame: Pose) -> Array:
    """Carries a wrench from a frame to that frame's parent."""
    lever = np.column_stack([cross(frame.position, axis) for axis in frame.rotation.T])
    return np.block([[frame.rotation, np.zeros((3, 3))], [lever, frame.rotation]])
