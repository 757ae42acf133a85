"""The Robot interface on PyBullet."""

import time
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from sim_backend.engine import TIME_STEP
from sim_backend.fault_spec import Fault
from sim_backend.faults.schedule import Faults
from sim_backend.world import World
from skills.robot.camera import RgbdImage
from skills.robot.command import Capability, Command
from skills.robot.interface import Robot
from skills.robot.model import RobotModel
from skills.robot.sensing import Readings, StateBuilder, wrench_transform
from skills.robot.state import RobotState

if TYPE_CHECKING:
    from sim_backend.rgbd import RgbdCamera

_DRIVE_STEPS = 5  # physics steps between updates of base, lift and gravity compensation
_TARE_SAMPLES = 10
_SETTLING_STEPS = round(1.0 / TIME_STEP)  # in which an arm that is heavier than its model sags


class SimRobot(Robot):
    """Time passes only in `wait`, so a run is the same on a slow machine as on a fast one."""

    is_lockstep = True

    force_mismatch = 3.0

    def __init__(
        self,
        world: World,
        model: RobotModel,
        faults: Sequence[Fault] = (),
        real_time: bool = False,
        seed: int = 0,
    ) -> None:
        self.model = model
        self.capabilities = frozenset(
            {Capability.JOINT_SPRINGS, Capability.JOINT_TORQUE, Capability(model.tool_kind)}
        )
        self._world, self._seed = world, seed
        self._cameras: dict[str, RgbdCamera] = {}
        self._steps = -(_TARE_SAMPLES + 1) * _DRIVE_STEPS  # so that the clock reads zero once tared
        self._real_time = real_time
        self._wall_clock_at_zero: float | None = None
        self._step = world.step
        self._latency, self._under_way = world.imperfections.latency, deque[Readings]()
        self._builder = StateBuilder(model)
        self._sensor_to_tool = wrench_transform(model.sensor_in_tool())
        if world.imperfections.mass_error or model.description.mass_spread:
            self._steps -= _SETTLING_STEPS
            self._advance(_SETTLING_STEPS)
        at_rest = [self._as_felt(self._advance(_DRIVE_STEPS)) for _ in range(_TARE_SAMPLES + 1)][1:]
        self._builder.tare(at_rest)
        self.readings = at_rest[-1]
        """The last that arrived, from which `read` has its state."""
        self._state = self._builder.build(self.readings)
        self.faults = Faults(world, model, faults)
        if faults:
            self._step = self.faults.step

    def now(self) -> float:
        return self._steps * TIME_STEP

    def read(self) -> RobotState:
        return self._state

    def write(self, command: Command) -> None:
        self._world.servo.command = command

    def wait(self, period: float) -> None:
        readings = self._advance(max(1, round(period / TIME_STEP)))
        self._under_way.append(readings)
        while self._under_way and self._under_way[0].time + self._latency <= self.now() + 1e-9:
            self._deliver(self._under_way.popleft())
        if self._real_time:
            self._wall_clock_at_zero = self._wall_clock_at_zero or time.monotonic() - self.now()
            time.sleep(max(0.0, self._wall_clock_at_zero + self.now() - time.monotonic()))

    def image(self, camera: str) -> RgbdImage:
        return self.camera(camera).take(self.now(), self.faults.covers(camera))

    def camera(self, name: str) -> "RgbdCamera":
        if name not in self._cameras:
            from sim_backend.rgbd import RgbdCamera

            world = self._world
            self._cameras[name] = RgbdCamera(world.engine, world.robot, self.model, name, self._seed)
        return self._cameras[name]

    def close(self) -> None:
        self._world.engine.close()

    def _deliver(self, readings: Readings) -> None:
        if (delivered := self.faults.deliver(readings)) is not None:
            self.readings = self._as_felt(delivered)
            self._state = self._builder.build(self.readings)

    def _as_felt(self, readings: Readings) -> Readings:
        """With no wrist sensor, the noise and the faults of the force are those of the joints' torques."""
        if self.model.description.wrench == "sensor":
            return readings
        model = self.model
        in_tool = self._sensor_to_tool.dot(readings.wrench).reshape(2, 3)
        error = in_tool.dot(model.tool_pose(readings.position).rotation.T).ravel()
        return replace(readings, torque=readings.torque - error.dot(model.jacobian(readings.position)))

    def _advance(self, steps: int) -> Readings:
        world = self._world
        for done in range(0, steps, _DRIVE_STEPS):
            batch = min(_DRIVE_STEPS, steps - done)
            world.servo.update(batch * TIME_STEP)
            for _ in range(batch):
                self._step()
        self._steps += steps
        return world.sensors.read(self.now(), steps * TIME_STEP)
