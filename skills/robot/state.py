"""What the robot senses. Everything is in the odometry frame, with z up from the floor."""

from dataclasses import dataclass

from skills.robot.geometry import Array, Pose


@dataclass(frozen=True, slots=True, eq=False)
class Scan:
    """One sweep of the planar range scanner."""

    time: float
    points: Array
    """Where the beams hit something, (n, 2), in metres."""


@dataclass(frozen=True, slots=True, eq=False)
class RobotState:
    time: float
    """When this was measured, on the robot's clock (s)."""
    position: Array
    """Arm joints (rad)."""
    velocity: Array
    torque: Array
    """What the arm's joints exert, gravity included (Nm)."""
    lift: float
    """The lift joint's position (m); zero on a robot without one."""
    base: Array
    """x, y (m) and heading (rad)."""
    base_velocity: Array
    """Rates of x, y and heading."""
    gripper: float
    """The gap between the fingers (m); zero for a hook."""
    tool: Pose
    """The tool point. x points at the surface, y along a held bar, z the way a hook points."""
    force: Array
    """Of the tool on the world, without the sensor's bias and the tool's weight (N)."""
    moment: Array
    """Of the tool on the world, about the tool point (Nm)."""
    scan: Scan | None = None
    """The latest sweep, if the robot has a scanner."""
