"""What a skill is given: the robot's model and state, the goal, and the belief that it works on."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from skills.belief.belief import Belief
from skills.belief.outline import outline_of
from skills.perception.vision import Vision
from skills.planning.coverage import Coverage
from skills.planning.footprint import footprint_of
from skills.planning.workspace import Workspace, workspace_of
from skills.priors import Priors
from skills.released_task import ReleasedMembers
from skills.robot.command import Command
from skills.robot.geometry import Array, Pose, clamp, norm
from skills.robot.handle import Handle
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

_FORCE_SMOOTHING = 0.04  # s
_GENTLE_IMPACT = 22.0  # N
_LEAST_IMPACT = 400.0  # N that each m/s adds to a touch, with a compliant arm
_PAST_THE_MAP = 0.1  # m
_TOUCH_FRACTION = 0.7  # of the force limit

GoalKind: TypeAlias = Literal["open", "pass_through", "close"]


@dataclass(frozen=True)
class Goal:
    kind: GoalKind = "open"
    angle: float = np.radians(90)
    """Stop here (rad)."""
    min_angle: float = np.radians(60)
    min_travel: float = 0.3
    force_limit: float = 80.0


@dataclass(frozen=True)
class Supervision:
    """What the running skill and the stop conditions know of each other. The skill arbiter writes it."""

    force_threshold: float
    """The force at which the motion is stopped now (N)."""
    is_planning: bool = False
    """The robot stands still on purpose."""


class Task(ReleasedMembers):
    """Skills read it. The control loop and the skill arbiter write it."""

    def __init__(
        self,
        model: RobotModel,
        goal: Goal,
        handle: Handle,
        state: RobotState,
        priors: Priors | None = None,
        name: str | None = None,
    ) -> None:
        self.model, self.goal, self.state, self.priors = model, goal, state, priors or Priors()
        self.command = Command.resting(model, state)
        """The last one written."""
        self.force: Array = state.force
        """`state.force`, smoothed for use in feedback."""
        self.moment: Array = state.moment
        self.impact = 0.0
        """As `Robot.impact`."""
        self.supervision = Supervision(goal.force_limit)
        self.figures: dict[str, float] = {}
        """What a skill wants in the result, by name."""
        self.vision = Vision()
        self.coverage = Coverage(model.description.base.footprint)
        self.coverage.note(state)
        self.start_pose = state.base
        """Of the base, when the run began."""
        self.ready_height = float(model.tool_pose(model.ready).position[2])
        self._beliefs: dict[Handle, Belief] = {}
        self.belief = self.belief_of(handle, name)
        """Of the mechanism that the running skill's port names, or else the last skill's."""
        self.workspace = self._workspace_at(handle.position[2])

    @property
    def beliefs(self) -> list[Belief]:
        """Of every mechanism that the robot knows."""
        return list(dict.fromkeys(self._beliefs.values()))

    def other_open(self) -> list[Belief]:
        """Of what stands open, the mechanism in hand aside."""
        return [belief for belief in self.beliefs if belief is not self.belief and belief.is_ajar]

    def left_open(self) -> Array:
        """Points (n, 2) that outline `other_open`."""
        return np.vstack([np.empty((0, 2)), *map(outline_of, self.other_open())])

    def belief_of(self, handle: Handle, name: str | None = None) -> Belief:
        """The belief that goes with a handle from the blackboard. A new handle begins a new one."""
        if handle not in self._beliefs:
            self._beliefs[handle] = Belief(handle, self.priors.door, name)
        return self._beliefs[handle]

    def attend_to(self, belief: Belief) -> None:
        """Make a mechanism the one that the tool's motion is attributed to."""
        if belief is not self.belief:
            self.belief, self.workspace = belief, self._workspace_at(belief.perceived.position[2])

    def locate(self, handle: Handle) -> None:
        """Note where the handle of the mechanism in hand has been seen."""
        self.belief.see_handle(handle)
        self._beliefs[handle] = self.belief
        self.workspace = self._workspace_at(self.belief.perceived.position[2])

    def observe(self, state: RobotState) -> None:
        fraction = min(1.0, (state.time - self.state.time) / _FORCE_SMOOTHING)
        self.force = self.force + fraction * (state.force - self.force)
        self.moment = self.moment + fraction * (state.moment - self.moment)
        self.state = state
        self.coverage.note(state)
        # A tool that has lost the handle moves on, but the mechanism does not.
        if self.feels_handle:
            self.belief.track(state, self.force)
        elif not self.belief.grip.held:
            self.belief.feel_face(state.tool.position, self.force)

    @property
    def contact_speed(self) -> float:
        """The fastest at which the tool may feel for a surface (m/s)."""
        within_limit = _TOUCH_FRACTION * self.goal.force_limit / max(self.impact, _LEAST_IMPACT)
        return min(_GENTLE_IMPACT / self.impact, within_limit) if self.impact else within_limit

    @property
    def fingers_hold(self) -> bool:
        """Something keeps the closed fingers apart."""
        return self.command.gripper == 0 and self.state.gripper > self.priors.door.min_handle_thickness

    @property
    def feels_handle(self) -> bool:
        if not self.belief.grip.held:
            return False
        if self.model.tool_kind == "gripper":
            return self.fingers_hold
        return norm(self.force) > self.priors.tool.contact_force

    @property
    def handle(self) -> Handle:
        """Where the handle is believed to be now."""
        return self.belief.handle

    @property
    def opening(self) -> str:
        """How far the mechanism is believed to be open, with its unit."""
        return self.belief.articulation.describe()

    @property
    def is_open_enough(self) -> bool:
        return self.belief.articulation.has_passed(self.goal.min_angle, self.goal.min_travel)

    def room_to_reach(self, tool: Pose) -> float:
        """How far a tool pose in the world is from where the arm should stop (m); negative beyond.

        A base that cannot face its work has a map with seams between the arm's ways of bending. It is
        only a guide there, and the controller tells when the arm is really held back.
        """
        is_a_guide = not (
            self.model.description.base.drive == "fixed" or footprint_of(self.model).moves_freely
        )
        return self.workspace.clearance(tool.in_base(self.state.base)) + _PAST_THE_MAP * is_a_guide

    def lift_for(self, height: float) -> float:
        """The lift position from which the arm best works at a height."""
        return clamp(height - self.ready_height, *self.model.lift_range)

    def _workspace_at(self, height: float) -> Workspace:
        return workspace_of(self.model, height - self.lift_for(height))
