"""A real robot's parts, from its own model: a base, and a rod from each joint to the next."""

from itertools import product

import numpy as np

from sim_backend.parts import Joint, Part
from skills.robot.geometry import UP, Array, norm, unit
from skills.robot.model import RobotModel

BASE_JOINTS = ("odom/x", "odom/y", "odom/heading")

_BASE_HEIGHT, _ROD_RADIUS = 0.25, 0.022  # m
_BALL = _ROD_RADIUS * np.array(
    [unit(np.array(way)) for way in product((-1.0, 0.0, 1.0), repeat=3) if any(way)]
)


def stick_figure(model: RobotModel) -> list[Part]:
    """Its joints are `BASE_JOINTS`, the lift and the arm's."""
    origin, rest = np.zeros(3), model.ready
    points = [*model.joint_origins(rest), model.tool_pose(rest).position]
    bearings = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    rim = model.description.base.footprint * np.column_stack((np.cos(bearings), np.sin(bearings)))
    base = np.array([(x, y, z) for x, y in rim for z in (0, _BASE_HEIGHT)])
    mast = _rod(points[0] * (1, 1, 0), points[0] + model.lift_range[1] * UP)

    x, y, heading = BASE_JOINTS
    parts = [
        Part("robot", None, Joint(x, False, np.eye(3)[0], origin, 0.0), ()),
        Part("robot", 0, Joint(y, False, np.eye(3)[1], origin, 0.0), ()),
        Part("robot", 1, Joint(heading, True, UP, origin, 0.0), (base, mast)),
        Part("robot", 2, Joint("lift", False, UP, origin, 0.0), ()),
    ]
    for index, (name, twist) in enumerate(
        zip(model.description.arm.joints, model.jacobian(rest).T, strict=True)
    ):
        revolute = norm(twist[3:]) > 0.5
        joint = Joint(name, revolute, twist[3:] if revolute else twist[:3], points[index], float(rest[index]))
        rod = _rod(points[index], points[index + 1])
        parts.append(Part("tool" if index == len(rest) - 1 else "robot", len(parts) - 1, joint, (rod,)))
    return parts


def _rod(start: Array, end: Array) -> Array:
    return np.vstack((start + _BALL, end + _BALL))
