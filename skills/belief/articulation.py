"""The articulation state: how the mechanism moves and how far it has, going by the path of the tool."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pinocchio as pin

from skills.estimation.estimator import MechanismEstimator
from skills.estimation.mechanism import Mechanism
from skills.priors import DoorPriors
from skills.robot.geometry import Array, across, cross, norm

# An opening counts only when it is past the minimum by more than the estimate may be off.
_ANGLE_TOLERANCE, _TRAVEL_TOLERANCE = math.radians(2), 0.005
_TOLERANCE_IN_SDS = 3.0  # of the radius, whose relative error is the angle's too
_STEERS_FROM = 0.03  # m; on a shorter track the estimate is mostly the grip settling
_PLAIN_BEND, _SMALL_RADIUS = 0.008, 0.2  # m between an arc and its chord; m
_DRIVING = 0.5  # N along the way
_UNFELT_SLIP, _LONGEST_SLIP = 0.01, 0.08  # m
# After so long a straight run (m), a tighter bend (m) is the tool sliding off the handle.
_LONG_AND_STRAIGHT, _SMALLEST_AFTER_STRAIGHT = 0.2, 0.7
_SIGHTED_FROM, _SIGHTED_EVERY, _SIGHTINGS = math.radians(30), 0.04, 3  # rad, m
_GLIMPSED_FROM, _SURE_FROM = math.radians(10), 0.4  # of the leaf's turn (rad), and of its handle's chord (m)
_OF_THE_GLIMPSE = 0.8  # of the radius that one scan gives
_TIGHT, _MOST_ASKEW = 0.25, 0.5  # m; the sine of the angle to the way in which it gave
_WORTH_CORRECTING = math.radians(3)
_ODOMETRY, _UNSEEN_STEP = 0.02, math.radians(2)  # of the opening; what a new grip may add to its error

_NO_ROTATION = np.eye(3)


class Articulation:
    """The joint's estimate and its opening. Only its methods change it."""

    def __init__(self, priors: DoorPriors) -> None:
        self._priors = priors
        self._estimator = MechanismEstimator(priors)
        self.start: Array | None = None
        """Where the handle is when the mechanism is closed."""
        self._first_held, self._initial_angle = np.zeros(3), 0.0
        self.point: Array | None = None
        """Where it was last felt."""
        self._driven_to: Array | None = None
        self.direction: Array | None = None
        """The way in which the closed mechanism gives, if that is not straight out of its surface."""
        self.mechanism: Mechanism | None = None
        self.hinge_prior: tuple[Array, float] | None = None
        """A centre and a distance (m): a fit whose hinge lies farther from it is not believed."""
        self.angle = 0.0
        """About the estimated hinge (rad); zero for a slide."""
        self.is_settled = False
        """The estimate is final: the tool's path now only tells the opening."""
        self._has_run_straight, self._straight_for = False, 0.0
        self.widest_angle = self._farthest = 0.0
        self.distance = 0.0
        """Along the handle's path (m)."""
        self._looked_at, self._sighted_at, self._sighting_sd = np.zeros(3), 0.0, math.inf
        self._sightings: list[tuple[float, float]] = []
        self._is_room_door = False
        self._glimpsed_radius: float | None = None
        self._regrips, self._is_placed_by_scan, self._is_frozen = 0, False, False

    def begin(self, point: Array) -> None:
        """Note that the handle is held at a point, for the first time or again."""
        self._estimator.skip()
        self._is_frozen = False
        self._regrips += self.mechanism is not None and not self.is_settled
        if self.mechanism is None:
            self.start = self._first_held = point
        elif self.is_settled and self.distance == 0 and self.start is not None:
            self._shift(point - self.start)  # The odometry has drifted since it was shut.
        self.point = point

    def set_initial_angle(self, angle: float) -> None:
        """Count the opening from an angle by which the door stood ajar when it was first held."""
        assert self.point is not None
        self._initial_angle = angle
        self._place_start()
        self.update(self.point)

    def settle(self) -> None:
        self.is_settled, self.direction = True, None

    def freeze(self) -> None:
        """Keep the estimate as it is, until the handle is taken again."""
        self._is_frozen = True

    def shut(self) -> None:
        self.point, self._driven_to = self.start, None
        self.angle = self.widest_angle = self.distance = self._farthest = 0.0

    def reverse(self) -> None:
        """Turn the estimate round: the track was that of closing, and ends where the mechanism is shut."""
        assert self.mechanism is not None
        self.mechanism, self.start = replace(self.mechanism, axis=-self.mechanism.axis), self.point

    def move_handle(self, offset: Array) -> None:
        """Go by another handle on the same leaf, at an offset from the closed one."""
        assert self.mechanism is not None and self.start is not None
        self.start = self.start + offset
        radius = norm(across(self.start - self.mechanism.origin, self.mechanism.axis))
        self.mechanism = replace(self.mechanism, radius=radius)
        self.turn_to(self.angle)

    def set_direction(self, direction: Array) -> None:
        self.direction = direction

    def set_hinge_prior(self, prior: tuple[Array, float] | None, hinge: Mechanism | None = None) -> None:
        """Bound where later fits may put the hinge, and replace the estimate if `hinge` is given."""
        self.hinge_prior, self.mechanism = prior, hinge or self.mechanism

    def resume(self) -> None:
        """Go on with the track after a gap."""
        self._estimator.skip()

    def go_straight_to(self, point: Array) -> None:
        """Take it for a slide until the track shows more, if a trial has moved it far with no track."""
        way, start = self.direction, self.start
        if self.mechanism or way is None or start is None or (point - start).dot(way) < _STEERS_FROM:
            return
        self.mechanism = Mechanism("prismatic", way, start, None, None, certain=False)
        self.update(point)

    def note_force(self, force: Array) -> None:
        """Remember where the tool last drove the mechanism on, as one that is slipping off does not."""
        mechanism, point = self.mechanism, self.point
        if (
            mechanism
            and point is not None
            and force.dot(mechanism.tangent(point)) > _DRIVING + norm(force) / 10
        ):
            self._driven_to = point

    def rewind(self) -> None:
        """Drop the end of the track: the tool slipped, so its last centimetres were not the mechanism's."""
        if self.point is None or self._driven_to is None or self.is_settled or self._is_placed_by_scan:
            return
        slipped = min(norm(self.point - self._driven_to) + _UNFELT_SLIP, _LONGEST_SLIP)
        point = self._estimator.forget(slipped)
        if point is not None and norm(point - self.point) < 2 * _LONGEST_SLIP:
            self.mechanism = self.mechanism if self.hinge_prior or self._initial_angle else None
            self.update(point)

    def turn_to(self, angle: float) -> None:
        """Set the angle at which the door has been seen, with its handle out of the tool."""
        assert self.mechanism is not None and self.start is not None
        self.angle, self.distance = angle, self.distance_at(angle)
        self.point = self.mechanism.origin + self.rotation @ (self.start - self.mechanism.origin)

    def see_turn(self, turn: float | None, sd: float = 0.0, is_in_a_wall: bool = False) -> None:
        """Take in how far a scan shows the leaf to have turned since it was first held (rad), if at all.

        That turn and the handle's chord give a radius. If the last few speak against the track, the hinge
        is put where they have it. Before that, one glimpse overrules a circle that is much too tight.
        """
        assert self.mechanism is not None and self.point is not None
        chord = norm(across(self.point - self._first_held, self.mechanism.axis))
        self._looked_at = self.point
        if turn is None or turn < _GLIMPSED_FROM:
            return
        radius, priors = chord / (2 * math.sin(turn / 2)), self._priors
        plausible = max(priors.min_radius, chord / 2), 1.2 * priors.max_radius
        if is_in_a_wall and not self.is_confirmed_by_scan and plausible[0] < radius < plausible[1]:
            self._glimpsed_radius = radius
            if not self._suits_the_glimpse(self.mechanism):
                self._place_hinge(radius, sd)
        if turn < _SIGHTED_FROM:
            return
        self._sightings = [*self._sightings[1 - _SIGHTINGS :], (radius, sd)]
        radius, sd = np.median(self._sightings, axis=0)
        if len(self._sightings) < _SIGHTINGS or not plausible[0] < radius < plausible[1]:
            return
        error = 2 * math.asin(chord / (2 * radius)) - (self.angle - self._initial_angle)
        self._sighted_at, self._sighting_sd = self.angle, math.hypot(sd, error / 2)
        self._glimpsed_radius = None
        if abs(error) > max(_WORTH_CORRECTING / (2 if self._is_placed_by_scan else 1), 2 * sd):
            self._sighting_sd, self._is_placed_by_scan = sd, True
            self._place_hinge(radius, sd)

    def expect_a_room_door(self) -> None:
        """Disbelieve a tight circle at first: it is the wrist turning on the handle."""
        self._is_room_door = True

    def see_at(self, point: Array) -> None:
        """Set the opening that brings the handle nearest to where it has been seen, out of the tool."""
        mechanism, start = self.mechanism, self.start
        assert mechanism is not None and start is not None
        if mechanism.radius is None:
            self.distance = float(mechanism.axis.dot(point - start))
            self.point = start + self.distance * mechanism.axis
        else:
            radial, tangential = _closed_axes(mechanism, tuple(start))
            offset = point - mechanism.origin
            self.turn_to(math.atan2(offset.dot(tangential), offset.dot(radial)))

    def distance_at(self, angle: float) -> float:
        assert self.mechanism is not None and self.mechanism.radius is not None
        return angle * self.mechanism.radius

    def update(self, point: Array) -> None:
        assert self.start is not None
        before = self.mechanism
        self.point, self.angle, self.distance = point, 0.0, norm(point - self.start)
        if not (self.is_settled or self._is_placed_by_scan or self._is_frozen):
            self._refit(point)
        mechanism = self.mechanism
        if mechanism is None:
            return
        if mechanism.radius is None:
            self.distance = float(mechanism.axis.dot(point - self.start))
            self._straight_for = max(self._straight_for, self.distance)
            self._has_run_straight |= mechanism.certain and self.distance > _LONG_AND_STRAIGHT
            return
        radial, tangential = _closed_axes(mechanism, tuple(self.start))
        offset = point - mechanism.origin
        # Measured from halfway round, so that angles run from -90 to 270 degrees.
        self.angle = math.pi / 2 + math.atan2(-offset.dot(radial), offset.dot(tangential))
        self.distance = self.angle * mechanism.radius
        if self.distance >= self._farthest or mechanism is not before:
            self._farthest, self.widest_angle = self.distance, self.angle

    @property
    def rotation(self) -> Array:
        """How the moving part has turned since it was closed."""
        return pin.exp3(self.mechanism.axis * self.angle) if self.mechanism and self.angle else _NO_ROTATION

    @property
    def is_revolute(self) -> bool:
        return self.mechanism is not None and self.mechanism.kind == "revolute"

    @property
    def first_held(self) -> Array:
        return self._first_held

    @property
    def initial_angle(self) -> float:
        """By which the door stood ajar when it was first held (rad)."""
        return self._initial_angle

    @property
    def is_due_for_a_sighting(self) -> bool:
        is_door = self.mechanism is not None and self.mechanism.swings_sideways
        is_door &= not (self.is_settled or self._is_frozen)
        has_moved = self.point is not None and norm(self.point - self._looked_at) > _SIGHTED_EVERY
        return is_door and has_moved and self.angle - self._initial_angle > _GLIMPSED_FROM

    @property
    def is_confirmed_by_scan(self) -> bool:
        return self._sighting_sd < math.inf

    @property
    def opening_sd(self) -> float:
        """One standard deviation of `widest_angle` (rad), or else of `distance` (m)."""
        hinge = self.mechanism
        if hinge is None or hinge.radius is None:
            return math.hypot(_ODOMETRY * self.distance, _UNFELT_SLIP * (0.3 + self._regrips))
        if self.is_confirmed_by_scan:
            return math.hypot(self._sighting_sd, _ODOMETRY * (self.widest_angle - self._sighted_at))
        share = math.hypot((hinge.radius_sd or 0.0) / hinge.radius, _ODOMETRY)
        unseen = _UNSEEN_STEP * (self._regrips + bool(self._initial_angle))
        return math.hypot(share * self.widest_angle, unseen, (self.angle - self._least_angle) / 2)

    def has_passed(self, angle: float, travel: float) -> bool:
        if self.mechanism is None:
            return False
        radius, radius_sd = self.mechanism.radius, self.mechanism.radius_sd or 0.0
        after_slips = 2 * self.opening_sd if self._regrips else 0.0
        if radius is not None:
            by_radius = _TOLERANCE_IN_SDS * angle * radius_sd / radius
            is_past = self.angle >= angle + max(_ANGLE_TOLERANCE, by_radius, after_slips)
            return is_past and (angle > 1.5 * _SIGHTED_FROM or self._least_angle >= angle + _ANGLE_TOLERANCE)
        return self.distance >= travel + max(_TRAVEL_TOLERANCE, after_slips)

    def describe(self) -> str:
        """The opening with its unit. Until the joint is known, it has none."""
        if self.is_revolute:
            return f"{round(math.degrees(self.angle))} degrees"
        distance = max(self.distance, 0.0)
        if self.mechanism is not None and self.mechanism.certain:
            return f"{distance:.2f} m"
        return "the start" if distance < _UNFELT_SLIP else f"{distance:.2f} m of the handle's path"

    # The names that these were released with.
    add_head_start = set_initial_angle
    trusted_hinge = property(lambda self: self.hinge_prior, set_hinge_prior)

    @property
    def _least_angle(self) -> float:
        """A room door's short track may fit any circle, so it has the scan's radius, or else the widest."""
        assert self.point is not None
        chord = norm(self.point - self._first_held)
        is_sure = self.is_confirmed_by_scan or (chord > _SURE_FROM and not self._glimpsed_radius)
        if is_sure or self.is_settled or not self._is_room_door:
            return self.angle
        radius = self._glimpsed_radius or self._priors.max_radius
        return self._initial_angle + 2 * math.asin(min(chord / (2 * radius), 1)) - _ANGLE_TOLERANCE

    def _suits_the_glimpse(self, estimate: Mechanism) -> bool:
        """A wrist that turns on the handle bends the early track, and would turn on as the estimate does."""
        seen = self._glimpsed_radius
        return seen is None or (estimate.radius or math.inf) > _OF_THE_GLIMPSE * seen

    def _place_hinge(self, radius: float, turn_sd: float) -> None:
        """Put it at a radius from where the handle was first held, and from where it is."""
        hinge, point = self.mechanism, self.point
        assert hinge is not None and point is not None
        chord = across(point - self._first_held, hinge.axis)
        half = math.asin(norm(chord) / (2 * radius))
        origin = point - chord / 2 + cross(hinge.axis, chord) / (2 * math.tan(half))
        radius_sd = radius * turn_sd / (2 * half) / _TOLERANCE_IN_SDS
        self.mechanism = replace(hinge, origin=origin, radius=radius, radius_sd=radius_sd, certain=True)
        self._farthest = 0.0
        if self._initial_angle:
            self._place_start()
        self.update(point)

    def _refit(self, point: Array) -> None:
        before = self.mechanism
        self._estimator.add(point)
        if (self.mechanism or self.distance > _STEERS_FROM) and self._believes(self._estimator.estimate):
            self.mechanism = self._estimator.estimate
            if self._initial_angle and self.mechanism is not before:
                self._place_start()

    def _shift(self, offset: Array) -> None:
        assert self.mechanism is not None and self.start is not None
        self.mechanism = replace(self.mechanism, origin=self.mechanism.origin + offset)
        self.start = self.start + offset

    def _place_start(self) -> None:
        assert self.mechanism is not None
        back, hinge = pin.exp3(-self._initial_angle * self.mechanism.axis), self.mechanism.origin
        self.start = hinge + back @ (self._first_held - hinge) if self.is_revolute else self._first_held

    def _believes(self, estimate: Mechanism | None) -> bool:
        if estimate is None or not self._suits_the_glimpse(estimate):
            return False
        if self.hinge_prior is not None:
            centre, within = self.hinge_prior
            return estimate.radius is not None and norm(estimate.origin - centre) <= within
        if estimate.radius is None:
            # Uncertainty is no reason to turn the wrist back: only a certain slide replaces a hinge.
            return estimate.certain or not self.is_revolute
        if self.direction is not None and estimate.radius < _TIGHT:
            # A tool that slides off the handle bends the track into a circle that began askew.
            askew = self.direction.dot(estimate.origin - self._first_held) / estimate.radius
            if askew > _MOST_ASKEW / (2 if self._regrips else 1):
                return False
        if self._is_room_door and self.distance < _SURE_FROM and not estimate.swings_sideways:
            return False  # It is a weak lever that moves in the grip.
        if self._is_room_door and self.distance < _LONG_AND_STRAIGHT:
            return estimate.radius >= self._priors.min_room_door_radius
        # A jolt at the end of a track fits a small circle, whose bend would have shown before.
        unnoticed = min(self._straight_for**2 / (8 * _PLAIN_BEND), _SMALL_RADIUS)
        return estimate.radius >= (
            _SMALLEST_AFTER_STRAIGHT if self._has_run_straight else max(self._priors.min_radius, unnoticed)
        )


@lru_cache(maxsize=1)
def _closed_axes(mechanism: Mechanism, start: tuple[float, ...]) -> tuple[Array, Array]:
    radial = across(start - mechanism.origin, mechanism.axis)
    return radial, cross(mechanism.axis, radial)
