"""How what the robot senses and does changes its belief of one mechanism."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pinocchio as pin

from skills.belief.ajar import ajar_in_wall, ajar_on_carcass
from skills.belief.articulation import Articulation
from skills.belief.grip import Grip
from skills.belief.landmarks import Landmarks
from skills.belief.latch import Latch, Turn
from skills.belief.leaf_sighting import sight_leaf
from skills.belief.state import BeliefState
from skills.belief.swing import Swing
from skills.estimation.surface import Surface, turn_between
from skills.planning.base_path import BasePath
from skills.planning.sweep import Sweep
from skills.planning.wall import Wall
from skills.robot.geometry import Array, Pose, norm, yaw_rotation
from skills.robot.handle import Handle
from skills.robot.state import RobotState, Scan

_HINGE_IS_SURE, _WORTH_RECOUNTING = math.radians(25), math.radians(1.5)
_PRESSING, _BESIDE_THE_HANDLE = 1.0, 0.15  # N, m
_BROKEN_AWAY = 0.01  # m
_BEYOND_THE_DOOR = 0.7  # m from the shut handle to the base, which does not get so far by opening


class Belief(BeliefState):
    """Handle, joint, opening and grip. Anyone may read its attributes; only its methods change them."""

    def track(self, state: RobotState, force: Array) -> None:
        """Take in a sample in which the tool feels the handle."""
        if not self.grip.turning:
            self.articulation.update(state.tool.position)
            self.articulation.note_force(force)
            if self.articulation.distance < _BROKEN_AWAY and norm(force) > norm(self.breakaway):
                self.breakaway = force
            if state.scan is not None and state.scan is not self.held_scan:
                self._check_against(state.scan)
                self.count_from_shut()
            self.landmarks.note(state.scan, self.articulation.distance)
            self.held_scan, self._held_rotation = state.scan, state.tool.rotation

    def feel_face(self, point: Array, force: Array) -> None:
        """Take in a sample in which the tool does not hold the handle, and may press on the leaf."""
        out = self.perceived.normal
        if self.articulation.mechanism is None and -force.dot(out) > _PRESSING:
            is_near = norm(point - self.perceived.position) < _BESIDE_THE_HANDLE
            if is_near and (self.face_contact is None or (point - self.face_contact).dot(out) < 0):
                self.face_contact = point

    def take_hold(self, state: RobotState, rotation: Array) -> None:
        """Note that the tool has the handle, and the orientation at which it was aimed."""
        landings = [point for attempt, point in self.grip.touches if attempt == self.grip.misses]
        if landings and self.articulation.mechanism is None:
            self.face_point = landings[-1]
        when_closed = self.grip.rotation if self.is_open_flap else self.articulation.rotation.T @ rotation
        self.grip = Grip(
            True, when_closed, lean=self.grip.lean, thickness=state.gripper, slips=self.grip.slips
        )
        self.latch = Latch()
        if self.is_remembered and not self.is_ajar:
            self._follow_drift(state)
        elif self.is_remembered and self.articulation.point is not None:
            self.regrasp_offset = self.regrasp_offset + state.tool.position - self.articulation.point
        if self.articulation.mechanism is None:
            self.closed_scan, self.landmarks = state.scan, Landmarks()
        self.articulation.begin(state.tool.position)

    def shift_hold(self, state: RobotState, place: float, aim: float) -> None:
        """Note that the fingers have moved along the handle, to a place from their first (m)."""
        self.latch.note_shift(place, aim)
        self.articulation.begin(state.tool.position)

    def feel_direction(self, direction: Array) -> None:
        """Take the bar to lie as the fingers have found it."""
        self.perceived = replace(self.perceived, direction=self.articulation.rotation.T @ direction)

    def see_front(self, front: Surface | None, wall: Wall | None, is_the_face: bool) -> None:
        """`is_the_face` puts the front's normal in place of the one that was told."""
        self.front, self.hangs_in_a_wall, told = front, wall is not None, self.perceived
        self._wall_normal = None if wall is None else wall.normal
        if front is not None and is_the_face:
            turn = yaw_rotation(turn_between(told.normal, front.normal))
            direction = None if told.direction is None else turn @ told.direction
            self.perceived = replace(told, normal=turn @ told.normal, direction=direction)
        self._first_told = self.perceived

    def note_way(self, direction: Array) -> None:
        """Note the way in which the shut mechanism has given."""
        self.articulation.set_direction(direction)
        if self.hangs_in_a_wall and (self.was_turned or direction.dot(self.perceived.normal) < -0.5):
            self.articulation.expect_a_room_door()

    def note_touch(self, point: Array) -> None:
        self.grip = replace(self.grip, touches=(*self.grip.touches, (self.grip.misses, point)))

    def note_two_handles(self, nearer: Array) -> None:
        self.grip = replace(self.grip, nearer_of_two=nearer)

    def let_go(self) -> None:
        self.grip = replace(self.grip, held=False)

    def lose_hold(self) -> None:
        """Note that the handle has slipped out."""
        if self.grip.held:
            self.grip = replace(self.grip, held=False, slips=self.grip.slips + 1)
            self.articulation.rewind()

    def note_pulled_off(self) -> None:
        self.was_pulled_off = True

    def note_miss(self) -> None:
        self.grip = replace(self.grip, misses=self.grip.misses + 1)

    def note_obstacle(self) -> None:
        """Count a blocked motion, unless the mechanism has not moved yet."""
        self.obstacles_met += self.is_ajar

    def begin_turning(self) -> None:
        """Stop tracking the tool, which now turns the handle."""
        self.grip = replace(self.grip, turning=True)

    def note_turn(self, turn: Turn, rest: Pose) -> None:
        self.latch.note_turn(turn, rest)
        self.was_turned |= turn.has_turned

    def note_swing(self, path: Array) -> None:
        """Take in the tool's path while the leaf gave to a trial. A room door hardly turns in one."""
        latch = self.latch
        if latch.held and latch.rest and not (latch.swing or self.hangs_in_a_wall):
            latch.note_swing(Swing.fit(latch.rest, path, self.priors))

    def resume_track(self, point: Array) -> None:
        """Track the tool again, from a point at which the handle will turn no more."""
        swing, articulation = self.latch.swing, self.articulation
        self.end_turning()
        articulation.resume()
        if swing and articulation.mechanism is None:
            for earlier in swing.path_of(point):
                articulation.update(earlier)
            articulation.resume()
        articulation.go_straight_to(point)

    def end_turning(self) -> None:
        self.latch.note_return()
        self.grip = replace(self.grip, turning=False)

    def leave_turned(self, tool: Pose) -> None:
        """Note that the handle stays turned as it is, and track the tool from here."""
        assert self.latch.rest is not None and self.articulation.start is not None
        swing = self.latch.swing
        moved = (swing.rest_at(tool.position) if swing else self.latch.rest).relative(tool)
        self.roll_in_grip(float(pin.log3(moved.rotation)[0]))
        aside = self.latch.rest.rotation.dot(moved.position * (0, 1, 1))
        self.articulation.begin(self.articulation.start + aside)
        self.resume_track(tool.position)

    @contextmanager
    def leaning(self, angle: float) -> Iterator[None]:
        """Note that the tool turns in its grip, about the vertical. It is not tracked meanwhile."""
        self.grip = replace(self.grip, lean=angle, turning=True)
        try:
            yield
        finally:
            self.end_turning()
        self.articulation.resume()

    def turn_in_grip(self, angle: float) -> None:
        """Note that the tool is to hold the handle turned a little more about the vertical."""
        self.grip = replace(self.grip, rotation=yaw_rotation(angle) @ self.grip.rotation)

    def roll_in_grip(self, angle: float) -> None:
        """Note that the fingers have slipped round a knob, clockwise."""
        self.grip = replace(self.grip, rotation=self.grip.rotation @ pin.exp3(np.array((angle, 0, 0))))

    def follow(self, path: BasePath | None) -> None:
        self.path = path

    def head_for(self, stance: Array | None) -> None:
        self.stance = stance

    def ask_for_a_stance(self, sweep: Sweep) -> None:
        self.sweep_to_stand_for = sweep

    def tighten_threshold(self, force: float) -> None:
        self.adapted_threshold = force

    def see_handle(self, handle: Handle) -> None:
        """Take in a sighting. Once the joint is known, it only tells how far the mechanism is open."""
        self.grip = replace(self.grip, misses=0)
        if self.articulation.mechanism is not None:
            self.articulation.see_at(handle.position)
        else:
            self.perceived, self.articulation, self.face_contact = handle, Articulation(self.priors), None
            self.front = None

    def see_wall(self, wall: Wall | None) -> None:
        self.wall = wall

    def count_from_shut(self) -> None:
        """Add how far the door stood ajar to its opening, as well as its hinge is known by now."""
        articulation, hinge, front = self.articulation, self.articulation.mechanism, self.front
        if hinge is None or not hinge.swings_sideways or self.is_remembered or self._is_closing_blind:
            return
        if self.wall is not None and (ajar := ajar_in_wall(self.wall, hinge, self.priors)) is not None:
            articulation.set_initial_angle(ajar)
            self.square_up()
        elif (
            front and self._first_told and not self.hangs_in_a_wall and not articulation.is_confirmed_by_scan
        ):
            before, held = articulation.initial_angle, articulation.first_held
            if articulation.angle - before < _HINGE_IS_SURE or hinge.tangent(held).dot(front.normal) < 0:
                return
            ajar = ajar_on_carcass(front, self._first_told, hinge, held, self.face_point)
            if abs(ajar - before) > _WORTH_RECOUNTING:
                articulation.set_initial_angle(ajar)
                self.wall = Wall(hinge.origin, front.normal, (ajar - before) * hinge.axis[2])
                self.square_up()

    def square_up(self) -> None:
        """Take the closed leaf to lie in the wall."""
        assert self.wall is not None and self.articulation.start is not None
        told = self.perceived
        back = yaw_rotation(turn_between(told.normal, self.wall.normal))
        direction = None if told.direction is None else back @ told.direction
        self.perceived = replace(
            told, position=self.articulation.start, normal=back @ told.normal, direction=direction
        )
        self.grip = replace(self.grip, rotation=yaw_rotation(-self.wall.leaf_turn) @ self.grip.rotation)
        self.wall = None

    def find_shut_at(self, point: Array) -> None:
        """Restart the track: the door stood ajar, and a trial has shut it with its handle at a point."""
        self.articulation = Articulation(self.priors)
        self.articulation.begin(point)
        self.square_up()

    def find_home(self, state: RobotState) -> None:
        """Restart the track: the tool has pushed a drawer against its frame."""
        self.start_over()
        self.articulation.begin(state.tool.position)
        self.perceived = replace(self.perceived, position=state.tool.position)
        self.latch, self.closed_scan, self.landmarks = Latch(), state.scan, Landmarks()
        self.was_pushed_home, self.face_point, self.face_contact = True, None, None

    def start_over(self) -> None:
        """Note that the mechanism is shut again. An estimate is reset, as the slip has spoilt its track."""
        if self.is_remembered:
            self.articulation.shut()
        else:
            self.articulation = Articulation(self.priors)
        self.path, self.adapted_threshold, self.grip = None, None, replace(self.grip, lean=0.0)

    def note_self_closing(self, rate: float | None = None) -> None:
        self.is_self_closing, self.closing_rate = True, rate or self.closing_rate

    def expect_to_close(self) -> None:
        """Take an unknown joint's coming motion to be closing: a push, unless it stands behind its wall."""
        stands_behind = self.wall is not None and self.wall.offset(self.handle.position) < 0
        self.articulation.set_direction(self.perceived.normal * (1 if stands_behind else -1))
        self._is_closing_blind = True

    def remember(self, is_shut: bool) -> None:
        """Keep what a step has learnt for the next."""
        articulation = self.articulation
        is_known = articulation.mechanism is not None and (articulation.mechanism.certain or self.is_ajar)
        if self._is_closing_blind:
            self._is_closing_blind, self.perceived = False, self.handle
            self.face_contact = self.closed_scan = None
            if not (is_shut and is_known):
                self.articulation = Articulation(self.priors)
                return
            self.grip = replace(self.grip, rotation=articulation.rotation @ self.grip.rotation)
            articulation.reverse()
        elif not is_known:
            return
        elif not self.is_remembered:
            self.has_felt_shut = True
        articulation.settle()
        self.adapted_threshold, self.obstacles_met = None, 0
        self.grip = replace(self.grip, misses=0, touches=(), lean=0.0, slips=0)
        if is_shut:
            self.start_over()

    def face(self, base: Array) -> None:
        """Get ready for a new step. From beyond a door, its handle is the one on the other face."""
        doorway = self.doorway
        if not self.is_remembered or self.grip.held:
            return
        if self.is_self_closing:
            self.start_over()
        if doorway is not None and self.is_room_door and doorway.depth(base[:2]) > _BEYOND_THE_DOOR:
            told = self.perceived
            offset = -(2 * self.priors.handle_standoff + self.priors.leaf_thickness) * told.normal
            self.articulation.move_handle(offset)
            self.perceived = replace(told, position=told.position + offset, normal=-told.normal)
            self.has_felt_shut, self.path, self.closed_scan, self.face_contact = False, None, None, None
            self.front = None

    def _check_against(self, scan: Scan) -> None:
        """Where the scan shows the leaf, its turn since it was first seen tells the opening."""
        articulation, front, hinge = self.articulation, self.front, self.articulation.mechanism
        if front is None or hinge is None or hinge.radius is None or not articulation.is_due_for_a_sighting:
            return
        assert articulation.point is not None
        normal = articulation.rotation @ self.perceived.normal
        leaf = sight_leaf(articulation.point, normal, hinge, scan.points, self.priors)
        if leaf is None or front.depth > self.priors.max_reveal:
            articulation.see_turn(None)
            return
        # A wall is longer than a leaf, and stands where the leaf is shut.
        wall = None if self.wall and self.wall.is_plainly_ajar else self._wall_normal
        turn = turn_between(front.normal if wall is None else wall, leaf.face.normal)
        turn = turn * math.copysign(1.0, hinge.axis[2]) - articulation.initial_angle * (wall is not None)
        if self.hangs_in_a_wall and leaf.overhang + hinge.radius < self.priors.max_radius:
            self.overhang = max(self.overhang, leaf.overhang)
        articulation.see_turn(turn, math.hypot(front.normal_sd, leaf.face.normal_sd), self.hangs_in_a_wall)

    def _follow_drift(self, state: RobotState) -> None:
        """Renew what tells where it is shut, now that the tool holds the shut handle again."""
        assert self.articulation.start is not None
        if self.face_contact is not None:
            self.face_contact = self.face_contact + state.tool.position - self.articulation.start
        self.closed_scan, self.has_felt_shut, self.regrasp_offset = state.scan, True, np.zeros(3)
        self.landmarks = Landmarks()
