"""Between ROS 2 messages and their plain values."""

import math
from array import array
from typing import Any

import numpy as np

from hw_backend.messages import (
    BaseCommand,
    Flag,
    JointCommand,
    JointSample,
    Message,
    OdometrySample,
    ScanSample,
    StampedBaseCommand,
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
    stamp = ros.header.stamp.sec + 1e-9 * ros.header.stamp.nanosec
    if kind is JointSample:
        return JointSample(stamp, ros.name, ros.position, ros.velocity, ros.effort)
    if kind is WrenchSample:
        force, torque = ros.wrench.force, ros.wrench.torque
        wrench = np.array([force.x, force.y, force.z, torque.x, torque.y, torque.z])
        return WrenchSample(stamp, ros.header.frame_id, wrench)
    if kind is OdometrySample:
        place, q = ros.pose.pose.position, ros.pose.pose.orientation
        heading = math.atan2(2 * (q.w * q.z + q.x * q.y), q.w**2 + q.x**2 - q.y**2 - q.z**2)
        return OdometrySample(stamp, np.array([place.x, place.y, heading]), _planar(ros.twist.twist))
    if kind is ScanSample:
        ranges = np.array(ros.ranges, float)
        return ScanSample(stamp, ros.angle_min, ros.angle_increment, ros.range_min, ros.range_max, ranges)
    return StampedBaseCommand(stamp, _planar(ros.twist))


def to_ros(message: Message, ros: Any) -> Any:
    """Fills an empty ROS message, and returns it."""
    if (stamp := getattr(message, "stamp", None)) is not None:
        ros.header.stamp.sec, ros.header.stamp.nanosec = divmod(round(stamp * 1e9), 10**9)
    match message:
        case JointCommand(values):
            ros.data = array("d", values.tolist())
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
        case OdometrySample(_, pose, twist):
            ros.header.frame_id = "odom"
            place, turn = ros.pose.pose.position, ros.pose.pose.orientation
            place.x, place.y, heading = pose.tolist()
            turn.z, turn.w = math.sin(heading / 2), math.cos(heading / 2)
            _set_planar(ros.twist.twist, twist)
        case ScanSample(_, first, step, shortest, longest, ranges):
            ros.angle_min, ros.angle_increment, ros.angle_max = first, step, first + step * (len(ranges) - 1)
            ros.range_min, ros.range_max, ros.ranges = shortest, longest, array("f", ranges.tolist())
    return ros


def _planar(twist: Any) -> Array:
    return np.array([twist.linear.x, twist.linear.y, twist.angular.z])


def _set_planar(twist: Any, values: Array) -> None:
    twist.linear.x, twist.linear.y, twist.angular.z = map(float, values)
