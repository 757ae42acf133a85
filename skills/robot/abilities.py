"""What a robot can do at best, from its joints, limits and outline alone. No controller is assumed."""

import math
from collections.abc import Iterator

import numpy as np
import pinocchio as pin

from skills.robot.geometry import UP, Array, cross, norm, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.outline import narrowest_width

_STRIDE, _ITERATIONS = 0.025, 12  # m, and steps of inverse kinematics for each
_WITHIN = 0.005  # m, or rad
_LEAST_REACH = 0.25  # m from the base's rim to the tool point, in which fingers and handle have room
_NEGLIGIBLE = 0.05  # of a motion, that the joints cannot make


def missing_motions(model: RobotModel) -> list[str]:
    """Which of `pull`, `sideways`, `up`, `yaw` and `roll` the whole body cannot give the tool."""
    tool, drive = model.tool_pose(model.ready), model.description.base.drive
    ahead, left, _ = yaw_rotation(model.facing).T
    columns = [*(model.jacobian(model.ready) * model.joint_scale).T]
    columns += [np.r_[UP, 0, 0, 0]] * bool(model.description.lift)
    if drive != "fixed":  # A differential base goes sideways too, by manoeuvring.
        columns += [np.r_[ahead, 0, 0, 0], np.r_[left, 0, 0, 0], np.r_[cross(UP, tool.position), UP]]
    whole, still = np.column_stack(columns), np.zeros(3)
    wanted = {
        "pull": np.r_[ahead, still],
        "sideways": np.r_[left, still],
        "up": np.r_[UP, still],
        "yaw": np.r_[still, UP],
        "roll": np.r_[still, ahead],
    }
    projection = whole @ np.linalg.pinv(whole, rcond=1e-3)
    return [name for name, twist in wanted.items() if norm(twist - projection @ twist) > _NEGLIGIBLE]


def handle_heights(model: RobotModel) -> tuple[float, float]:
    """The lowest and the highest at which the tool can be held level, beyond the base (m)."""
    lowest, highest = (
        [model.tool_pose(posture).position[2] for posture in _postures_along(model, way)][-1]
        for way in (-UP, UP)
    )
    return max(0.0, float(lowest) + model.lift_range[0]), float(highest) + model.lift_range[1]


def strongest_pull(model: RobotModel) -> float:
    """Straight back, with the arm stretched as suits it best, and its weight carried (N)."""
    ahead = yaw_rotation(model.facing)[:, 0]

    def pull(posture: Array) -> float:
        levers = -ahead.dot(model.jacobian(posture)[:3])
        weight = model.gravity(posture) * (not model.description.arm.counterbalanced)
        return float(((model.max_torque - np.sign(levers) * weight) / np.maximum(abs(levers), 1e-6)).min())

    return max(map(pull, _postures_along(model, ahead)))


def strongest_twist(model: RobotModel) -> float:
    """About the tool's own axis, as on a lever or a knob (Nm)."""
    levers = yaw_rotation(model.facing)[:, 0].dot(model.jacobian(model.ready)[3:])
    return float((model.max_torque / np.maximum(abs(levers), 1e-6)).min())


def passing_width(model: RobotModel) -> float:
    """Of the base as it drives through a gap (m). A differential one must go forwards or backwards."""
    if model.description.base.drive == "holonomic":
        return narrowest_width(model.outline)
    return float(np.ptp(model.outline[:, 1]))


def blind_angle(model: RobotModel) -> float:
    """How much of the horizon no scanner sees (rad)."""
    bearings = np.arange(360) + 0.5
    seen = np.zeros(len(bearings), bool)
    for scanner in model.description.scanners:
        seen |= np.abs((bearings - scanner.yaw_deg + 180) % 360 - 180) <= scanner.fov_deg / 2
    return math.tau * float(np.mean(~seen))


def _postures_along(model: RobotModel, way: Array) -> Iterator[Array]:
    """From the ready posture, with the tool kept level and moved one way as far as it goes."""
    ahead, start = yaw_rotation(model.facing)[:, 0], model.tool_pose(model.ready)
    nearest = min(model.outline.dot(ahead[:2]).max() + _LEAST_REACH, start.position.dot(ahead))
    posture, distance = model.ready, 0.0
    while True:
        yield posture
        distance += _STRIDE
        for _ in range(_ITERATIONS):
            tool, jacobian = model.tool_pose(posture), model.jacobian(posture)
            turn = pin.log3(start.rotation.dot(tool.rotation.T))
            errors = [distance - way.dot(tool.position - start.position), *turn]
            rows = [way.dot(jacobian[:3]), *jacobian[3:]]
            if (short := nearest - tool.position.dot(ahead)) > 0:
                errors, rows = [*errors, short], [*rows, ahead.dot(jacobian[:3])]
            if norm(np.array(errors)) < _WITHIN:
                break
            posture = _step_within_limits(model, posture, np.array(rows), np.array(errors))
        else:
            return


def _step_within_limits(model: RobotModel, posture: Array, rows: Array, errors: Array) -> Array:
    step = np.linalg.lstsq(rows, errors, rcond=1e-2)[0]
    is_free = (model.lower <= posture + step) & (posture + step <= model.upper)
    step = np.linalg.lstsq(rows * is_free, errors, rcond=1e-2)[0]
    return np.clip(posture + step, model.lower, model.upper)
