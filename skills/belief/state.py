"""What is believed of one mechanism, and what follows from that."""

import math
from dataclasses import replace

import numpy as np

from skills.belief.articulation import Articulation
from skills.belief.grip import Grip
from skills.belief.landmarks import Landmarks
from skills.belief.latch import Latch
from skills.estimation.surface import Surface
from skills.planning.base_path import BasePath
from skills.planning.doorway import Doorway
from skills.planning.sweep import Sweep
from skills.planning.wall import Wall
from skills.priors import DoorPriors
from skills.robot.geometry import Array
from skills.robot.handle import Handle
from skills.robot.state import Scan

_AJAR = 0.03  # m


class BeliefState:
    """Handle, joint, opening and grip. Anyone may read its attributes; only `Belief` changes them."""

    def __init__(self, handle: Handle, priors: DoorPriors, name: str | None = None) -> None:
        self.name, self.priors = name, priors
        self.perceived = handle
        """The handle as the robot was told it, or saw it."""
        self.articulation = Articulation(priors)
        self.grip = Grip()
        self.latch = Latch()
        self.front: Surface | None = None
        """What the scanner saw behind the handle: the leaf, or the carcass under it."""
        self.hangs_in_a_wall = False
        self.overhang = priors.max_overhang
        """How far the leaf may reach beyond its handle. A push bar is held far from the edge (m)."""
        self._wall_normal: Array | None = None
        self._first_told: Handle | None = None
        self.closed_scan: Scan | None = None
        """The last scan before the mechanism moved."""
        self.held_scan: Scan | None = None
        """The last scan with the handle in the tool."""
        self.landmarks = Landmarks()
        self.wall: Wall | None = None
        """The wall to which the leaf is askew, until the opening is counted from it."""
        self.path: BasePath | None = None
        """The latest plan for the base."""
        self.stance: Array | None = None
        """The base pose to which the approach has left the last stretch, to be driven while reaching."""
        self.sweep_to_stand_for: Sweep | None = None
        """A motion that the base could not follow from the usual stance. It outlasts the estimate."""
        self.adapted_threshold: float | None = None
        """The threshold to which an earlier try at this pull had tightened (N)."""
        self.breakaway: Array = np.zeros(3)
        """The largest force on the handle before the mechanism had left its magnet or gasket behind (N)."""
        self.obstacles_met = 0
        """How often a motion of the mechanism has been blocked."""
        self.was_turned = False
        """Its handle has been turned, so it may have a latch."""
        self.was_pushed_home = False
        """It has been pushed shut, in case it stood ajar."""
        self.was_pulled_off = False
        """The fingers have given way to a trial pull before the mechanism did."""
        self.is_self_closing = False
        self.closing_rate: float | None = None
        """At which its closer has been seen to shut it (rad/s)."""
        self.face_contact: Array | None = None
        """The tool point's deepest place while it felt its way over the shut leaf."""
        self.face_point: Array | None = None
        """Where the tool's tip met the face, on its way to the first grip."""
        self.has_felt_shut = False
        """It has been opened by this handle, so `articulation.start` is a place that the tool has been at."""
        self.regrasp_offset: Array = np.zeros(3)
        """How far from where it was left the open handle was found again, which is mostly odometry drift."""
        self._is_closing_blind = False
        self._held_rotation: Array | None = None

    def __str__(self) -> str:
        joint = self.articulation.mechanism
        if joint is None:
            what = "joint unknown"
        else:
            what = "a slide" if joint.radius is None else f"a hinge at {joint.radius:.2f} m"
        return f"{self.name or 'mechanism'}: {what}, at {self.articulation.describe()}"

    @property
    def handle(self) -> Handle:
        """Where the handle is now."""
        told, articulation = self.perceived, self.articulation
        if articulation.point is None:
            return told
        rotation = articulation.rotation
        if self.is_open_flap and self._held_rotation is not None:
            # The wrist follows a flap only part of the way, and comes back as it left.
            rotation = self._held_rotation @ self.grip.rotation.T
        direction = None if told.direction is None else rotation @ told.direction
        return replace(told, position=articulation.point, normal=rotation @ told.normal, direction=direction)

    @property
    def leaf_depth(self) -> float | None:
        """How far behind the handle the scanner has seen a room door's leaf (m)."""
        if not self.may_be_a_room_door or self.front is None or self.articulation.start is not None:
            return None
        least = self.priors.handle_standoff if self.perceived.kind == "bar" else -self.priors.handle_standoff
        return self.front.depth if least < self.front.depth < self.priors.max_reveal else None

    @property
    def may_be_a_room_door(self) -> bool:
        """It hangs in a wall, and its handle could be a lever, a knob or a push bar."""
        told = self._first_told or self.perceived  # Fingers may take a knob either way round.
        is_upright = told.direction is not None and abs(told.direction[2]) > math.sqrt(0.5)
        return self.hangs_in_a_wall and told.kind != "recessed" and not (told.kind == "bar" and is_upright)

    @property
    def looks_pushed(self) -> bool:
        """It is known to be pushed, or lies deep in its frame, as most doors do from that side."""
        if (way := self.known_way) is not None:
            return bool(way.dot(self.perceived.normal) < 0)
        return self.hangs_in_a_wall and self.front is not None and self.front.is_recessed

    @property
    def is_ajar(self) -> bool:
        return self.articulation.distance > _AJAR

    @property
    def is_remembered(self) -> bool:
        """Whether an earlier step has learnt its joint, so that it needs no trials."""
        return self.articulation.is_settled

    @property
    def known_way(self) -> Array | None:
        """The way in which the shut mechanism gives, if an earlier step has learnt that."""
        mechanism, start = self.articulation.mechanism, self.articulation.start
        return mechanism.tangent(start) if self.is_remembered and mechanism and start is not None else None

    @property
    def slides_sideways(self) -> bool:
        way = self.known_way
        return way is not None and bool(abs(way.dot(self.perceived.normal)) < math.sqrt(0.5))

    @property
    def is_room_door(self) -> bool:
        doorway = self.doorway
        return doorway is not None and bool(doorway.handle[0] > self.priors.min_room_door_radius)

    @property
    def is_open_flap(self) -> bool:
        mechanism = self.articulation.mechanism
        is_flap = mechanism is not None and mechanism.radius is not None and not mechanism.swings_sideways
        return is_flap and self.is_remembered and self.is_ajar

    @property
    def doorway(self) -> Doorway | None:
        """None unless the mechanism is a door that swings sideways."""
        mechanism, start = self.articulation.mechanism, self.articulation.start
        if mechanism is None or start is None:
            return None
        return Doorway.of(mechanism, start, self.perceived.normal, self.overhang)
