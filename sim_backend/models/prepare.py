"""From a scenario's URDF to one that PyBullet simulates faithfully and fast."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from sim_backend.models.assembly import Assembly, Body, Joint
from sim_backend.models.collision import moving_collisions, static_collisions
from sim_backend.models.conventions import load_model
from sim_backend.models.handles import require_handle
from sim_backend.models.inertia import combined
from sim_backend.models.operation import Operation, distance_to, holder_of, is_fitting, operate, select_joint
from sim_backend.models.prepared import PreparedModel
from sim_backend.models.urdf_writer import UrdfWriter
from sim_backend.spec import ModelHandle, UrdfMechanism
from skills.errors import InputError, Problem
from skills.files.urdf_document import rotation_from_rpy, summarise
from skills.robot.geometry import UP, Array, Pose, unit

GRAVITY = 9.81  # m/s^2
NEARBY = 1.5  # m from the handle, beyond which nothing moves
MOST_NEIGHBOURS = 8
"""Doors and drawers that stay movable besides the chosen one; each costs time in every step."""
MOST_JOINTS = 100  # PyBullet cannot query a body with more than 127
TIME_STEP = 1 / 500  # s
MOST_DAMPING = 100.0  # N s/m at the far edge, as in a stiff door closer
CATCH_FORCE = 2.0  # N at the far edge, that keeps a neighbour from drifting
HOLDING_MARGIN = 1.5
HANDLE_THICKNESS = 0.01  # m


def prepare_model(spec: UrdfMechanism, folder: Path) -> PreparedModel:
    """Write a repaired copy of the model into `folder`. The user's files are only read."""
    return prepare_models([spec], folder)[0]


def prepare_models(specs: Sequence[UrdfMechanism], folder: Path) -> list[PreparedModel]:
    """The same for several joints of one model, which share the copy and the first one's pose."""
    first = specs[0]
    assembly = load_model(first.urdf, first.scale, first.handle)
    operations = [_operation(assembly, spec) for spec in specs]
    for name, count in Counter(spec.joint for spec in specs).items():
        if count > 1:
            raise InputError(Problem(f"Two mechanisms have the joint '{name}'", "Keep one.", str(first.urdf)))
    pose = Pose(np.array(first.position, dtype=float), rotation_from_rpy(np.radians(first.rpy_deg)))
    gravity = -GRAVITY * UP @ pose.rotation

    movable = _movable_bodies(assembly, operations)
    folder.mkdir(parents=True, exist_ok=True)
    solidified = [repair for operation in operations for repair in _make_handle_solid(operation)]
    urdf, simplifications = _write(assembly, operations, movable, folder)
    worked = {joint for operation in operations for joint in (operation.joint, operation.lever)}
    held = {
        joint.name: _holding_friction(joint, body, gravity) for joint, body in movable if joint not in worked
    }
    repairs = (*assembly.repairs, *solidified, *simplifications)
    return [_prepared(operation, urdf, pose, held, repairs) for operation in operations]


def _operation(assembly: Assembly, spec: UrdfMechanism) -> Operation:
    joint, leaf = select_joint(assembly, spec.joint)
    handle = _scaled(spec.handle, spec) if spec.handle else require_handle(assembly, joint, leaf).handle
    return operate(joint, leaf, handle)


def _prepared(
    operation: Operation, urdf: Path, pose: Pose, held: dict[str, float], shared_repairs: tuple[str, ...]
) -> PreparedModel:
    joint, leaf, repairs = operation.joint, operation.leaf, list(shared_repairs)
    if joint.limits is None:
        reach = f"{abs(np.degrees(operation.open)):.0f} degrees" if joint.revolute else "its own depth"
        repairs.append(f"Gave '{joint.name}', which has no limits, a stop when shut and a range of {reach}.")
    friction = joint.friction
    falling = _gravity_load(joint, leaf, -GRAVITY * UP @ pose.rotation) * np.sign(operation.open)
    if falling > friction + 1e-9:
        friction = float(HOLDING_MARGIN * falling)
        repairs.append(f"Raised the friction of '{joint.name}' to {friction:.2g}, or it would fall open.")

    holder = holder_of(leaf, np.array(operation.handle.position))
    slide = holder.joint if holder is not leaf and not operation.lever else None
    return PreparedModel(
        urdf=urdf,
        pose=pose,
        joint=joint.name,
        revolute=joint.revolute,
        closed=0.0,
        open=operation.open,
        friction=friction,
        other_joints=held,
        lever_joint=operation.lever.name if operation.lever else None,
        press_joint=slide.name if slide else None,
        handle=operation.handle,
        repairs=tuple(repairs),
    )


def _scaled(handle: ModelHandle, spec: UrdfMechanism) -> ModelHandle:
    update = {"position": tuple(spec.scale * coordinate for coordinate in handle.position)}
    for key, vector in (("normal", handle.normal), ("direction", handle.direction)):
        if vector is None:
            continue
        if not any(vector):
            raise InputError(Problem(f"mechanism.handle.{key} has zero length", "Give a direction."))
        update[key] = tuple(unit(np.array(vector)).tolist())
    return handle.model_copy(update=update)


def _make_handle_solid(operation: Operation) -> list[str]:
    """Many models collide as a plain slab, and have a handle only in the drawing."""
    position = np.array(operation.handle.position)
    solids = [shape for body in operation.leaf.family() for shape in body.collisions]
    if any(shape.distance_to(position) < HANDLE_THICKNESS for shape in solids):
        return []
    holder = holder_of(operation.leaf, position)
    drawn = [shape for shape in holder.visuals if shape.distance_to(position) < HANDLE_THICKNESS]
    holder.collisions += drawn
    links = (shape.link for shape in drawn)
    return summarise("Used the drawn shape for a handle that has no collision shape", links)


def _movable_bodies(assembly: Assembly, operations: Sequence[Operation]) -> list[tuple[Joint, Body]]:
    """The chosen mechanisms and their nearest neighbours, parents first."""
    handles = [np.array(operation.handle.position) for operation in operations]
    leaves = [operation.leaf for operation in operations]
    distances = {
        body: min(distance_to(part, handle) for part in body.family() for handle in handles)
        for body in assembly.root.children
        # Friction does not hold the second leaf of a folding door: it creeps.
        if body not in leaves and all(map(is_fitting, body.children))
    }
    neighbours = sorted((body for body in distances if distances[body] < NEARBY), key=distances.__getitem__)
    bodies = [part for body in (*leaves, *neighbours[:MOST_NEIGHBOURS]) for part in body.family()]
    return [(body.joint, body) for body in bodies[:MOST_JOINTS] if body.joint]


def _write(
    assembly: Assembly, operations: Sequence[Operation], movable: list[tuple[Joint, Body]], folder: Path
) -> tuple[Path, list[str]]:
    writer, root = UrdfWriter(folder), assembly.root
    moving = {body for _, body in movable}
    still = [body for body in root.family() if body not in moving]
    writer.add_root(root.name)
    writer.add_visuals(root.name, [shape for body in still for shape in body.visuals], moving=False)
    solids, surfaces = static_collisions([shape for body in still for shape in body.collisions])
    writer.add_collisions(root.name, solids)
    writer.add_collisions(root.name, surfaces, concave=True)

    handles = [operation.handle for operation in operations]
    convex, decomposed = moving_collisions({body: body.collisions for _, body in movable}, handles)
    chosen_limits = {operation.joint: operation.limits for operation in operations}
    damped = []
    for joint, body in movable:
        damping = min(joint.damping, _most_damping(joint, body))
        if damping < joint.damping:
            damped.append(joint.name)
        limits = chosen_limits.get(joint, joint.limits)
        parent = body.parent or root
        inertia = combined(body.inertias)
        writer.add_moving(body.name, parent.name, replace(joint, damping=damping, limits=limits), inertia)
        writer.add_visuals(body.name, body.visuals, moving=True)
        writer.add_collisions(body.name, convex[body])
        if body.contact_friction is not None:
            writer.set_contact_friction(body.name, body.contact_friction)
    return writer.write(), [
        *summarise("Split concave meshes into convex pieces", decomposed),
        *summarise("Lowered joint damping that is unstable or beyond a stiff door closer's", damped),
        *summarise(
            "Fixed other joints, all but the nearest doors and drawers",
            (body.joint.name for body in still if body.joint),
        ),
    ]


def _leverage(joint: Joint, body: Body) -> float:
    """Joint effort for each newton at the body's far edge."""
    if not joint.revolute:
        return 1.0
    arms = np.cross(body.family_triangles().reshape(-1, 3) - joint.point, joint.axis)
    return float(np.linalg.norm(arms, axis=1).max(initial=0.01))


def _most_damping(joint: Joint, body: Body) -> float:
    # PyBullet applies damping explicitly, which overshoots beyond inertia / time step.
    stable = 0.5 * joint.inertia_of(combined(body.inertias)) / TIME_STEP
    return min(stable, MOST_DAMPING * _leverage(joint, body) ** 2)


def _gravity_load(joint: Joint, body: Body, gravity: Array) -> float:
    load = body.load()
    return float(load.mass * gravity.dot(joint.velocity_at(load.centre)))


def _holding_friction(joint: Joint, body: Body, gravity: Array) -> float:
    holding = HOLDING_MARGIN * abs(_gravity_load(joint, body, gravity)) + CATCH_FORCE * _leverage(joint, body)
    return max(joint.friction, holding)
