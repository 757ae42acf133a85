"""What a backend hands over of its sensors."""

from dataclasses import dataclass

from skills.robot.geometry import Array
from skills.robot.state import Scan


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
    """Force and torque of the tool on the sensor, in the sensor's frame, with bias and tool weight.

    It is not read if the robot file says `wrench: joint_torques`.
    """
    scan: Scan | None = None
