"""How one joint of a model is worked: its handle, its lever, and which way it opens."""

import math
from dataclasses import dataclass

import numpy as np

from sim_backend.models.assembly import Assembly, Body, Joint
from sim_backend.spec import ModelHandle
from skills.errors import InputError, Problem, suggest
from skills.files.shapes import extent
from skills.files.urdf_document import error_at
from skills.robot.geometry import Array, clamp, norm, unit

LEVER_FRACTION = 0.6
"""A part that is smaller than this much of the leaf that carries it is a fitting, not a second leaf."""
SWING_WITHOUT_LIMITS = math.pi / 2
BOTH_WAYS_FRACTION = 0.5
"""A joint opens either way if the shorter side of its range is this much of the longer one."""
HANDLE_REACH = 0.15  # m from a given handle to the part that it is said to be on
_TWO_JOINTS = "Only one hinge or slide can be opened: make the other joint fixed, or choose another."


@dataclass(frozen=True, eq=False)
class Operation:
    joint: Joint
    leaf: Body
    handle: ModelHandle
    lever: Joint | None
    limits: tuple[float, float]
    open: float


def select_joint(assembly: Assembly, name: str) -> tuple[Joint, Body]:
    """The named joint and its leaf, if that is a mechanism of one hinge or slide."""
    moving = {joint.name: (joint, body) for joint, body in assembly.moving()}
    if name not in moving:
        cause = f"Joint '{name}' is fixed" if name in assembly.fixed_joints else f"There is no joint '{name}'"
        remedy = suggest(name, moving) or "The model has no joint that moves."
        raise InputError(Problem(cause, remedy, str(assembly.file)))
    joint, leaf = moving[name]
    if leaf.parent and (carrier := leaf.parent.joint):
        if is_fitting(leaf):
            cause = f"Joint '{name}' moves a lever or another fitting on '{carrier.name}'"
            raise error_at(joint.element, cause, f"Use '{carrier.name}'.")
        raise _on_two_joints(carrier, joint)
    for child in leaf.children:
        if child.joint and child.joint.follows == name and not is_fitting(child):
            raise _on_two_joints(joint, child.joint)
    if not len(leaf.triangles):
        if leaf.children and (second := leaf.children[0].joint):
            raise _on_two_joints(joint, second)
        raise error_at(joint.element, f"Joint '{name}' moves nothing that has a shape", "Choose another.")
    if joint.travel == 0:
        raise error_at(joint.element, f"Joint '{name}' has equal limits and cannot move", "Give it a range.")
    return joint, leaf


def is_fitting(body: Body) -> bool:
    """Whether it is a small part of a moving leaf, such as a lever, a knob or a bolt."""
    if body.parent is None or body.parent.joint is None:
        return False
    return bool(extent(body.family_triangles()).max() < LEVER_FRACTION * extent(body.parent.triangles).max())


def operate(joint: Joint, leaf: Body, handle: ModelHandle) -> Operation:
    position, normal = np.array(handle.position), np.array(handle.normal)
    holder = holder_of(leaf, position)
    if (distance := distance_to(holder, position)) > HANDLE_REACH:
        cause = f"The handle is {distance:.2f} m from anything that joint '{joint.name}' moves"
        remedy = "Give it in the model's root frame, unscaled and closed, or leave it out to have it found."
        raise error_at(joint.element, cause, remedy)
    lever = None if holder is leaf else holder.joint
    if lever and not is_fitting(holder):
        raise _on_two_joints(joint, lever)

    pull = 1.0 if unit(joint.velocity_at(position)).dot(unit(normal)) > -0.1 else -1.0
    if joint.limits is None:
        depth = float(np.ptp(leaf.triangles @ joint.axis))
        opened = pull * (SWING_WITHOUT_LIMITS if joint.revolute else depth)
        limits = (min(0.0, opened), max(0.0, opened))
    else:
        limits = joint.limits
        pulled, pushed = limits[::-1] if pull > 0 else limits
        opened = pulled if abs(pulled) >= BOTH_WAYS_FRACTION * abs(pushed) else pushed
        opened = clamp(opened, -math.pi, math.pi) if joint.revolute else opened
    return Operation(joint, leaf, handle, lever if lever and lever.revolute else None, limits, opened)


def holder_of(leaf: Body, point: Array) -> Body:
    """The leaf, or the part on it, that a handle belongs to."""
    # A lever lies within its leaf's bounds as often as not, so ties go to the smaller part.
    bodies = [body for body in leaf.family() if len(body.triangles)]
    return min(bodies, key=lambda body: (round(distance_to(body, point), 2), norm(extent(body.triangles))))


def distance_to(body: Body, point: Array) -> float:
    return min((shape.distance_to(point) for shape in body.visuals), default=math.inf)


def _on_two_joints(first: Joint, second: Joint) -> InputError:
    cause = f"The door hangs on two joints, '{first.name}' and '{second.name}'"
    return error_at(second.element, cause, _TWO_JOINTS)
