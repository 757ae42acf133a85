"""What the skills that pass a door share: the doorway, the room round it, and ways to drive in it."""

import math
from collections.abc import Callable, Generator

import numpy as np

from skills.controllers.base_tracking import BaseTracking
from skills.controllers.dampers import Obstacles
from skills.motion import waiting_for
from skills.obstacles import frame_posts
from skills.plane import as_pairs
from skills.planning.doorway import Doorway
from skills.planning.footprint import as_points, footprint_of
from skills.planning.margin import Surroundings
from skills.planning.route import Measure, Route, plan_route
from skills.planning.workspace import Workspace
from skills.robot.command import Command
from skills.robot.geometry import Array, clamp, wrap
from skills.robot.outline import gap_to_outline
from skills.robot.state import RobotState, Scan
from skills.skill import CONTROL_PERIOD
from skills.task import Task
from skills.verdict import Outcome, Verdict

NO_DOORWAY = Verdict(Outcome.UNREACHABLE, "no_doorway", "Only a door that swings aside can be passed.")
NO_ROOM = Verdict(Outcome.UNREACHABLE, "no_room", "There is no room for the base to get past the door.")
NO_SCANNER = Verdict(Outcome.FAILED, "no_scanner", "Passing a door needs a range scanner.")
OFF_THE_STOP = math.radians(1.5)  # at which a leaf is held, as pressing it on its end stop would wind up

_SAFETY_GAP = 0.03  # m
_WRIST_LENGTH, _ARM_RADIUS = 0.25, 0.14  # m
_HINGE_DOUBT, _LEAF = 0.04, 0.04  # m by which the estimated hinge may be off, and a leaf's thickness
_HALF_A_LEVER, _HALF_A_WALL = 0.05, 0.08  # m
_MAP_SIZE = 1.75  # m to each side of the doorway
_NEARBY = 1.25  # m beyond the leaf's edge and the base's radius, within which the scan counts


class Passage:
    def __init__(self, task: Task, doorway: Doorway) -> None:
        self.task, self.doorway = task, doorway
        self._limits = task.model.description.base
        footprint = footprint_of(task.model)
        self.radius = self._limits.footprint if task.model.is_round else footprint.radius
        """Of the circle that covers the base (m)."""
        self._range = doorway.width + self.radius + _NEARBY
        self.side = -1.0 if doorway.pushed else 1.0
        """Of the leaf, on which the handle is held: 1 where it opens to."""
        self._shoulder = footprint.shoulder
        self._heading: float | None = None

    @staticmethod
    def of(task: Task) -> "Passage | Verdict":
        if task.state.scan is None:
            return NO_SCANNER
        return NO_DOORWAY if task.belief.doorway is None else Passage(task, task.belief.doorway)

    @property
    def scan(self) -> Scan:
        assert self.task.state.scan is not None
        return self.task.state.scan

    def room(self, angle: float | None) -> Measure:
        """Among the walls, what the scanner sees now, and the leaf at an angle."""
        doorway, points = self.doorway, self.scan.points
        segments = doorway.walls if angle is None else np.array((*doorway.walls, doorway.leaf(angle)))
        near = points[doorway.polar(points)[0] < self._range]
        return Surroundings(self.radius + _SAFETY_GAP, segments, near).room

    def points(self, angle: float) -> Array:
        """The obstacles of `room` for a base that may only just fit, so what is assumed is set back."""
        doorway, points = self.doorway, self.scan.points
        along = doorway.handle[0]
        leaf = (doorway.point(angle, 0, _HINGE_DOUBT), doorway.point(angle, along, _HINGE_DOUBT))
        walls = doorway.walls
        walls[0, 0] = doorway.point(0, -_HINGE_DOUBT)
        return as_points(np.array((*walls, leaf)), points[doorway.polar(points)[0] < self._range])

    def handles(self, angle: float) -> Array:
        """The ends of those on the leaf's two faces, (4, 2). They are above the scanner's plane."""
        along, ahead = self.doorway.handle
        other = ahead + (1 if self.doorway.pushed else -1) * (
            2 * self.task.priors.door.handle_standoff + _LEAF
        )
        return np.array(
            [
                self.doorway.point(angle, along + end, off)
                for off in (ahead, other)
                for end in (-_HALF_A_LEVER, _HALF_A_LEVER)
            ]
        )

    def in_world(self, angle: Array | float, on_leaf: np.ndarray | complex) -> np.ndarray:
        """`Doorway.point` for many. Places are complex: along the leaf, and off it the way that it opens."""
        doorway, turned = self.doorway, on_leaf * np.exp(1j * angle)
        along, opening = complex(*doorway.along), complex(*doorway.opening)
        return complex(*doorway.hinge) + turned.real * along + turned.imag * opening

    def yaw_at(self, angle: Array | float, side: float, turned: Array | float = 0.0) -> Array:
        """Of a tool that points at the leaf from a side, and is turned by an angle towards the hinge."""
        along = math.atan2(self.doorway.along[1], self.doorway.along[0])
        return np.asarray(along + self.doorway.sense * (angle - side * (math.pi / 2 + turned)))

    def reach(
        self,
        bases: Array,
        tool: np.ndarray,
        yaws: Array,
        angle: Array | float,
        edge: float,
        workspace: Workspace | None = None,
    ) -> Array:
        """The arm's room in its workspace, and from a leaf that ends at `edge` (m). Arrays broadcast."""
        places, headings = bases[..., 0] + 1j * bases[..., 1], np.exp(1j * bases[..., 2])
        in_base, turns = np.broadcast_arrays((tool - places) / headings, yaws - bases[..., 2])
        points = as_pairs(in_base)
        inside = (workspace or self.task.workspace).clearances(points, turns.ravel()).reshape(turns.shape)

        # The arm is taken for a line from shoulder to wrist, which must pass the edge.
        tip = self.in_world(angle, edge)
        to_leaf = edge / (tip - complex(*self.doorway.hinge))
        shoulder = (places + headings * complex(*self._shoulder) - tip) * to_leaf
        wrist = (tool - _WRIST_LENGTH * np.exp(1j * yaws) - tip) * to_leaf
        span = wrist - shoulder
        gap = np.abs(shoulder + span * (-(shoulder / span).real).clip(0, 1))
        crosses = (shoulder.imag * wrist.imag < 0) & ((shoulder.conj() * wrist).imag * span.imag < 0)
        return np.minimum(inside, np.where(crosses, -gap, gap) * 2 - _ARM_RADIUS)

    def outer_links(self, state: RobotState, with_tool: bool = True) -> tuple[np.ndarray, Array]:
        """The complex places and the radii of the arm's spheres that stick out of the base's outline."""
        model, body = self.task.model, self.task.model.collisions
        centres = body.spheres(state.position, state.lift)[:, :2]
        counts = gap_to_outline(model.outline, centres) > -body.sphere_radii / 2
        counts &= ~body.is_tool | with_tool
        places = centres[counts].dot((1, 1j)) * np.exp(1j * state.base[2]) + complex(*state.base[:2])
        return places, body.sphere_radii[counts]

    def to_the_leaf(self, places: np.ndarray, angle: float, edge: float) -> Array:
        """From complex places to a pulled leaf's inner face (m); negative beyond it."""
        face = self.doorway.handle[1] - self.task.priors.door.handle_standoff - _LEAF
        on_leaf = self._in_doorway(places) * np.exp(-1j * angle) - 1j * face
        gaps = np.where(on_leaf.real > edge, np.abs(on_leaf - edge), -on_leaf.imag)
        return np.where(on_leaf.real > 0, gaps, np.inf)

    def to_the_jambs(self, places: np.ndarray, edge: float) -> Array:
        """The same to the wall on either side of the doorway of a pulled door."""
        shut = self._in_doorway(places)
        inside, before = (
            np.minimum(shut.real, edge - shut.real),
            np.abs(shut.imag + _HALF_A_WALL) - _HALF_A_WALL,
        )
        return np.hypot(np.maximum(inside, 0), np.maximum(before, 0))

    def obstacles(self, angle: float, edge: float) -> Obstacles:
        """For the arm's links: the leaf, and what is scanned of the frame."""
        task, doorway = self.task, self.doorway
        middle = doorway.handle[1] - self.side * (task.priors.door.handle_standoff + _LEAF / 2)
        leaf = np.array([(doorway.point(angle, 0, middle), doorway.point(angle, edge, middle))])
        frame = frame_posts(doorway, angle, self.scan.points, task.state.tool.position)
        return Obstacles(np.vstack((leaf, frame)), unseen=task.coverage.unseen())

    def plan(
        self, room: Measure, miss: Measure, meanwhile: Callable[[], Command]
    ) -> Generator[Command, None, Route]:
        middle = self.doorway.point(0, self.doorway.width / 2)
        planning = plan_route(self.task.state.base[:2], middle, _MAP_SIZE, room, miss)
        return waiting_for(planning, meanwhile)

    def drive(self, position: Array, heading: float, velocity: Array | None = None) -> Array:
        """The twist towards a position, while turning with a heading that changes from call to call.

        A differential base cannot do both, so it waits, and moves only where the arm needs it to.
        """
        if self._limits.drive != "holonomic":
            return np.zeros(3)
        turn_rate = 0.0 if self._heading is None else wrap(heading - self._heading) / CONTROL_PERIOD
        self._heading = heading
        moving = np.array([*((0, 0) if velocity is None else velocity), clamp(turn_rate, -1, 1)])
        return BaseTracking(gain=3.0).update(
            self._limits, self.task.state.base, np.array([*position, heading]), moving
        )

    def _in_doorway(self, places: np.ndarray) -> np.ndarray:
        offsets, doorway = places - complex(*self.doorway.hinge), self.doorway
        return (offsets * complex(*doorway.along).conjugate()).real + 1j * (
            offsets * complex(*doorway.opening).conjugate()
        ).real


def bearings_to(target: Array, bases: Array) -> Array:
    offsets = target - bases
    return np.arctan2(offsets[..., 1], offsets[..., 0])
