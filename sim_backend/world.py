"""Builds a scenario's world: floor, mechanism, obstacles, and the robot at its start."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from sim_backend.contacts import Contacts
from sim_backend.engine import Engine
from sim_backend.generated.furniture import build_furniture
from sim_backend.generated.room_door import build_room_door
from sim_backend.imperfections import PERFECT, Imperfections
from sim_backend.mechanism import SimMechanism
from sim_backend.models.prepared import PreparedModel
from sim_backend.referee import Contestant, Referee
from sim_backend.robot_body import load_robot
from sim_backend.self_collisions import SelfCollisions
from sim_backend.sensors import Sensors
from sim_backend.servo import Servo
from sim_backend.spec import GeneratedMechanism, Obstacle, Start, Triple, UrdfMechanism
from skills.errors import InputError, Problem
from skills.robot import urdf
from skills.robot.geometry import UP, Pose, across, cross, norm, unit
from skills.robot.handle import Handle
from skills.robot.model import RobotModel


class World:
    def __init__(
        self,
        engine: Engine,
        model: RobotModel,
        mechanism: GeneratedMechanism | UrdfMechanism,
        start: Start,
        obstacles: Sequence[Obstacle],
        seed: int,
        imperfections: Imperfections = PERFECT,
    ) -> None:
        self.engine, self.imperfections = engine, imperfections
        with TemporaryDirectory(prefix="unlatch-") as folder:
            prepared = _prepare(mechanism, Path(folder))
            self.mechanism = SimMechanism(engine, prepared, mechanism)
            self.robot = load_robot(engine, model, Path(folder), imperfections.mass_error, seed)
        self.repairs = (*prepared.repairs, *model.notes)
        self.front = _front_of(self.mechanism.handle_now())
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
        self.referee = Referee(self.contacts, self.mechanism, self._contestant(model))

    def step(self) -> None:
        self.servo.step()
        self.mechanism.step()
        self.engine.stepSimulation()
        self.contacts.step()
        self.self_collisions.step()
        self.referee.step()

    def perceived_handle(self, error: Triple) -> Handle:
        """What the robot is told. The error is out of the surface, to the left and up."""
        handle = self.mechanism.handle_now()
        return replace(handle, position=handle.position + self.front.rotation @ error)

    def _contestant(self, model: RobotModel) -> Contestant:
        tool = self.robot.links[model.tool.frame]
        arm = urdf.links_beyond(model.urdf, model.description.arm.joints[0])
        return Contestant(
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


def _prepare(spec: GeneratedMechanism | UrdfMechanism, folder: Path) -> PreparedModel:
    if isinstance(spec, UrdfMechanism):
        from sim_backend.models.prepare import prepare_model

        return prepare_model(spec, folder)
    return (build_room_door if spec.kind == "room_door" else build_furniture)(spec, folder)


def _front_of(handle: Handle) -> Pose:
    out = across(handle.normal, UP)
    if norm(out) < 0.5:
        cause = "the handle's normal points up or down, so there is no side to approach it from"
        raise InputError(Problem(cause, "Stand the model upright with mechanism.rpy_deg."))
    # Left as the robot sees it, facing the surface, so these axes are left-handed.
    return Pose(across(handle.position, UP), np.column_stack((unit(out), cross(unit(out), UP), UP)))
