"""Reads the simulator's truth, for results and tests. Nothing here reaches the robot."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sim_backend.contacts import Contacts
from sim_backend.engine import TIME_STEP
from sim_backend.mechanism import SimMechanism
from sim_backend.truth import Truth
from skills.robot.geometry import across

_SIDE_FORCE_EVERY = round(0.01 / TIME_STEP)  # physics steps
_MOVING_SPEED = 0.005  # m/s at the handle
_NEW_COLLISION_AFTER = round(0.5 / TIME_STEP)  # steps apart; a contact that chatters is one collision
_SHUT_WITHIN = 0.01  # m at the handle


@dataclass(frozen=True)
class Criteria:
    """What the scenario asks for."""

    goal: Literal["open", "pass_through", "close"]
    min_angle: float
    min_travel: float


class Referee:
    def __init__(self, contacts: Contacts, mechanism: SimMechanism) -> None:
        self._contacts, self._mechanism = contacts, mechanism
        self._last_touched: dict[tuple[int, ...], int] = {}
        self._steps = 0
        self._side_force_squares, self._moving_samples = 0.0, 0
        self.peak_force = 0.0
        self.collisions = 0

    def step(self) -> None:
        """Judge the physics step that has just been taken."""
        self._steps += 1
        for contact in self._contacts.elsewhere:
            self._count_collision(contact[2:5])
        force = math.hypot(*self._contacts.force)
        if force > self.peak_force:
            self.peak_force = force
        if self._steps % _SIDE_FORCE_EVERY == 0:
            self._sample_side_force()

    def truth(self, criteria: Criteria, estimated_radius: float | None) -> Truth:
        mechanism = self._mechanism
        opening, radius = mechanism.opening, mechanism.radius
        if criteria.goal == "close":
            reached = opening * mechanism.lever_arm <= _SHUT_WITHIN
        else:
            reached = opening >= (criteria.min_angle if mechanism.revolute else criteria.min_travel)
        return Truth(
            opening_deg=math.degrees(opening) if mechanism.revolute else None,
            opening_m=None if mechanism.revolute else opening,
            radius=radius,
            peak_force=self.peak_force,
            side_force_rms=math.sqrt(self._side_force_squares / max(self._moving_samples, 1)),
            collisions=self.collisions,
            passed_through=False,
            goal_reached=bool(reached),
            radius_error=abs(estimated_radius / radius - 1) if estimated_radius and radius else None,
            excess_force=self.peak_force - mechanism.needed_force,
        )

    def _count_collision(self, body_and_links: tuple[int, ...]) -> None:
        if self._steps - self._last_touched.get(body_and_links, -math.inf) > _NEW_COLLISION_AFTER:
            self.collisions += 1
        self._last_touched[body_and_links] = self._steps

    def _sample_side_force(self) -> None:
        mechanism = self._mechanism
        if abs(mechanism.speed) * mechanism.lever_arm > _MOVING_SPEED:
            side = across(np.array(self._contacts.force), mechanism.travel_direction())
            self._side_force_squares += float(side.dot(side))
            self._moving_samples += 1
