"""The numbers of a run: state, commands, estimate, plan and the simulator's truth, as messages."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pinocchio as pin

from executive.recording.robot_frames import RobotFrames, moving_joints
from executive.recording.topics import PATH_POSES, Message, Topic, document, encode_scan, layouts
from sim_backend.parts import WorldParts
from skills.planning.base_path import BasePath
from skills.robot.command import Command
from skills.robot.geometry import Array
from skills.robot.state import RobotState
from skills.robot.urdf import root_link

if TYPE_CHECKING:
    from executive.running.loop import Run

_STATE_PERIOD, _PAUSED_PERIOD, _SCAN_PERIOD = 40_000_000, 200_000_000, 1_000_000_000  # ns
_UNKNOWN = math.nan


class Signals:
    """The wrench at every sample, since a peak may last only one. The rest at 25 Hz, or on change."""

    def __init__(self, run: "Run", parts: WorldParts | None, send: Callable[[Message], None]) -> None:
        self._task, self._world, self._parts, self._send = run.task, run.station.world, parts, send
        true_joints = [part.joint.name for part in parts.parts if part.joint] if parts else []
        model = run.task.model
        self._urdf_joints, self._frames = moving_joints(model), RobotFrames(model)
        self._layouts = layouts(
            model.description.arm.joints, true_joints, self._urdf_joints, root_link(model.urdf)
        )
        for message in self._frames.unchanging(max(0, round(run.robot.now() * 1e9))):
            send(message)
        self._state_due = self._scan_due = 0
        self._threshold = run.task.force_threshold
        self._gains: list[float] = []
        self._loose: list[float] = []

    def sample(self, now: int, in_full: bool, is_paused: bool) -> None:
        task, state = self._task, self._task.state
        self._emit(Topic.WRENCH, now, state.force.tolist() + state.moment.tolist())
        if in_full or now >= self._state_due:
            self._state_due = now + (_PAUSED_PERIOD if is_paused else _STATE_PERIOD)
            self._state(now, state)
            self._command(now, task.command)
            self._estimate(now)
            self._truth(now)
            self._scan(now, state)
        # A threshold that fires is lifted in the same cycle, but it is the one that this state met.
        self._threshold = task.force_threshold

    def path(self, now: int, path: BasePath) -> None:
        x, y, heading = path.spline(np.linspace(path.spline.x[0], path.end, PATH_POSES)).T
        zero = np.zeros(PATH_POSES)
        poses = np.column_stack((x, y, zero, zero, zero, np.sin(heading / 2), np.cos(heading / 2)))
        self._emit(Topic.PATH, now, poses.ravel())

    def _state(self, now: int, state: RobotState) -> None:
        by_name = self._task.model.urdf_positions(state.position, state.lift, state.gripper)
        positions = [by_name[name] for name in self._urdf_joints]
        unknown = [_UNKNOWN] * (len(positions) - len(state.position))
        rates_and_torques = [*state.velocity.tolist(), *unknown, *state.torque.tolist(), *unknown]
        self._emit(Topic.JOINTS, now, positions + rates_and_torques)
        orientation = pin.Quaternion(state.tool.rotation).coeffs().tolist()
        self._emit(Topic.TOOL, now, state.tool.position.tolist() + orientation)
        (x, y, heading), (dx, dy, turn) = state.base.tolist(), state.base_velocity.tolist()
        cos, sin = math.cos(heading), math.sin(heading)
        pose = [x, y, 0, 0, 0, math.sin(heading / 2), math.cos(heading / 2)]
        self._emit(Topic.ODOMETRY, now, [*pose, cos * dx + sin * dy, cos * dy - sin * dx, 0, 0, 0, turn])
        self._send(self._frames.moving(now, pose, positions))

    def _command(self, now: int, command: Command) -> None:
        targets = _joints(command.position, command.lift, command.gripper, command.velocity, command.torque)
        self._emit(Topic.JOINT_COMMAND, now, targets)
        forward, left, turn = command.base_twist.tolist()
        self._emit(Topic.BASE_COMMAND, now, [forward, left, 0, 0, 0, turn])
        gains = command.stiffness.tolist() + command.damping.tolist()
        if gains != self._gains:
            self._gains = gains
            self._emit(Topic.GAINS, now, gains)

    def _estimate(self, now: int) -> None:
        progress, mechanism = self._task.progress, self._task.progress.mechanism
        holding = self._task.feels_handle and not self._task.turning
        values = [self._threshold, holding, progress.angle, progress.distance]
        if mechanism is None:
            values += [_UNKNOWN] * 8
        else:
            values += [_UNKNOWN if size is None else size for size in (mechanism.radius, mechanism.radius_sd)]
            values += mechanism.axis.tolist() + mechanism.origin.tolist()
        self._emit(Topic.ESTIMATE, now, values)

    def _truth(self, now: int) -> None:
        if self._world and self._parts:
            mechanism = self._world.referee.mechanism
            self._emit(Topic.TRUTH, now, [mechanism.opening, mechanism.speed, self._world.referee.touches])
            self._emit(Topic.TRUE_JOINTS, now, self._parts.positions())
            loose = [round(x, 3) for pose in self._parts.loose_poses().values() for x in pose[0] + pose[1]]
            blocks = self._parts.blocks()
            loose += [x for post in blocks for x in post.centre]
            if loose != self._loose:
                self._loose = loose
                hulls = [*self._parts.loose_hulls(), *(post.hull for post in blocks)]
                self._send(document(Topic.OBJECTS, now, [hull.round(3).tolist() for hull in hulls]))

    def _scan(self, now: int, state: RobotState) -> None:
        if state.scan is not None and now >= self._scan_due:
            self._scan_due, scanners = now + _SCAN_PERIOD, self._task.model.description.scanners
            cloud = encode_scan(now, state.scan.points, scanners[0].height if scanners else 0.0)
            self._send(Message(Topic.SCAN, now, cloud))

    def _emit(self, topic: Topic, now: int, values: Sequence[float] | Array) -> None:
        self._send(Message(topic, now, self._layouts[topic].encode(now, values)))


def _joints(position: Array, lift: float, gripper: float, velocity: Array, torque: Array) -> list[float]:
    unknown = [_UNKNOWN, _UNKNOWN]  # of the lift and the gripper, only the position is known
    return [*position.tolist(), lift, gripper, *velocity.tolist(), *unknown, *torque.tolist(), *unknown]
