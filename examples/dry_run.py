"""A backend.

Run: unlatch run cabinet --tree knock_only.xml --plugin knock.py --plugin dry_run.py --backend dry
It has one setting: --set backends.dry.distance=1.5
"""

import numpy as np

from unlatch import (
    Backend,
    Beams,
    Capability,
    Command,
    Handle,
    InputError,
    Readings,
    Robot,
    RobotModel,
    RobotState,
    Scan,
    Scenario,
    StateBuilder,
    Station,
)

BEARINGS = np.radians(np.arange(-135, 136))
EMPTY_ROOM = Beams(pose=np.zeros(3), bearings=BEARINGS, ranges=np.full(len(BEARINGS), np.inf), reach=5.0)


class IdealArm(Robot):
    """An arm in empty space that goes exactly where it is told. Its base stands still."""

    capabilities = frozenset({Capability.JOINT_SPRINGS})

    def __init__(self, model: RobotModel) -> None:
        self.model = model
        self._time, self._builder = 0.0, StateBuilder(model)
        at_rest = self._sense(model.ready, np.zeros_like(model.ready), lift=0.0, gripper=0.0)
        self._builder.tare([at_rest])
        self._state = self._builder.build(at_rest)
        self._command = Command.resting(model, self._state)

    def now(self) -> float:
        return self._time

    def read(self) -> RobotState:
        return self._state

    def write(self, command: Command) -> None:
        self._command = command

    def wait(self, period: float) -> None:
        self._time += period
        command = self._command
        velocity = (command.position - self._state.position) / period
        self._state = self._builder.build(
            self._sense(command.position, velocity, command.lift, command.gripper)
        )

    def close(self) -> None:
        """A real robot would be stopped here."""

    def _sense(self, position: np.ndarray, velocity: np.ndarray, lift: float, gripper: float) -> Readings:
        """The wrist sensor feels only the tool's weight."""
        mass, centre = self.model.payload()
        sensor = self.model.sensor_in_tool()
        weight = self.model.tool_pose(position).rotation.T @ (0, 0, -9.81 * mass)
        moment = np.cross(centre - sensor.position, weight)
        return Readings(
            time=self._time,
            position=position,
            velocity=velocity,
            torque=self.model.gravity(position),
            lift=lift,
            base=np.zeros(3),
            base_velocity=np.zeros(3),
            gripper=gripper,
            wrench=np.concatenate((sensor.rotation.T @ weight, sensor.rotation.T @ moment)),
            scan=Scan.of(self._time, [EMPTY_ROOM]),
        )


class DryRun(Backend):
    NAME = "dry"

    def connect(self, scenario: Scenario, model: RobotModel, gui: bool) -> Station:
        distance = scenario.backends.get(self.NAME, {}).get("distance", 1.0)
        if not isinstance(distance, int | float):
            raise InputError("backends.dry.distance must be a number of metres")
        ahead = Handle("bar", np.array([distance, 0, 0.9]), np.array([-1.0, 0, 0]), np.array([0, 0, 1.0]))
        return Station(IdealArm(model), ahead)
