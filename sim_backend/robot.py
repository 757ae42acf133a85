"""The Robot interface on PyBullet."""

import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sim_backend.engine import TIME_STEP
from sim_backend.fault_spec import Fault
from sim_backend.faults.schedule import Faults
from sim_backend.world import World
from skills.robot.camera import RgbdImage
from skills.robot.command import Capability, Command
from skills.robot.interface import Robot
from skills.robot.model import RobotModel
from skills.robot.sensing import Readings, StateBuilder
from skills.robot.state import RobotState

if TYPE_CHECKING:
    from sim_backend.rgbd import RgbdCamera

_DRIVE_STEPS = 5  # physics steps between updates of base, lift and gravity compensation
_TARE_SAMPLES = 10


class SimRobot(Robot):
    """Time passes only in `wait`, so a run is the same on a slow machine as on a fast one."""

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
        self._builder = StateBuilder(model)
        at_rest = [self._advance(_DRIVE_STEPS) for _ in range(_TARE_SAMPLES + 1)][1:]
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
        if (delivered := self.faults.deliver(readings)) is not None:
            self.readings, self._state = delivered, self._builder.build(delivered)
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

    def _advance(self, steps: int) -> Readings:
        world = self._world
        for done in range(0, steps, _DRIVE_STEPS):
            batch = min(_DRIVE_STEPS, steps - done)
            world.servo.update(batch * TIME_STEP)
            for _ in range(batch):
                self._step()
        self._steps += steps
        return world.sensors.read(self.now(), steps * TIME_STEP)
