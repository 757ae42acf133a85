"""One cycle of the adapter: sense and check, then act. Any fault is a latched protective stop."""

from dataclasses import replace

import numpy as np

from hw_backend.drives import Drives
from hw_backend.inbox import Inbox
from hw_backend.limits import require_valid
from hw_backend.link import Link
from hw_backend.stopping import Trust
from hw_backend.wiring import Wiring
from skills.robot.command import Command
from skills.robot.geometry import norm
from skills.robot.interface import RobotFaultError
from skills.robot.sensing import StateBuilder
from skills.robot.state import RobotState

CLOCK_TOLERANCE = 0.05  # s

_AT_REST = 0.01  # m/s and rad/s of the base
_OVERLOADED_CYCLES = 2  # so that one bad sample is not taken for a collision
_COMMAND_LIFE = 0.08  # s on the task's clock, after which a command moves neither base nor target
_LONGEST_ABSENCE = 0.5  # s; after Ctrl-Z or a debugger, motion would come as a surprise
_LONGEST_PERIOD = 0.02  # s; time lost beyond this is not made up for by a bigger step


class Adapter:
    """Speeds are the real ones, also in slow motion. Nothing is sent before the first command."""

    def __init__(self, wiring: Wiring, link: Link, inbox: Inbox, builder: StateBuilder) -> None:
        """The builder has been tared."""
        self._wiring, self._link, self._inbox = wiring, link, inbox
        self._builder = builder
        inbox.latch_emergency_stop()
        self._clock_offset = link.stamp() - link.steady()
        self._overloaded_cycles = 0
        self._must_hold = False
        self._trusts_arm = self._trusts_force = self._trusts_base = True
        self._drives: Drives | None = None
        self.fault: RobotFaultError | None = None
        self._start = self.sensed_at = self.acted_at = self._commanded_at = self._stopped_at = link.steady()
        self.state: RobotState = self._state_at(0.0)
        self._believed = self.state
        """The same, but that one sample of overload is not yet given way to."""
        self._command = Command.resting(wiring.model, self.state)

    @property
    def is_engaged(self) -> bool:
        return self._drives is not None

    @property
    def is_at_rest(self) -> bool:
        """After a stop. A base that cannot be seen is given the time to brake from its top speed."""
        base = self._wiring.model.description.base
        if self._drives is None or self._drives.is_giving_way:
            return self._drives is None
        if self._trusts_base:
            return norm(self.state.base_velocity) < _AT_REST
        fastest = max(base.max_speed, base.max_turn_rate * base.footprint) * self._wiring.ros.speed
        return self._link.steady() - self._stopped_at > fastest / base.max_acceleration

    def hold(self) -> None:
        """Ends a stop: from now on the arm keeps its target, and in velocity mode gets zeros."""
        self._must_hold = True

    def task_time(self, steady: float) -> float:
        """The clock that the tree goes by, which is slowed by `ros.speed`."""
        return (steady - self._start) * self._wiring.ros.speed

    def sense(self) -> None:
        try:
            # The clocks are read first: a delay on our side must not make the messages look old.
            self.sensed_at, now = self._link.steady(), self._link.stamp()
            self._inbox.take(self._link.receive(), now)
            self.state = self._state_at(self.task_time(self.sensed_at))
            self._check(now)
        except Exception as error:
            self.stop(error)

    def command(self, command: Command) -> None:
        if self.fault is not None:
            return
        try:
            require_valid(command, len(self._wiring.arm))
            self._command, self._commanded_at = command, self._link.steady()
            if self._drives is None:
                self._drives = Drives(self._wiring, self._link, self._inbox, self.state)
                self.acted_at = self._commanded_at
        except Exception as error:
            self.stop(error)

    def act(self) -> None:
        now = self._link.steady()
        period, self.acted_at = min(now - self.acted_at, _LONGEST_PERIOD), now
        if self._drives is None:
            return
        try:
            if self.fault is not None:
                self._keep_stopped(self._drives, period)
            elif period > 0:
                self._drives.follow(self._unless_expired(now), self._believed, period)
        except Exception as error:
            self._must_hold |= self.fault is not None or not isinstance(error, RobotFaultError)
            self.stop(error)

    def stop(self, cause: Exception) -> None:
        """The first cause is kept, and nothing clears it."""
        if self.fault is not None:
            return
        if not isinstance(cause, RobotFaultError):
            cause = RobotFaultError("adapter_error", f"The adapter failed: {type(cause).__name__}: {cause}.")
        self.fault, self._stopped_at = cause, self._link.steady()
        self._command = Command.resting(self._wiring.model, self.state)
        self.act()

    def _state_at(self, time: float) -> RobotState:
        """A force that is estimated from the joints needs their real accelerations, so their own stamps."""
        readings = replace(self._inbox.readings(time), time=self._inbox.arm_stamp)
        return replace(self._builder.build(readings), time=time)

    def _check(self, now: float) -> None:
        if self._inbox.is_stop_pressed:
            raise RobotFaultError("emergency_stop", "The emergency stop was pressed.")
        self._check_clock()
        if self.is_engaged and (absence := self.sensed_at - self.acted_at) > _LONGEST_ABSENCE:
            raise RobotFaultError(
                "overrun", f"Unlatch stood still for {absence:.1f} s, and does not move on."
            )
        self._inbox.require_fresh(now)
        limits, force, moment = self._wiring.ros.limits, norm(self.state.force), norm(self.state.moment)
        is_over = force > limits.force or moment > limits.moment
        self._overloaded_cycles = self._overloaded_cycles + 1 if is_over else 0
        before = self._believed
        self._believed = (
            replace(self.state, force=before.force, moment=before.moment) if is_over else self.state
        )
        if self._overloaded_cycles >= _OVERLOADED_CYCLES:
            raise RobotFaultError(
                "overload",
                f"The tool bears {force:.0f} N and {moment:.1f} Nm; "
                f"ros.limits allows {limits.force:g} N and {limits.moment:g} Nm.",
            )

    def _check_clock(self) -> None:
        before, stamp, after = self._link.steady(), self._link.stamp(), self._link.steady()
        expected = min(max(stamp - self._clock_offset, before), after)
        if abs(jump := stamp - self._clock_offset - expected) > CLOCK_TOLERANCE:
            raise RobotFaultError("clock_jump", f"The clock jumped by {jump:+.3f} s.")
        if (lead := self._inbox.newest_stamp - stamp) > CLOCK_TOLERANCE:
            raise RobotFaultError("clock_jump", f"The robot's stamps have jumped {lead:.3f} s ahead.")

    def _unless_expired(self, now: float) -> Command:
        command = self._command
        if (now - self._commanded_at) * self._wiring.ros.speed <= _COMMAND_LIFE:
            return command
        still = np.zeros_like(command.velocity)
        lift = self._drives.limiter.lift if self._drives else command.lift
        return replace(command, velocity=still, torque=still, base_twist=np.zeros(3), lift=lift)

    def _keep_stopped(self, drives: Drives, period: float) -> None:
        drives.stop_base()
        if period <= 0:
            return
        if self._must_hold or self._inbox.is_stop_pressed:
            drives.hold_arm(self._command, self.state)
        else:
            drives.stop_arm(self._command, self.state, self._trust(drives), period)

    def _trust(self, drives: Drives) -> Trust:
        """A reading that has failed once is not gone by again."""
        assert self.fault is not None
        inbox, answers, now = self._inbox, drives.answers, self._link.stamp()
        is_readable = self.fault.reason not in ("clock_jump", "adapter_error")
        self._trusts_arm &= is_readable and inbox.is_arm_fresh(now) and not answers.is_arm_frozen
        self._trusts_force &= is_readable and inbox.is_force_fresh(now)
        self._trusts_base &= is_readable and inbox.is_base_fresh(now) and not answers.is_base_frozen
        return Trust(inbox.lively_joints(now) & self._trusts_arm, self._trusts_force, self._trusts_base)
