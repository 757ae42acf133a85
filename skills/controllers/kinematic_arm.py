"""A model of the arm under the whole-body controller, on which a motion is tried before it is made.

The map of the workspace knows neither which way the arm is bent now, nor how fast its joints turn.
"""

from collections.abc import Callable, Generator
from dataclasses import replace

import numpy as np

from skills.controllers.dampers import Obstacles
from skills.controllers.force_limit import ForceLimit
from skills.controllers.whole_body import WholeBody
from skills.robot.command import Command
from skills.robot.geometry import Array, Pose, norm
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

PERIOD = 0.06  # s
_STEPS_A_TURN = 2


class KinematicArm:
    """It feels no force, and is always at its equilibrium."""

    def __init__(self, model: RobotModel, state: RobotState, obstacles: Callable[[], Obstacles]) -> None:
        self._model, self._steps = model, 0
        self.state = replace(state, force=np.zeros(3), gripper=0.0)
        resting, limit = Command.resting(model, self.state), ForceLimit(model, np.inf)
        self._controller = WholeBody(model, self.state, resting, PERIOD, limit, obstacles)
        self._controller.carriers_help = False

    def step(self, base: Array, tool: Pose) -> Generator[None, None, float]:
        """One `PERIOD` with the base at a pose. Returns by how much the tool misses its own (m).

        It yields now and then, to be spread over control cycles.
        """
        state = replace(self.state, base=base, base_velocity=(base - self.state.base) / PERIOD)
        self._controller.point = tool
        position = self._controller.update(state).position
        reached = self._model.tool_pose(position, state.lift).in_world(base)
        self.state = replace(state, time=state.time + PERIOD, position=position, tool=reached)
        self._steps += 1
        if self._steps % _STEPS_A_TURN == 0:
            yield
        return norm(self._model.pose_error(position, tool.in_base(base), state.lift)[1])
