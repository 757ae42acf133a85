"""All that the robot knows during one run. Skills and stop conditions share it."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from skills.planning.base_path import BasePath
from skills.planning.doorway import Doorway
from skills.planning.wall import Wall
from skills.planning.workspace import Workspace, workspace_of
from skills.progress import Progress
from skills.robot.command import Command
from skills.robot.geometry import Array, clamp, norm
from skills.robot.handle import Handle
from skills.robot.model import RobotModel
from skills.robot.state import RobotState, Scan

_FORCE_SMOOTHING = 0.04  # s
_GENTLE_IMPACT = 22.0  # N
_LEAST_IMPACT = 400.0  # N that each m/s adds to a touch, with a compliant arm
_TOUCH_SHARE = 0.7  # of the force limit
_TOUCHING = 0.7  # N
_AJAR = 0.03  # m
_THINNEST_HANDLE = 0.003  # m


@dataclass(frozen=True)
class Goal:
    kind: Literal["open", "pass_through", "close"] = "open"
    angle: float = np.radians(90)
    """Stop here (rad)."""
    min_angle: float = np.radians(60)
    min_travel: float = 0.3
    force_limit: float = 80.0


class Task:
    def __init__(self, model: RobotModel, goal: Goal, handle: Handle, state: RobotState) -> None:
        self.model, self.goal, self.state = model, goal, state
        self.perceived = handle
        """The handle as the robot was told it."""
        self.command = Command.resting(model, state)
        """The last one written."""
        self.force: Array = state.force
        """`state.force`, smoothed for use in feedback."""
        self.moment: Array = state.moment
        self.impact = 0.0
        """As `Robot.impact`."""
        self.progress = Progress()
        self.gripped = False
        """From when the handle has been caught until it is let go."""
        self.grip_rotation: Array = np.eye(3)
        """The tool's orientation in this grip, were the mechanism closed."""
        self.closed_scan: Scan | None = None
        """The last scan before the mechanism moved."""
        self.held_scan: Scan | None = None
        """The last scan with the handle in the tool."""
        self.wall: Wall | None = None
        """The wall to which the leaf is askew, until the opening is counted from it."""
        self.turning = False
        """The handle is turned, so the tool's path is not the mechanism's."""
        self.lean = 0.0
        """How far the tool has been turned in its grip, to clear a jamb (rad)."""
        self.obstacles_met = 0
        self.misses = 0
        """Failed tries at the handle since it was last held."""
        self.figures: dict[str, float] = {}
        """What a skill wants in the result, by name."""
        self.path: BasePath | None = None
        self.is_planning = False
        """The robot stands still on purpose."""
        self.force_threshold = goal.force_limit
        """The force at which the pull is stopped now (N)."""
        self.adapted_threshold: float | None = None
        """The threshold to which an earlier try at this pull had tightened (N)."""
        self.ready_height = float(model.tool_pose(model.ready).position[2])
        self.workspace: Workspace = workspace_of(
            model, handle.position[2] - self.lift_for(handle.position[2])
        )

    def observe(self, state: RobotState) -> None:
        share = min(1.0, (state.time - self.state.time) / _FORCE_SMOOTHING)
        self.force = self.force + share * (state.force - self.force)
        self.moment = self.moment + share * (state.moment - self.moment)
        self.state = state
        # A tool that has lost the handle moves on, but the mechanism does not.
        if self.feels_handle and not self.turning:
            self.progress.update(state.tool.position)
            self.progress.note_force(self.force)
            self.held_scan = state.scan

    @property
    def contact_speed(self) -> float:
        """The fastest at which the tool may feel for a surface (m/s)."""
        within_limit = _TOUCH_SHARE * self.goal.force_limit / max(self.impact, _LEAST_IMPACT)
        return min(_GENTLE_IMPACT / self.impact, within_limit) if self.impact else within_limit

    @property
    def fingers_hold(self) -> bool:
        """Something keeps the closed fingers apart."""
        return self.command.gripper == 0 and self.state.gripper > _THINNEST_HANDLE

    @property
    def feels_handle(self) -> bool:
        if not self.gripped:
            return False
        return self.fingers_hold if self.model.tool_kind == "gripper" else norm(self.force) > _TOUCHING

    @property
    def handle(self) -> Handle:
        """Where the handle is believed to be now."""
        told, progress = self.perceived, self.progress
        if progress.point is None:
            return told
        rotation = progress.rotation
        direction = None if told.direction is None else rotation @ told.direction
        return replace(told, position=progress.point, normal=rotation @ told.normal, direction=direction)

    @property
    def opening(self) -> str:
        """How far the mechanism is believed to be open, with its unit."""
        return self.progress.describe()

    @property
    def is_open_enough(self) -> bool:
        return self.progress.has_passed(self.goal.min_angle, self.goal.min_travel)

    @property
    def is_ajar(self) -> bool:
        return self.progress.distance > _AJAR

    @property
    def doorway(self) -> Doorway | None:
        """None unless the mechanism is believed to be a door that swings sideways."""
        mechanism, start = self.progress.mechanism, self.progress.start
        if mechanism is None or start is None:
            return None
        return Doorway.of(mechanism, start, self.perceived.normal)

    def lift_for(self, height: float) -> float:
        """The lift position from which the arm best works at a height."""
        return clamp(height - self.ready_height, *self.model.lift_range)

    def start_over(self) -> None:
        """The mechanism is shut again. What a slipping tool made of it is best forgotten."""
        self.progress, self.path, self.adapted_threshold, self.lean = Progress(), None, None, 0.0

    def lose_hold(self) -> None:
        """Note that the handle has slipped out."""
        if self.gripped:
            self.gripped = False
            self.progress.rewind()

    def take_hold(self, rotation: Array) -> None:
        """Note that the tool has the handle, and the orientation at which it was aimed."""
        self.grip_rotation = self.progress.rotation.T @ rotation
        if self.progress.mechanism is None:
            self.closed_scan = self.state.scan
        self.gripped, self.turning, self.misses = True, False, 0
        self.progress.begin(self.state.tool.position)
