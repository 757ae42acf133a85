"""The Robot interface on a robot's ROS 2 controllers."""

import gc
import math
import sys
import threading
from contextlib import ExitStack
from dataclasses import replace

from hw_backend.adapter import Adapter
from hw_backend.doctor import Examination
from hw_backend.link import Link
from skills.robot.camera import RgbdImage
from skills.robot.command import Capability, Command
from skills.robot.interface import Robot, RobotFaultError
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

_OVERDUE_CYCLES = 2.5
_STIFFER_AHEAD = 9.0  # than sideways, for an arm that points at a door
_THREAD_SWITCH = 0.0005  # s; Python's own 5 ms would starve the stand-in
_SHORTEST_STOP, _LONGEST_STOP = 0.3, 3.0  # s


class HardwareRobot(Robot):
    """Runs the adapter's cycles inside `wait`, and from a thread whenever the tree is late.

    With `ros.speed` below one, the clock and all speeds that the tree sees are in slow motion.
    """

    def __init__(self, model: RobotModel, link: Link, examination: Examination) -> None:
        ros = examination.wiring.ros
        self.model, self.is_lockstep = model, not link.is_real_time
        by_effort = {Capability.JOINT_TORQUE} if ros.arm.mode == "effort" else set()
        self.capabilities = frozenset({Capability.JOINT_SPRINGS, Capability(model.tool_kind), *by_effort})
        if not by_effort:
            tuning = ros.admittance
            self.impact = ros.speed * (tuning.impact or _STIFFER_AHEAD * tuning.stiffness * tuning.latency)
        self.force_mismatch = examination.force_mismatch
        self._cameras = examination.cameras
        self.adapter = Adapter(examination.wiring, link, examination.inbox, examination.builder)
        self._link, self._speed, self._cycle = link, ros.speed, 1 / ros.rate
        self._lock, self._closing = threading.RLock(), threading.Event()
        self._on_close = ExitStack()
        self._on_close.callback(link.close)
        self._wait_ended = link.steady()
        self._settling = 2 * ros.admittance.latency
        self._has_acted = self._is_at_rest = False
        if link.is_real_time:
            self._keep_time_under_load()

    def now(self) -> float:
        return self.adapter.task_time(self._link.steady())

    def read(self) -> RobotState:
        with self._lock:
            self._refresh()
            state = self.adapter.state
        return replace(
            state,
            velocity=state.velocity / self._speed,
            base_velocity=state.base_velocity / self._speed,
        )

    def write(self, command: Command) -> None:
        speed = self._speed
        with self._lock:
            self._refresh()
            self.adapter.command(
                replace(command, velocity=command.velocity * speed, base_twist=command.base_twist * speed)
            )
            self.adapter.act()
            self._has_acted = True
            self._raise_any_fault()

    def wait(self, period: float) -> None:
        duration = period / self._speed
        cycles = max(1, math.ceil(duration / self._cycle - 1e-6))
        with self._lock:
            # Time that was lost is not made up for by a burst of commands.
            start = max(self._wait_ended, self._link.steady() - duration)
            for cycle in range(1, cycles + 1):
                if not self._has_acted:
                    self.adapter.act()
                self._has_acted = False
                self._link.sleep_until(start + duration * cycle / cycles)
                self.adapter.sense()
            self._wait_ended = start + duration

    def image(self, camera: str) -> RgbdImage | None:
        picture = self._cameras[camera].image(self._link)
        if picture is None:
            return None
        return replace(picture, time=self.now() - (self._link.stamp() - picture.time) * self._speed)

    def come_to_rest(self) -> None:
        with self._lock:
            adapter, start = self.adapter, self._link.steady()
            if self._is_at_rest:
                return
            adapter.stop(RobotFaultError("closed", "The connection to the robot is closed."))
            while adapter.is_engaged and (elapsed := self._link.steady() - start) < _LONGEST_STOP:
                if elapsed >= _SHORTEST_STOP and adapter.is_at_rest:
                    break
                self.wait(self._cycle * self._speed)
            adapter.hold()
            if adapter.is_engaged:  # A slow controller has yet to be sent the last target.
                self.wait(self._settling * self._speed)
            self._is_at_rest = True

    def close(self) -> None:
        if self._closing.is_set():
            return
        self._closing.set()
        with self._on_close:
            self.come_to_rest()

    def _refresh(self) -> None:
        if not self._closing.is_set() and self._is_overdue(self.adapter.sensed_at):
            self.adapter.sense()
        self._raise_any_fault()

    def _raise_any_fault(self) -> None:
        if (fault := self.adapter.fault) is not None:
            raise RobotFaultError(fault.reason, fault.message)

    def _is_overdue(self, last: float) -> bool:
        return self._link.steady() - last > _OVERDUE_CYCLES * self._cycle

    def _keep_time_under_load(self) -> None:
        # A full collection would walk every loaded library, for several control periods.
        gc.freeze()
        self._on_close.callback(gc.unfreeze)
        self._on_close.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_THREAD_SWITCH)
        thread = threading.Thread(target=self._stand_in, name="unlatch stand-in", daemon=True)
        thread.start()
        self._on_close.callback(thread.join)

    def _stand_in(self) -> None:
        """A node that blocks must leave the arm neither stiff nor deaf to the emergency stop."""
        own_turn = None
        while not self._closing.wait(self._cycle):
            with self._lock:
                last = self.adapter.acted_at
                if not self._closing.is_set() and (last == own_turn or self._is_overdue(last)):
                    self.adapter.sense()
                    self.adapter.act()
                    own_turn = self.adapter.acted_at
