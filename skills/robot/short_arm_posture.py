"""A ready posture for an arm of too few joints to place its tool freely. Base and lift do the rest."""

import math

import numpy as np
import pinocchio as pin

from skills.robot.geometry import Array, capped, cross, norm
from skills.robot.kinematics import Kinematics

_SEEDS, _STEPS, _LONGEST_STEP, _LEVEL_WITHIN = 200, 25, 0.5, 1e-4  # rad
_LEAST_REACH, _AMPLE_REACH = 0.15, 0.45  # m from the base's rim to the tool point
_HANDLE_HEIGHTS = 0.6, 1.1  # m, between which most handles are
_AMPLE_ROOM, _AMPLE_LEVER = 0.6, 0.12  # rad to the nearest joint limit; m


def find_short_arm_posture(arm: Kinematics, rim: float, lift_range: tuple[float, float]) -> Array | None:
    """The tool is level and points along x, wherever that puts it. `rim` is how far the base reaches."""
    middle, span = (arm.lower + arm.upper) / 2, np.minimum(arm.upper - arm.lower, math.tau)
    seeds = middle + span * np.random.default_rng(0).uniform(-0.45, 0.45, (_SEEDS, len(middle)))
    level = [posture for seed in seeds if (posture := _levelled(arm, seed)) is not None]

    def merit(posture: Array) -> float:
        """Reach beyond the base, room at the joints' limits, and the heights that the lift adds."""
        x, y, z = arm.tool_pose(posture).position.tolist()
        room = (np.minimum(posture - arm.lower, arm.upper - posture) / arm.joint_scale).min()
        unreached = max(0.0, z + lift_range[0] - _HANDLE_HEIGHTS[0]) + max(
            0.0, _HANDLE_HEIGHTS[1] - z - lift_range[1]
        )
        off_centre = norm((posture - middle) / span) + abs(y)
        # The base gives way too slowly for a contact, so the springs must, in every direction.
        lever = np.linalg.svd(arm.jacobian(posture)[:3] * arm.joint_scale, compute_uv=False)[-1]
        ample = np.minimum(1, ((x - rim) / _AMPLE_REACH, room / _AMPLE_ROOM, lever / _AMPLE_LEVER))
        return float(ample.sum()) - unreached - 0.1 * off_centre

    clear = [posture for posture in level if arm.tool_pose(posture).position[0] > rim + _LEAST_REACH]
    return max(clear, key=merit, default=None)


def _levelled(arm: Kinematics, posture: Array) -> Array | None:
    for _ in range(_STEPS):
        rotation = arm.tool_pose(posture).rotation
        error = pin.log3(rotation.T) if arm.can_roll else cross(rotation[:, 0], np.array([1.0, 0, 0]))
        if norm(error) < _LEVEL_WITHIN and rotation[0, 0] > 0:
            return posture
        step = np.linalg.lstsq(arm.jacobian(posture)[3:], error, rcond=1e-2)[0]
        posture = np.clip(posture + capped(step, _LONGEST_STEP), arm.lower, arm.upper)
    return None
