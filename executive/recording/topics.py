"""The recording format, version 1: its topics, and the shape of their messages."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from executive.recording.cdr import Layout, encode_string
from executive.recording.plain import plain_value
from skills.backports import StrEnum
from skills.robot.geometry import Array

FORMAT_VERSION = 1
PATH_POSES = 25

_ODOM = {"frame_id": "odom"}
_FLOAT32 = 7  # PointField's code
_POINT_SIZE = 12  # bytes


class Topic(StrEnum):
    RUN = "/run"
    RESULT = "/run/result"
    LIFECYCLE = "/run/lifecycle"
    STEPS = "/run/steps"
    TRANSITIONS = "/tree/transitions"
    BLACKBOARD = "/tree/blackboard"
    STOP_CONDITIONS = "/stop_conditions"
    WRENCH = "/tool/wrench"
    TOOL = "/tool/pose"
    JOINTS = "/joint_states"
    ODOMETRY = "/odom"
    SCAN = "/scan/points"
    COLOUR = "/camera/colour/compressed"
    DEPTH = "/camera/depth/compressed"
    VIEW = "/camera/view"
    JOINT_COMMAND = "/command/joints"
    GAINS = "/command/gains"
    BASE_COMMAND = "/command/base"
    ESTIMATE = "/estimate"
    PATH = "/plan/path"
    MARGINS = "/plan/margins"
    TRUTH = "/truth/mechanism"
    TRUE_JOINTS = "/truth/joint_states"
    OBJECTS = "/truth/objects"
    DESCRIPTION = "/robot_description"
    FRAMES = "/tf"
    FIXED_FRAMES = "/tf_static"

    @property
    def is_latched(self) -> bool:
        """It is sent once, and a viewer that joins a replay later must still get it."""
        return self in (Topic.RUN, Topic.DESCRIPTION, Topic.FIXED_FRAMES)

    @property
    def message_type(self) -> str:
        """A `std_msgs/String` holds JSON, but for the description, which is URDF."""
        return _TYPES.get(self, "std_msgs/String")


_TYPES = {
    Topic.FRAMES: "tf2_msgs/TFMessage",
    Topic.FIXED_FRAMES: "tf2_msgs/TFMessage",
    Topic.WRENCH: "geometry_msgs/WrenchStamped",
    Topic.TOOL: "geometry_msgs/PoseStamped",
    Topic.JOINTS: "sensor_msgs/JointState",
    Topic.ODOMETRY: "nav_msgs/Odometry",
    Topic.SCAN: "sensor_msgs/PointCloud2",
    Topic.COLOUR: "sensor_msgs/CompressedImage",
    Topic.DEPTH: "sensor_msgs/CompressedImage",
    Topic.JOINT_COMMAND: "sensor_msgs/JointState",
    Topic.GAINS: "sensor_msgs/JointState",
    Topic.BASE_COMMAND: "geometry_msgs/TwistStamped",
    Topic.ESTIMATE: "unlatch_msgs/Estimate",
    Topic.PATH: "nav_msgs/Path",
    Topic.TRUTH: "unlatch_msgs/Truth",
    Topic.TRUE_JOINTS: "sensor_msgs/JointState",
}


class Message(NamedTuple):
    topic: Topic
    nanoseconds: int
    """On the robot's clock."""
    data: bytes


def layouts(
    arm_joints: Sequence[str],
    true_joints: Sequence[str],
    urdf_joints: Sequence[str] = (),
    root: str = "base_link",
) -> dict[Topic, Layout]:
    """Of the topics whose messages all have one shape. Version 0.1 gave no `urdf_joints` and no `root`."""
    targets, arm = [*arm_joints, "lift", "gripper"], len(arm_joints)

    def joints(names: Sequence[str]) -> dict[str, Any]:
        return {"name": names, "position": len(names), "velocity": len(names), "effort": len(names)}

    fixed: Mapping[Topic, Mapping[str, Any]] = {
        Topic.WRENCH: {"header": _ODOM},
        Topic.TOOL: {"header": _ODOM},
        Topic.JOINTS: joints(urdf_joints or targets),
        Topic.ODOMETRY: {"header": _ODOM, "child_frame_id": root},
        Topic.JOINT_COMMAND: joints(targets),
        Topic.GAINS: {"name": arm_joints, "position": arm, "velocity": arm},
        Topic.BASE_COMMAND: {"header": {"frame_id": root}},
        Topic.ESTIMATE: {"header": _ODOM},
        Topic.PATH: {"header": _ODOM, "poses": [{"header": _ODOM}] * PATH_POSES},
        Topic.TRUTH: {},
        Topic.TRUE_JOINTS: {"name": true_joints, "position": len(true_joints)},
    }
    return {topic: Layout(topic.message_type, **values) for topic, values in fixed.items()}


def document(topic: Topic, nanoseconds: int, content: Any) -> Message:
    """JSON in a `std_msgs/String`."""
    text = json.dumps(content, separators=(",", ":"), default=plain_value)
    return Message(topic, nanoseconds, encode_string(text))


def encode_scan(nanoseconds: int, points: Array, height: float) -> bytes:
    data = np.column_stack((points, np.full(len(points), height))).astype("<f4").tobytes()
    return _cloud(data).encode(nanoseconds)


def decode_scan(message: bytes) -> Array:
    """The points, (n, 2). Only `is_dense`, one byte, comes after them."""
    return np.frombuffer(message[_EMPTY_CLOUD - 1 : -1], "<f4").reshape(-1, 3)[:, :2].astype(float)


def _cloud(data: bytes) -> Layout:
    return Layout(
        Topic.SCAN.message_type,
        header=_ODOM,
        height=1,
        width=len(data) // _POINT_SIZE,
        fields=[
            {"name": name, "offset": 4 * at, "datatype": _FLOAT32, "count": 1}
            for at, name in enumerate("xyz")
        ],
        point_step=_POINT_SIZE,
        row_step=len(data),
        data=data,
        is_dense=True,
    )


_EMPTY_CLOUD = len(_cloud(b""))
