"""Builds a scenario's world: floor, mechanism, obstacles, and the robot at its start."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from sim_backend.contacts import Contacts
from sim_backend.engine import Engine
from sim_backend.furnishing import Specs, front_of, furnish
from sim_backend.imperfections import PERFECT, Imperfections
from sim_backend.mechanism import SimMechanism
from sim_backend.referee import Referee, RobotGeometry
from sim_backend.robot_body import load_robot
from sim_backend.self_collisions import SelfCollisions
from sim_backend.sensors import Sensors
from sim_backend.servo import Servo
from sim_backend.spec import GeneratedMechanism, Obstacle, Start, Triple, UrdfMechanism
from skills.errors import InputError, Problem
from skills.robot import urdf
from skills.robot.geometry import UP
from skills.robot.handle import Handle
from skills.robot.model import RobotModel


class World:
    def __init__(
        self,
        engine: Engine,
        model: RobotModel,
        mechanism: GeneratedMechanism | UrdfMechanism | Specs,
        start: Start,
        obstacles: Sequence[Obstacle],
        seed: int,
        imperfections: Imperfections = PERFECT,
    ) -> None:
        self.engine, self.imperfections = engine, imperfections
        with TemporaryDirectory(prefix="unlatch-") as folder:
            specs: Specs = mechanism if isinstance(mechanism, Mapping) else {None: mechanism}
            self.mechanisms, repairs = furnish(engine, specs, Path(folder))
            self.mechanism = next(iter(self.mechanisms.values()))
            """The first, from which places count and on which faults act."""
            self.robot = load_robot(engine, model, Path(folder), imperfections.mass_error, seed)
        self.repairs = (*repairs, *model.notes)
        self.front = front_of(self.mechanism.handle_now())
        """On the floor below the handle: x out of the surface, y to the robot's left, z up."""

        self._add_floor()
        self.obstacles = [self._add_obstacle(obstacle) for obstacle in obstacles]
        x, y, _ = self.front.position + self.front.rotation @ (start.distance, start.offset, 0)
        base = np.array([x, y, self._heading(start.heading_deg) - model.facing])
        self.servo = Servo(engine, self.robot, model, base, seed, start, imperfections)
        self._refuse_a_start_in_collision()
        self.contacts = Contacts(engine, self.robot, self.servo.tool_links)
        self.sensors = Sensors(
            engine, self.robot, self.servo, self.contacts, model, np.random.default_rng(seed), imperfections
        )
        self.self_collisions = SelfCollisions(engine, self.robot, model)
        self._geometry = self._robot_geometry(model)
        self.referee = Referee(self.contacts, self.mechanism, self._geometry)
        """Of the present step."""

    def step(self) -> None:
        self.servo.step()
        for mechanism in self.mechanisms.values():
            mechanism.step()
        self.engine.stepSimulation()
        self.contacts.step()
        self.self_collisions.step()
        self.referee.step()

    def turn_referee_to(self, mechanism: SimMechanism) -> None:
        self.referee = Referee(self.contacts, mechanism, self._geometry, self.referee)

    def perceived_handle(self, error: Triple, name: str | None = None) -> Handle:
        """What the robot is told. The error is out of the surface, to the left and up."""
        handle = (self.mechanism if name is None else self.mechanisms[name]).handle_now()
        return replace(handle, position=handle.position + front_of(handle).rotation @ error)

    def _robot_geometry(self, model: RobotModel) -> RobotGeometry:
        tool = self.robot.links[model.tool.frame]
        arm = urdf.links_beyond(model.urdf, model.description.arm.joints[0])
        return RobotGeometry(
            frozenset(self.robot.indices(arm)),
            model.description.base.footprint,
            lambda: self.sensors.true_base,
            lambda: self.engine.getLinkState(self.robot.id, tool)[4],
            lambda: len(self.self_collisions.found),
        )

    def _heading(self, turned_left_deg: float) -> float:
        out_x, out_y, _ = self.front.rotation[:, 0]
        return math.atan2(-out_y, -out_x) + math.radians(turned_left_deg)

    def _add_floor(self) -> None:
        """To be seen only: the base rides on its planar joints."""
        slab = self.engine.createVisualShape(
            self.engine.GEOM_BOX, halfExtents=(4, 4, 0.005), rgbaColor=(0.8, 0.82, 0.84, 1)
        )
        self.engine.createMultiBody(baseVisualShapeIndex=slab, basePosition=self.front.position - 0.005 * UP)

    def _add_obstacle(self, obstacle: Obstacle) -> int:
        engine, half = self.engine, np.array(obstacle.size) / 2
        half_turn = self._heading(obstacle.yaw_deg) / 2
        return engine.createMultiBody(
            baseCollisionShapeIndex=engine.createCollisionShape(engine.GEOM_BOX, halfExtents=half),
            baseVisualShapeIndex=engine.createVisualShape(
                engine.GEOM_BOX, halfExtents=half, rgbaColor=(0.6, 0.66, 0.72, 1)
            ),
            basePosition=self.front.position + self.front.rotation @ (*obstacle.position, half[2]),
            baseOrientation=(0, 0, math.sin(half_turn), math.cos(half_turn)),
        )

    def _refuse_a_start_in_collision(self) -> None:
        self.engine.performCollisionDetection()
        if any(contact[8] < 0 for contact in self.engine.getContactPoints(self.robot.id)):
            cause = "the robot would start inside the mechanism or an obstacle"
            raise InputError(Problem(cause, "Change robot.start.distance or robot.start.offset."))
