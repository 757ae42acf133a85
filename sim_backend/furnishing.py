"""Puts a scenario's mechanisms into the world, each at its place."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import TypeAlias

import numpy as np

from sim_backend.engine import Body, Engine
from sim_backend.generated.furniture import build_furniture
from sim_backend.generated.room_door import build_room_door
from sim_backend.mechanism import SimMechanism
from sim_backend.models.prepared import PreparedModel
from sim_backend.spec import GeneratedMechanism, Place, UrdfMechanism
from skills.errors import InputError, Problem
from skills.robot.geometry import UP, Pose, across, cross, norm, unit, yaw_rotation
from skills.robot.handle import Handle

Specs: TypeAlias = Mapping[str | None, GeneratedMechanism | UrdfMechanism]
"""By name; a scenario's only mechanism may have none."""

_OVERLAP = 0.001  # m


def furnish(engine: Engine, specs: Specs, folder: Path) -> tuple[dict[str | None, SimMechanism], list[str]]:
    """The mechanisms by name, and the repairs that their models needed. Joints of one model share a body."""
    groups: dict[object, list[str | None]] = {}
    for name, spec in specs.items():
        key: object = name
        if isinstance(spec, UrdfMechanism):
            key = (spec.urdf, spec.position, spec.rpy_deg, spec.scale, spec.place)
        groups.setdefault(key, []).append(name)
    mechanisms: dict[str | None, SimMechanism] = {}
    repairs: list[str] = []
    for index, names in enumerate(groups.values()):
        models = _prepare([specs[name] for name in names], folder / str(index))
        if mechanisms and (place := specs[names[0]].place) is not None:
            pose = _placed(models[0], place, next(iter(mechanisms.values())).handle)
            models = [replace(model, pose=pose) for model in models]
        body: Body | None = None
        for name, model in zip(names, models, strict=True):
            mechanisms[name] = SimMechanism(engine, model, specs[name], body)
            body = mechanisms[name].body
            repairs += model.repairs
    _fit_together(engine, mechanisms)
    return {name: mechanisms[name] for name in specs}, list(dict.fromkeys(repairs))


def front_of(handle: Handle) -> Pose:
    """On the floor below a handle: x out of the surface, y to the robot's left, z up."""
    out = across(handle.normal, UP)
    if norm(out) < 0.5:
        cause = "the handle's normal points up or down, so there is no side to approach it from"
        raise InputError(Problem(cause, "Stand the model upright with mechanism.rpy_deg."))
    # Left as the robot sees it, facing the surface, so these axes are left-handed.
    return Pose(across(handle.position, UP), np.column_stack((unit(out), cross(unit(out), UP), UP)))


def _prepare(specs: list[GeneratedMechanism | UrdfMechanism], folder: Path) -> list[PreparedModel]:
    folder.mkdir()
    if isinstance(spec := specs[0], GeneratedMechanism):
        return [(build_room_door if spec.kind == "room_door" else build_furniture)(spec, folder)]
    from sim_backend.models.prepare import prepare_models

    return prepare_models([spec for spec in specs if isinstance(spec, UrdfMechanism)], folder)


def _placed(model: PreparedModel, place: Place, first: Handle) -> Pose:
    """The model's pose, moved over the floor so that its handle is at a place from the first one's."""
    front, pose = front_of(first), model.pose
    (out_x, out_y, _), (x, y, _) = front.rotation[:, 0], pose.rotation @ model.handle.normal
    turn = yaw_rotation(math.atan2(out_y, out_x) + math.radians(place.yaw_deg) - math.atan2(y, x))
    rotation = turn @ pose.rotation
    target = front.position + front.rotation @ (place.out, place.left, 0)
    return Pose(across(target - rotation @ model.handle.position, UP) + pose.position[2] * UP, rotation)


def _fit_together(engine: Engine, mechanisms: Mapping[str | None, SimMechanism]) -> None:
    """Let one mechanism be built into another's carcass or wall, as a drawer below a drawer is."""
    for (name, one), (other_name, other) in combinations(mechanisms.items(), 2):
        if one.body is other.body:
            continue
        for first in (one.body, *one.scenery):
            for second in (other.body, *other.scenery):
                for row in engine.getClosestPoints(first.id, second.id, -_OVERLAP):
                    if (row[1], row[3], row[2], row[4]) == (
                        one.body.id,
                        one.joint,
                        other.body.id,
                        other.joint,
                    ):
                        cause = f"the mechanisms '{name}' and '{other_name}' overlap"
                        raise InputError(Problem(cause, f"Change mechanisms.{other_name}.place."))
                    engine.setCollisionFilterPair(row[1], row[2], row[3], row[4], False)
