"""Reads the simulator's truth, for results and tests. Nothing here reaches the robot."""

import math
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from sim_backend.contacts import Contacts
from sim_backend.engine import TIME_STEP
from sim_backend.mechanism import SimMechanism
from sim_backend.truth import Truth
from skills.robot.geometry import UP, Array, cross

_SAMPLE_EVERY = round(0.01 / TIME_STEP)  # physics steps
_MOVING_SPEED = 0.005  # m/s at the handle
_SPEED_WINDOW = 20  # samples
_NEW_COLLISION_AFTER = round(0.5 / TIME_STEP)  # steps apart; a contact that chatters is one collision
_SHUT_WITHIN = 0.01  # m at the handle
_HARDEST_HOLD = 60.0  # N
_PASSING_FROM = math.radians(45)
_FAR_FACE, _BEYOND_HANDLE = 0.2, 0.2  # m from the closed handle to the wall's far face, and to the jamb


@dataclass(frozen=True)
class Criteria:
    """What the scenario asks for."""

    goal: Literal["open", "pass_through", "close"]
    min_angle: float
    min_travel: float


@dataclass(frozen=True)
class RobotGeometry:
    """What the referee must know of the robot."""

    arm_links: frozenset[int]
    footprint: float
    base: Callable[[], Array]
    """Its true x, y and heading."""
    tool_point: Callable[[], tuple[float, ...]]
    self_collisions: Callable[[], int] = lambda: 0


class Referee:
    def __init__(
        self,
        contacts: Contacts,
        mechanism: SimMechanism,
        robot: RobotGeometry,
        before: "Referee | None" = None,
    ) -> None:
        """Judges one step. `before` is the referee of the last one."""
        self._contacts, self.mechanism, self._robot = contacts, mechanism, robot
        self._earlier_touches: int = before.touches if before else 0
        self._earlier_self_collisions = robot.self_collisions() if before else 0
        self._side = 1.0
        """-1 for a step that begins behind the door."""
        self._side = -1.0 if before and self._depth_of_base() > _FAR_FACE + robot.footprint else 1.0
        self._last_touched: dict[tuple[int, ...], int] = {}
        self._steps = 0
        self._touches: Counter[bool] = Counter()
        """Separate contacts, by whether they are an arm link's on a leaf that has been opened."""
        self._arm_impulse = self._arm_force = self._peak_moment = self._peak_speed = 0.0
        self._side_force_squares: list[float] = []
        self._openings = deque([mechanism.opening] * _SPEED_WINDOW, _SPEED_WINDOW)
        self._widest = mechanism.opening
        self._crossed_at: Array | None = None
        self.peak_force = 0.0

    def step(self) -> None:
        """Judge the physics step that has just been taken."""
        self._steps += 1
        for contact in self._contacts.elsewhere:
            self._note_touch(contact[2:5], contact[9])
        force = math.hypot(*self._contacts.force)
        if force > self.peak_force:
            self.peak_force = force
        if self._steps % _SAMPLE_EVERY == 0:
            self._sample(force > 0)

    @property
    def touches(self) -> int:
        """Contacts of anything but the tool so far, be they collisions or not."""
        return self._earlier_touches + self._touches.total()

    def truth(self, criteria: Criteria, estimated_radius: float | None) -> Truth:
        mechanism, passing = self.mechanism, criteria.goal == "pass_through"
        opening, radius = self._widest if passing else mechanism.opening, mechanism.radius
        passed = self._has_passed()
        reached = {
            "open": opening >= (criteria.min_angle if mechanism.revolute else criteria.min_travel),
            "close": mechanism.is_latched
            if mechanism.has_latch
            else opening * mechanism.lever_arm <= _SHUT_WITHIN,
            "pass_through": passed,
        }[criteria.goal]
        held_gently = passing and self._arm_force < _HARDEST_HOLD
        squares = self._side_force_squares
        return Truth(
            opening_deg=math.degrees(opening) if mechanism.revolute else None,
            opening_m=None if mechanism.revolute else opening,
            radius=radius,
            peak_force=self.peak_force,
            side_force_rms=_root_mean(squares),
            collisions=self._touches[False] if held_gently else self._touches.total(),
            passed_through=passed,
            goal_reached=bool(reached),
            radius_error=abs(estimated_radius / radius - 1) if estimated_radius and radius else None,
            excess_force=self.peak_force - mechanism.needed_force,
            late_side_force=_root_mean(squares[len(squares) // 2 :]),
            peak_moment=self._peak_moment,
            peak_speed=self._peak_speed,
            arm_force=self._arm_force,
            self_collisions=self._robot.self_collisions() - self._earlier_self_collisions,
        )

    def _note_touch(self, body_and_links: tuple[int, ...], force: float) -> None:
        body, robot_link, link = body_and_links
        holds_leaf = (
            robot_link in self._robot.arm_links
            and (body, link) == (self.mechanism.body.id, self.mechanism.joint)
            and self._widest >= _PASSING_FROM
        )
        self._arm_impulse += force * holds_leaf
        if self._steps - self._last_touched.get(body_and_links, -math.inf) > _NEW_COLLISION_AFTER:
            self._touches[holds_leaf] += 1
        self._last_touched[body_and_links] = self._steps

    def _sample(self, touching: bool) -> None:
        mechanism = self.mechanism
        self._widest = max(self._widest, mechanism.opening)
        self._arm_force, self._arm_impulse = max(self._arm_force, self._arm_impulse / _SAMPLE_EVERY), 0.0
        moved = abs(mechanism.opening - self._openings[0]) * mechanism.lever_arm
        self._peak_speed = max(self._peak_speed, moved / (_SPEED_WINDOW * _SAMPLE_EVERY * TIME_STEP))
        self._openings.append(mechanism.opening)
        if touching:
            moment = self._contacts.moment_about(self._robot.tool_point())
            self._peak_moment = max(self._peak_moment, math.hypot(*moment))
        if abs(mechanism.speed) * mechanism.lever_arm > _MOVING_SPEED:
            (x, y, z), (dx, dy, dz) = self._contacts.force, mechanism.travel_direction().tolist()
            along = x * dx + y * dy + z * dz
            self._side_force_squares.append(max(0.0, x * x + y * y + z * z - along * along))
        if self._crossed_at is None and self._widest and self._depth_of_base() > 0:
            self._crossed_at = self._robot.base().copy()

    def _depth_of_base(self) -> float:
        """How far its centre is beyond the closed handle, from the side on which the step began."""
        handle, (base_x, base_y, _) = self.mechanism.handle, self._robot.base().tolist()
        (x, y, _), (out_x, out_y, _) = handle.position.tolist(), handle.normal.tolist()
        depth = (x - base_x) * out_x + (y - base_y) * out_y
        return depth if self._side > 0 else _FAR_FACE / 2 - depth

    def _has_passed(self) -> bool:
        """The whole base is behind the wall, and got there through the opening."""
        mechanism, handle = self.mechanism, self.mechanism.handle
        if self._crossed_at is None or self._depth_of_base() < _FAR_FACE + self._robot.footprint:
            return False
        far_side = mechanism.hinge if mechanism.revolute else mechanism.handle_now().position
        sideways = cross(handle.normal, UP)[:2]
        edges = [sideways.dot(point[:2]) for point in (far_side, handle.position)]
        crossing = sideways.dot(self._crossed_at[:2])
        return bool(min(edges) - _BEYOND_HANDLE < crossing < max(edges) + _BEYOND_HANDLE)


def _root_mean(squares: list[float]) -> float:
    return math.sqrt(sum(squares) / max(len(squares), 1))
