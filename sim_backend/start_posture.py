"""The posture in which a simulated robot starts."""

import numpy as np

from sim_backend.spec import Start
from skills.errors import InputError, Problem
from skills.robot import urdf
from skills.robot.geometry import Array
from skills.robot.model import RobotModel

_ROUNDING = 1e-3  # rad or m


def start_posture(model: RobotModel, start: Start) -> tuple[Array, float]:
    """The arm's joints and the lift. Raises `InputError` for what is beyond their limits."""
    lowest, highest = model.lift_range
    lift = (lowest + highest) / 2 if start.lift is None else start.lift
    if not lowest <= lift <= highest:
        remedy = f"Give {lowest:g} to {highest:g} m." if model.description.lift else "This robot has no lift."
        raise InputError(Problem(f"'robot.start.lift' is {lift:g}, beyond the lift's range", remedy))
    if start.posture_deg is None:
        return model.stowed, lift
    names, joints = model.description.arm.joints, urdf.named(model.urdf, "joint")
    if len(start.posture_deg) != len(names):
        cause = f"'robot.start.posture_deg' has {len(start.posture_deg)} values for {len(names)} joints"
        raise InputError(Problem(cause, f"Give one for each of {', '.join(names)}."))
    units = np.where(model.prismatic, 1.0, np.pi / 180)
    for name, given, unit in zip(names, start.posture_deg, units, strict=True):
        lower, upper = urdf.range_of(joints[name])
        if not lower - _ROUNDING <= given * unit <= upper + _ROUNDING:
            cause = f"'robot.start.posture_deg' has {given:g} for '{name}', beyond its limits"
            raise InputError(Problem(cause, f"Give {lower / unit:.4g} to {upper / unit:.4g}."))
    return model.from_degrees(start.posture_deg), lift
