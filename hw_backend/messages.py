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
    frame: str = "odom"
    child_frame: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class ScanSample:
    stamp: float
    first_angle: float
    angle_step: float
    shortest: float
    longest: float
    ranges: Array
    frame: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class ImageSample:
    stamp: float
    encoding: str
    width: int
    height: int
    step: int
    """Bytes in a row."""
    data: bytes | memoryview
    is_big_endian: bool = False


@dataclass(frozen=True, slots=True)
class CameraSample:
    stamp: float
    width: int
    height: int
    fx: float
    fy: float
    cx: float
    cy: float


@dataclass(frozen=True, slots=True)
class ClockSample:
    time: float


@dataclass(frozen=True, slots=True)
class Flag:
    value: bool
    source: str = ""
    """Tells one publisher from another."""


@dataclass(frozen=True, slots=True, eq=False)
class JointCommand:
    values: Array


@dataclass(frozen=True, slots=True, eq=False)
class Trajectory:
    """It begins on arrival."""

    names: Sequence[str]
    times: Sequence[float]
    positions: Array
    """A row for each time."""


class TrajectoryGoal(Trajectory):
    __slots__ = ()


@dataclass(frozen=True, slots=True)
class GripperGoal:
    name: str
    position: float
    max_effort: float


class ParallelGripperGoal(GripperGoal):
    __slots__ = ()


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
    | ImageSample
    | CameraSample
    | ClockSample
    | Flag
    | JointCommand
    | Trajectory
    | GripperGoal
    | BaseCommand
    | StampedBaseCommand
)

ROS_TYPES: dict[type, str] = {
    JointSample: "sensor_msgs/msg/JointState",
    WrenchSample: "geometry_msgs/msg/WrenchStamped",
    OdometrySample: "nav_msgs/msg/Odometry",
    ScanSample: "sensor_msgs/msg/LaserScan",
    ImageSample: "sensor_msgs/msg/Image",
    CameraSample: "sensor_msgs/msg/CameraInfo",
    ClockSample: "rosgraph_msgs/msg/Clock",
    Flag: "std_msgs/msg/Bool",
    JointCommand: "std_msgs/msg/Float64MultiArray",
    Trajectory: "trajectory_msgs/msg/JointTrajectory",
    TrajectoryGoal: "control_msgs/action/FollowJointTrajectory",
    GripperGoal: "control_msgs/action/GripperCommand",
    ParallelGripperGoal: "control_msgs/action/ParallelGripperCommand",
    BaseCommand: "geometry_msgs/msg/Twist",
    StampedBaseCommand: "geometry_msgs/msg/TwistStamped",
}
GOALS = (TrajectoryGoal, GripperGoal, ParallelGripperGoal)
"""These go to an action server."""
PICTURES = (ImageSample, CameraSample)
"""These are taken only when they are wanted."""
