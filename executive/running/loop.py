"""The control loop: read, check stop conditions, tick the tree, let the skill act, write."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from behaviours.actions import RobotAction
from behaviours.context import Context, Transition
from behaviours.node import FAILURE, RUNNING, SUCCESS, Action, NodeError
from executive.backends.interface import Station
from executive.running.lifecycle import Lifecycle, Phase
from executive.running.supervisor import Supervisor
from executive.scenario.spec import Scenario
from skills.arbiter import Activity, SkillArbiter
from skills.robot.command import Command
from skills.robot.geometry import norm
from skills.robot.interface import RobotFaultError
from skills.robot.state import RobotState
from skills.skill import CONTROL_PERIOD
from skills.task import Task
from skills.verdict import Outcome, Verdict
from trees.tree import Tree

TICK_PERIOD = 0.05  # s

_HAND_OVERS_PER_CYCLE = 4  # so that a loop of skills that end at once cannot hold up the robot
_SHORTEST_STOP, _LONGEST_STOP = 0.3, 3.0  # s
_CROSS_CHECK_TIME = 2.5  # s; base and lift must first come to rest
_FELT_FAILURES = (Outcome.BLOCKED, Outcome.LOCKED, Outcome.NO_HANDLE, Outcome.UNREACHABLE)
_AT_REST = 0.01  # m/s and rad/s of the base
_BLIND_STIFFNESS = 0.3  # fraction of the usual


class Watcher(Protocol):
    """What the loop calls of an `Observer`."""

    def started(self, run: "Run") -> None: ...

    def ticked(self, run: "Run") -> None: ...

    def sampled(self, run: "Run") -> None: ...


@dataclass(frozen=True)
class _Stop:
    """A stop that is wanted, and has not yet been commanded."""

    wanted_at: float
    moving: Activity | None


class Run:
    """One task on one robot. Other threads and signal handlers may call `pause`, `resume` and `abort`."""

    def __init__(
        self, scenario: Scenario, station: Station, task: Task, build_tree: Callable[["Run"], Tree]
    ) -> None:
        self.scenario, self.station, self.robot, self.task = scenario, station, station.robot, task
        self.lifecycle = Lifecycle()
        self.driver = SkillArbiter(task)
        self.started_nodes: list[str] = []
        self.stop_latency: float | None = None
        self._supervisor = Supervisor(task, _allowed_mismatch(scenario, station))
        self._stop: _Stop | None = None
        self._observers: Sequence[Watcher] = ()
        self._pause_wanted = False
        self._abort: Verdict | None = None
        self._paused_for = 0.0
        self._next_tick = 0.0
        self.tree = build_tree(self)
        self.context: Context = self.tree.context
        self.errand = self.context.errand
        self.context.listeners.append(self._note)

    def clock(self) -> float:
        """The robot's time, less any pauses."""
        return self.robot.now() - self._paused_for

    @property
    def is_aborting(self) -> bool:
        return self._abort is not None

    def pause(self) -> None:
        self._pause_wanted = True

    def resume(self) -> None:
        self._pause_wanted = False

    def abort(self, reason: str, message: str) -> None:
        self._abort = Verdict(Outcome.ABORTED, reason, message)

    def execute(self, observers: Sequence[Watcher]) -> Verdict:
        """Run the tree to its end. However that comes about, the robot is then brought to rest."""
        self._observers = observers
        self.lifecycle.start()
        try:
            verdict = self._run_tree()
        except BaseException:
            self.lifecycle.protect()
            self._observers = ()  # One of them may be the cause, and must not spoil the stop.
            raise
        finally:
            try:
                self.errand.is_over = True
                with suppress(NodeError):
                    self.tree.halt()
            finally:
                self._come_to_rest()
                self.robot.come_to_rest()
                self.lifecycle.finish()
        return self.errand.finish(verdict)

    def _run_tree(self) -> Verdict:
        try:
            for observer in self._observers:
                observer.started(self)
            while (verdict := self._cycle()) is None:
                self.robot.wait(self.driver.period)
            if verdict.outcome in _FELT_FAILURES:
                self._rule_out_the_sensor()
            if self._abort is None or verdict.outcome is not Outcome.ABORTED:
                return verdict
        except RobotFaultError as fault:
            verdict = Verdict(Outcome.FAULT, fault.reason, fault.message, self._active_node())
        except NodeError as error:
            verdict = Verdict(Outcome.FAULT, "node_error", str(error), error.node.name)
        self._note_a_stop()
        self.lifecycle.protect()
        return verdict

    def _rule_out_the_sensor(self) -> None:
        """A sensor whose zero has jumped feels like an obstacle. If the force stays, ask the joints."""
        until = self.robot.now() + _CROSS_CHECK_TIME
        while self.robot.now() < until and norm(self.task.state.force) > self._supervisor.doubtful_force:
            self.robot.wait(CONTROL_PERIOD)
            self.task.observe(self._supervisor.screened(self.robot.read(), self.robot.now()))
            self._supervisor.cross_check(self.task.state)
            self._write(self.driver.hold(), None)

    def _cycle(self) -> Verdict | None:
        if self._abort is not None:
            return replace(self._abort, node=self._active_node())
        if self.clock() >= self.scenario.limits.time:
            self._note_a_stop()
            message = f"The task's {self.scenario.limits.time:g} s ran out, at {self.task.opening}."
            return Verdict(Outcome.TIMEOUT, "timeout", message, self._active_node())
        state = self._supervisor.screened(self.robot.read(), self.robot.now())
        self._supervisor.check_force(state)
        if self._pause_wanted or self.lifecycle.state is Phase.PAUSED:
            self.task.observe(state)
            self._write(self._while_paused(), None)
            return None

        if self.task.vision.awaits_click:  # The user's time is not the task's.
            self._paused_for += self.driver.period
        moving = self.driver.owner
        if self.driver.sense(state):
            self._note_a_stop(moving)
        command, verdict = self._decide()
        self._write(command, self.driver.owner)
        return verdict

    def _decide(self) -> tuple[Command, Verdict | None]:
        """The tree has its turn when due, and at once when something has ended."""
        for _ in range(_HAND_OVERS_PER_CYCLE):
            due = self.clock() >= self._next_tick - 1e-9
            if (due or self.driver.has_news) and (verdict := self._tick()) is not None:
                return self.driver.hold(), verdict
            if self._pause_wanted:  # A breakpoint holds a skill back before its first command.
                break
            if (command := self.driver.act()) is not None:
                return command, None
        return self.driver.hold(), None

    def _tick(self) -> Verdict | None:
        self.driver.has_news, self._next_tick = False, self.clock() + TICK_PERIOD
        status = self.tree.tick()
        for observer in self._observers:
            observer.ticked(self)
        if status is RUNNING:
            return None
        return self.tree.verdict if status is FAILURE else self.errand.achieved

    def _while_paused(self) -> Command:
        if self.lifecycle.state is Phase.RUNNING:
            self.lifecycle.pause()
        self._paused_for += self.driver.period
        if not self._pause_wanted:
            self.lifecycle.resume()
            self.driver.restart()
        return self.driver.hold()

    def _note_a_stop(self, moving: Activity | None = None) -> None:
        self._stop = self._stop or _Stop(self.robot.now(), moving or self.driver.owner)

    def _write(self, command: Command, author: Activity | None) -> None:
        self._supervisor.check_command(command)
        self.robot.write(command)
        self.task.command = command
        if self._stop and (author is None or author is not self._stop.moving):
            self.stop_latency = max(self.stop_latency or 0.0, self.robot.now() - self._stop.wanted_at)
            self._stop = None
        for observer in self._observers:
            observer.sampled(self)

    def _come_to_rest(self) -> None:
        """Hold compliantly until the base stands. With no state to go by, just stop every drive."""
        start = self.robot.now()
        with suppress(RobotFaultError):
            while (elapsed := self.robot.now() - start) < _LONGEST_STOP:
                state = self.robot.read()
                try:
                    self.task.observe(self._supervisor.screened(_with_a_force(state), self.robot.now()))
                    self._write(self.driver.hold(), None)
                    is_at_rest = norm(state.base_velocity) < _AT_REST
                except RobotFaultError:
                    self._write(self._blind_stop(), None)
                    is_at_rest = elapsed > self._braking_time
                if is_at_rest and elapsed >= _SHORTEST_STOP:
                    return
                self.robot.wait(CONTROL_PERIOD)

    @property
    def _braking_time(self) -> float:
        base = self.task.model.description.base
        return max(base.max_speed, base.max_turn_rate * base.footprint) / base.max_acceleration

    def _blind_stop(self) -> Command:
        """The base brakes unseen while the tool may hold a handle, so the arm goes soft."""
        task = self.task
        stiffness = _BLIND_STIFFNESS * task.model.stiffness
        return replace(
            Command.resting(task.model, task.state), stiffness=stiffness, gripper=task.command.gripper
        )

    def _note(self, transition: Transition) -> None:
        node = transition.node
        if (
            isinstance(node, Action)
            and transition.old is not RUNNING
            and transition.new in (RUNNING, SUCCESS, FAILURE)
        ):
            self.started_nodes.append(node.xml_id)
        verdict = node.verdict
        if (
            transition.new is SUCCESS
            and verdict
            and verdict.is_success
            and verdict.outcome is not Outcome.DONE
        ):
            self.errand.note_claim(verdict)

    def _active_node(self) -> str | None:
        running = [node for node in self.tree.nodes if node.status is RUNNING and not node.children]
        moving = [node for node in running if isinstance(node, RobotAction) and node.MOVES_ROBOT]
        return (moving or running)[-1].name if running else None


def _allowed_mismatch(scenario: Scenario, station: Station) -> float | None:
    if scenario.limits.force_mismatch is not None:
        return scenario.limits.force_mismatch
    return station.robot.force_mismatch


def _with_a_force(state: RobotState) -> RobotState:
    """Holding still needs no force sensor, so one that has failed reads zero."""
    if math.isfinite(norm(state.force) + norm(state.moment)):
        return state
    return replace(state, force=np.zeros(3), moment=np.zeros(3))
