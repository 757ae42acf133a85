"""What travels on the topics, as plain values. A stamp is in seconds on the ROS clock."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from skills.robot.geometry import Array


@dataclass(frozen=True, slots=True, eq=False)
class JointSample:
    """Any of the three sequences may be short or empty, or hold NaN for a value that is not known."""

    stamp: float
    names: Sequence[str]
    position: Sequence[float]
    velocity: Sequence[float] = ()
    effort: Sequence[float] = ()


@dataclass(frozen=True, slots=True, eq=False)
class WrenchSample:
    stamp: float
    frame: str
    wrench: Array


@dataclass(frozen=True, slots=True, eq=False)
class OdometrySample:
    stamp: float
    pose: Array
    """x, y and heading."""
    twist: Array
    """Forward, left and turning, in the base's own frame."""


@dataclass(frozen=True, slots=True, eq=False)
class ScanSample:
    stamp: float
    first_angle: float
    angle_step: float
    shortest: float
    longest: float
    ranges: Array


@dataclass(frozen=True, slots=True)
class Flag:
    value: bool


@dataclass(frozen=True, slots=True, eq=False)
class JointCommand:
    values: Array


@dataclass(frozen=True, slots=True, eq=False)
class BaseCommand:
    twist: Array


@dataclass(frozen=True, slots=True, eq=False)
class StampedBaseCommand:
    stamp: float
    twist: Array


Message: TypeAlias = (
    JointSample
    | WrenchSample
    | OdometrySample
    | ScanSample
    | Flag
    | JointCommand
    | BaseCommand
    | StampedBaseCommand
)

ROS_TYPES: dict[type, str] = {
    JointSample: "sensor_msgs/msg/JointState",
    WrenchSample: "geometry_msgs/msg/WrenchStamped",
    OdometrySample: "nav_msgs/msg/Odometry",
    ScanSample: "sensor_msgs/msg/LaserScan",
    Flag: "std_msgs/msg/Bool",
    JointCommand: "std_msgs/msg/Float64MultiArray",
    BaseCommand: "geometry_msgs/msg/Twist",
    StampedBaseCommand: "geometry_msgs/msg/TwistStamped",
}
