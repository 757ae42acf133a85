"""A backend.

Run: unlatch run cabinet --tree knock_only.xml --plugin knock.py --plugin dry_run.py --backend dry
"""

from dataclasses import replace

import numpy as np

from unlatch import (
    Backend,
    Capability,
    Command,
    Handle,
    Pose,
    Robot,
    RobotModel,
    RobotState,
    Scenario,
    Station,
)


class IdealArm(Robot):
    """An arm in empty space that goes exactly where it is told. Its base stands still."""

    capabilities = frozenset({Capability.JOINT_SPRINGS})

    def __init__(self, model: RobotModel) -> None:
        self.model = model
        joints_still, still = np.zeros_like(model.ready), np.zeros(3)
        self._state = RobotState(
            time=0.0,
            position=model.ready,
            velocity=joints_still,
            torque=model.gravity(model.ready),
            lift=0.0,
            base=still,
            base_velocity=still,
            gripper=0.0,
            tool=model.tool_pose(model.ready),
            force=still,
            moment=still,
        )
        self._command = Command.resting(model, self._state)

    def now(self) -> float:
        return self._state.time

    def read(self) -> RobotState:
        return self._state

    def write(self, command: Command) -> None:
        self._command = command

    def wait(self, period: float) -> None:
        state, command = self._state, self._command
        self._state = replace(
            state,
            time=state.time + period,
            position=command.position,
            velocity=(command.position - state.position) / period,
            torque=self.model.gravity(command.position),
            lift=command.lift,
            gripper=command.gripper,
            tool=Pose.planar(state.base) @ self.model.tool_pose(command.position, command.lift),
        )

    def close(self) -> None:
        """A real robot would be stopped here."""


class DryRun(Backend):
    NAME = "dry"

    def connect(self, scenario: Scenario, model: RobotModel, gui: bool) -> Station:
        ahead = Handle("bar", np.array([1.0, 0, 0.9]), np.array([-1.0, 0, 0]), np.array([0, 0, 1.0]))
        return Station(IdealArm(model), ahead)
