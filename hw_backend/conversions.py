"""Between ROS 2 messages and their plain values."""

import math
from array import array
from typing import Any

import numpy as np

from hw_backend.messages import (
    BaseCommand,
    CameraSample,
    ClockSample,
    Flag,
    GripperGoal,
    ImageSample,
    JointCommand,
    JointSample,
    Message,
    OdometrySample,
    ParallelGripperGoal,
    ScanSample,
    StampedBaseCommand,
    Trajectory,
    TrajectoryGoal,
    WrenchSample,
)
from skills.robot.geometry import Array


def from_ros(kind: type, ros: Any) -> Message:
    if kind is JointCommand:
        return JointCommand(np.array(ros.data))
    if kind is Flag:
        return Flag(ros.data)
    if kind is BaseCommand:
        return BaseCommand(_planar(ros))
    if kind is ClockSample:
        return ClockSample(_seconds(ros.clock))
    if kind is Trajectory or kind is TrajectoryGoal:
        path = ros if kind is Trajectory else ros.trajectory
        times = [_seconds(point.time_from_start) for point in path.points]
        return kind(path.joint_names, times, np.array([point.positions for point in path.points]))
    if kind is GripperGoal:
        return GripperGoal("", ros.command.position, ros.command.max_effort)
    if kind is ParallelGripperGoal:
        command = ros.command
        return ParallelGripperGoal(command.name[0], command.position[0], next(iter(command.effort), 0.0))
    return _from_stamped(kind, ros, _seconds(ros.header.stamp))


def _from_stamped(kind: type, ros: Any, stamp: float) -> Message:
    if kind is JointSample:
        return JointSample(stamp, ros.name, ros.position, ros.velocity, ros.effort)
    if kind is WrenchSample:
        force, torque = ros.wrench.force, ros.wrench.torque
        wrench = np.array([force.x, force.y, force.z, torque.x, torque.y, torque.z])
        return WrenchSample(stamp, ros.header.frame_id, wrench)
    if kind is OdometrySample:
        place, q = ros.pose.pose.position, ros.pose.pose.orientation
        heading = math.atan2(2 * (q.w * q.z + q.x * q.y), q.w**2 + q.x**2 - q.y**2 - q.z**2)
        pose = np.array([place.x, place.y, heading])
        return OdometrySample(stamp, pose, _planar(ros.twist.twist), ros.header.frame_id, ros.child_frame_id)
    if kind is ScanSample:
        ranges = np.array(ros.ranges, float)
        fan = ros.angle_min, ros.angle_increment, ros.range_min, ros.range_max
        return ScanSample(stamp, *fan, ranges, ros.header.frame_id)
    if kind is ImageSample:
        shape = ros.width, ros.height, ros.step
        return ImageSample(stamp, ros.encoding, *shape, memoryview(ros.data), bool(ros.is_bigendian))
    if kind is CameraSample:
        fx, _, cx, _, fy, cy = map(float, ros.k[:6])
        return CameraSample(stamp, ros.width, ros.height, fx, fy, cx, cy)
    return StampedBaseCommand(stamp, _planar(ros.twist))


def to_ros(message: Message, ros: Any) -> Any:
    """Fills an empty ROS message, and returns it."""
    if (stamp := getattr(message, "stamp", None)) is not None:
        _set_seconds(ros.header.stamp, stamp)
    match message:
        case JointCommand(values):
            ros.data = array("d", values.tolist())
        case Trajectory():
            _set_trajectory(ros.trajectory if isinstance(message, TrajectoryGoal) else ros, message)
        case ParallelGripperGoal(name, position, effort):
            ros.command.name, ros.command.position, ros.command.effort = [name], [position], [effort]
        case GripperGoal(_, position, effort):
            ros.command.position, ros.command.max_effort = position, effort
        case ClockSample(time):
            _set_seconds(ros.clock, time)
        case ImageSample(_, encoding, width, height, step, data, is_big_endian):
            ros.encoding, ros.width, ros.height, ros.step = encoding, width, height, step
            ros.data, ros.is_bigendian = array("B", bytes(data)), int(is_big_endian)
        case CameraSample(_, width, height, fx, fy, cx, cy):
            ros.width, ros.height, ros.k = width, height, [fx, 0.0, cx, 0.0, fy, cy, 0.0, 0.0, 1.0]
        case Flag(value):
            ros.data = value
        case BaseCommand(twist):
            _set_planar(ros, twist)
        case StampedBaseCommand(_, twist):
            _set_planar(ros.twist, twist)
        case JointSample(_, names, position, velocity, effort):
            ros.name = list(names)
            ros.position, ros.velocity, ros.effort = (
                array("d", each) for each in (position, velocity, effort)
            )
        case WrenchSample(_, frame, wrench):
            ros.header.frame_id, force, torque = frame, ros.wrench.force, ros.wrench.torque
            force.x, force.y, force.z, torque.x, torque.y, torque.z = wrench.tolist()
        case OdometrySample(_, pose, twist, frame, child_frame):
            ros.header.frame_id, ros.child_frame_id = frame, child_frame
            place, turn = ros.pose.pose.position, ros.pose.pose.orientation
            place.x, place.y, heading = pose.tolist()
            turn.z, turn.w = math.sin(heading / 2), math.cos(heading / 2)
            _set_planar(ros.twist.twist, twist)
        case ScanSample(_, first, step, shortest, longest, ranges, frame):
            ros.header.frame_id = frame
            ros.angle_min, ros.angle_increment, ros.angle_max = first, step, first + step * (len(ranges) - 1)
            ros.range_min, ros.range_max, ros.ranges = shortest, longest, array("f", ranges.tolist())
    return ros


def _set_trajectory(ros: Any, trajectory: Trajectory) -> None:
    """With no stamp it begins at once. With no velocities it is followed in straight lines."""
    from trajectory_msgs.msg import JointTrajectoryPoint

    ros.joint_names = list(trajectory.names)
    for time, positions in zip(trajectory.times, trajectory.positions.tolist(), strict=True):
        ros.points.append(point := JointTrajectoryPoint(positions=array("d", positions)))
        _set_seconds(point.time_from_start, time)


def _seconds(time: Any) -> float:
    return time.sec + 1e-9 * time.nanosec


def _set_seconds(time: Any, seconds: float) -> None:
    time.sec, time.nanosec = divmod(round(seconds * 1e9), 10**9)


def _planar(twist: Any) -> Array:
    return np.array([twist.linear.x, twist.linear.y, twist.angular.z])


def _set_planar(twist: Any, values: Array) -> None:
    twist.linear.x, twist.linear.y, twist.angular.z = map(float, values)
