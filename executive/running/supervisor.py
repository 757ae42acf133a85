"""Limits that hold whatever the tree does."""

import math

from skills.audit.force_glitches import GlitchFilter
from skills.audit.force_mismatch import ForceMismatch
from skills.robot.command import Command
from skills.robot.geometry import norm
from skills.robot.interface import RobotFaultError
from skills.robot.state import RobotState
from skills.task import Task

_OLDEST_STATE = 0.0601  # s
# A stop condition answers too much force first, and gets this long to bring it down.
_OVERLOAD_TIME = 0.25  # s
_SUSPECT_JUMP = 25.0  # N from one sample to the next, or half the force limit if that is less


class Supervisor:
    """Raises `RobotFaultError` for a state that cannot be trusted or a command that is not one."""

    def __init__(self, task: Task, force_mismatch: float | None = None) -> None:
        self._task, self._force_limit = task, task.goal.force_limit
        self._filter = GlitchFilter(min(_SUSPECT_JUMP, self._force_limit / 2), task.state)
        self._mismatch = ForceMismatch(task.model, force_mismatch) if force_mismatch else None
        self._within_limit_at = task.state.time
        self.doubtful_force = force_mismatch or math.inf
        """A force that the sensor reports can be cross-checked from here on (N)."""

    def screened(self, state: RobotState, now: float) -> RobotState:
        """The state to go by: fresh, finite, and without glitches of the force sensor."""
        if now - state.time > _OLDEST_STATE:
            message = f"The robot's state is {1000 * (now - state.time):.0f} ms old."
            raise RobotFaultError("stale_state", message)
        state = self._filter.filtered(state)
        if self._filter.glitches:
            self._task.figures["force_glitches"] = self._filter.glitches
        measured = (state.force, state.moment, state.tool.position, state.velocity, state.base_velocity)
        if not math.isfinite(sum(map(norm, measured)) + state.gripper + state.time):
            raise RobotFaultError("invalid_state", "A sensor reports something that is not a number.")
        return state

    def check_force(self, state: RobotState) -> None:
        force = norm(state.force)
        if force <= self._force_limit:
            self._within_limit_at = state.time
        elif state.time - self._within_limit_at > _OVERLOAD_TIME:
            message = f"The force stays at {force:.0f} N, over the limit of {self._force_limit:g} N."
            raise RobotFaultError("overload", message)
        self.cross_check(state)

    def cross_check(self, state: RobotState) -> None:
        is_braked = self._task.command.brakes is not None  # A brake takes torque that no motor knows of.
        stiffness = self._task.command.stiffness
        if self._mismatch and not is_braked and (mismatch := self._mismatch.lasting(state, stiffness)):
            message = (
                f"The force sensor and the joint torques disagree by {mismatch:.0f} N: "
                "the sensor's zero has shifted, or something presses on the wrist."
            )
            raise RobotFaultError("force_mismatch", message)

    def check_command(self, command: Command) -> None:
        try:
            total = command.position.dot(command.stiffness) + command.velocity.dot(command.damping)
            total += norm(command.torque) + norm(command.base_twist) + command.lift + command.gripper
            joints = {len(command.position), len(command.velocity), len(command.torque)}
            fits = joints == {len(self._task.state.position)} and len(command.base_twist) == 3
        except (AttributeError, TypeError, ValueError):
            fits = False
        if not fits:
            message = "A skill's command needs an array with a number for each joint, and three for the base."
            raise RobotFaultError("invalid_command", message)
        if not math.isfinite(total):
            raise RobotFaultError("invalid_command", "A skill commanded something that is not a number.")
