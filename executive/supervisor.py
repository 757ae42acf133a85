"""Limits that hold whatever the tree does."""

import math

from skills.robot.command import Command
from skills.robot.geometry import norm
from skills.robot.interface import RobotFaultError
from skills.robot.state import RobotState

_OLDEST_STATE = 0.06  # s
# A stop condition answers too much force first, and gets this long to bring it down.
_OVERLOAD_TIME = 0.25  # s


class Supervisor:
    """Raises `RobotFaultError` for a state that cannot be trusted or a command that is not one."""

    def __init__(self, force_limit: float) -> None:
        self._force_limit = force_limit
        self._within_limit_at = 0.0

    def check_state(self, state: RobotState, now: float) -> None:
        if now - state.time > _OLDEST_STATE:
            raise RobotFaultError(
                "stale_state", f"The robot's state is {1000 * (now - state.time):.0f} ms old."
            )
        force = norm(state.force)
        if not math.isfinite(force + norm(state.moment) + norm(state.tool.position) + norm(state.velocity)):
            raise RobotFaultError("invalid_state", "A sensor reports something that is not a number.")
        if force <= self._force_limit:
            self._within_limit_at = now
        elif now - self._within_limit_at > _OVERLOAD_TIME:
            raise RobotFaultError(
                "overload", f"The force stays at {force:.0f} N, over the limit of {self._force_limit:g} N."
            )

    def check_command(self, command: Command) -> None:
        total = command.position.dot(command.stiffness) + command.velocity.dot(command.damping)
        if not math.isfinite(
            total + norm(command.torque) + norm(command.base_twist) + command.lift + command.gripper
        ):
            raise RobotFaultError("invalid_command", "A skill commanded something that is not a number.")
