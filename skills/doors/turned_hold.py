"""Keeping a handle turned while its leaf is moved."""

import math

import numpy as np

from skills.belief.latch import IN_THE_FINGERS, Turn
from skills.controllers.joint_springs import JointSprings
from skills.controllers.wrench_servo import WrenchServo
from skills.doors.handle_drive import tilt_rate, wrench_error
from skills.robot.geometry import UP, Array, Pose, cross, yaw_rotation
from skills.task import Task

_NEAR_THE_JAMB, _LEAN = math.radians(80), math.radians(16)  # of a lever's turn, and of the tool
_WARY_FRACTION = 0.65


class TurnedHold:
    """A lever that turns far takes the tool to the leaf's edge, so in a push it leans from the jamb."""

    def __init__(self, task: Task, turn: Turn, is_push: bool) -> None:
        self._task, self._holding, self._square = (
            task,
            turn.holding,
            task.belief.latch.rest or task.state.tool,
        )
        self.pace = 1.0
        """The fraction of the usual speed that is safe."""
        is_far_round = abs(turn.angle) > _NEAR_THE_JAMB and abs(turn.arm) > IN_THE_FINGERS
        if is_push and is_far_round and task.belief.looks_pushed:
            forward, along, _ = self._square.rotation.T
            # The wrist goes to the side to which the lever points at rest, which is the hinge's.
            lean = yaw_rotation(math.copysign(_LEAN, cross(turn.arm.real * along, forward).dot(UP)))
            self._square, self.pace = (
                Pose(self._square.position, lean.dot(self._square.rotation)),
                _WARY_FRACTION,
            )

    def move(self, arm: JointSprings, velocity: Array) -> None:
        """Move along the spindle, and keep up the wrench that holds the handle turned."""
        task = self._task
        error = wrench_error(task, self._holding, self._square)
        error[0] = 0
        servo = WrenchServo(task.model, task.state, task.command.position)
        servo.move(
            arm, error, np.array((*velocity.dot(task.state.tool.rotation), 0, *tilt_rate(task, servo, error)))
        )
