"""The joints' springs and dampers, from the arm's levers, inertia and strength."""

import numpy as np

from skills.robot.geometry import Array
from skills.robot.kinematics import Kinematics

# Each joint's spring is what would give the tool this stiffness if that joint were the only one.
_TOOL_STIFFNESS = 500.0  # N/m
_TOOL_ROTARY_STIFFNESS = 40.0  # Nm/rad
_LEAST_GIVE = 0.1  # rad that a spring yields before its motor saturates
_DAMPING_RATIO = 0.7
_SERVO_PERIOD = 0.002  # s, the longest that a backend may have
_STABLE_SHARE = 0.6  # of the damping at which a servo of that period would oscillate
_POSTURES = 50


def joint_gains(arm: Kinematics) -> tuple[Array, Array]:
    """Stiffness (Nm/rad) and damping (Nm s/rad), for the ready posture and stable in others."""
    levers = arm.jacobian(arm.ready)[:3]
    stiffness = _TOOL_STIFFNESS * (levers**2).sum(axis=0) + _TOOL_ROTARY_STIFFNESS * ~arm.prismatic
    stiffness = np.minimum(stiffness, arm.max_torque / (_LEAST_GIVE * arm.joint_scale))
    damping = 2 * _DAMPING_RATIO * np.sqrt(stiffness * arm.inertia(arm.ready).diagonal())

    # Where two axes line up, a joint turns only the links between them, and its damper overshoots.
    spread = np.random.default_rng(0).uniform(-1.5, 1.5, (_POSTURES, len(damping)))
    postures = np.clip(arm.ready + spread * arm.joint_scale, arm.lower, arm.upper)
    mobilities = np.linalg.inv([arm.inertia(posture) for posture in postures])
    for _ in range(100):
        root = np.sqrt(damping)
        rates, modes = np.linalg.eigh(mobilities * np.outer(root, root))
        worst = rates[:, -1].argmax()
        if rates[worst, -1] * _SERVO_PERIOD <= 2 * _STABLE_SHARE:
            break
        damping *= 1 - 0.3 * modes[worst, :, -1] ** 2
    return np.minimum(stiffness, damping / (5 * _SERVO_PERIOD)), damping
