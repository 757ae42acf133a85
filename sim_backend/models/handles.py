"""Finding a leaf's handle: the most graspable thing that stands out of a face that a robot can get at."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sim_backend.models.assembly import Assembly, Body, Joint
from sim_backend.models.operation import holder_of
from sim_backend.models.protrusions import Protrusion, find_protrusions
from sim_backend.models.relief import ray_hits
from sim_backend.spec import HandleKind, ModelHandle, Triple
from skills.files.mesh_files import area_vectors
from skills.files.shapes import bounds, extent
from skills.files.urdf_document import error_at
from skills.robot.geometry import Array, across, cross, norm, unit

# Every threshold is a ratio, because a model's unit of length is not known yet.
ALIGNED = 0.9
"""The cosine above which two directions count as the same."""
FLAT = 0.6
"""A leaf is flat in a direction in which it measures less than this much of its other sides."""
BAR_ASPECT = 1.8
NEAR_HINGE = 0.25  # of the leaf's reach from its hinge
LEAST_MERIT = 0.1
_HANDLE_WORDS = re.compile(r"handle|k?nob|grip|pull|lever|griff|poign", re.IGNORECASE)


@dataclass(frozen=True)
class FoundHandle:
    handle: ModelHandle
    width: float
    gap: float | None
    behind: str | None
    """The joint whose leaf covers it, if one does."""


def require_handle(assembly: Assembly, joint: Joint, leaf: Body) -> FoundHandle:
    found = find_handle(assembly, joint, leaf)
    if found is None:
        remedy = "Give mechanism.handle, or choose a joint for which `unlatch inspect` lists one."
        raise error_at(joint.element, f"No handle was found on what '{joint.name}' moves", remedy)
    if found.behind:
        cause = f"The handle of '{joint.name}' is behind the door on '{found.behind}'"
        raise error_at(joint.element, cause, "Choose a joint that can be reached with the others shut.")
    return found


def find_handle(assembly: Assembly, joint: Joint, leaf: Body) -> FoundHandle | None:
    """In the assembly's frame and scale."""
    triangles = leaf.family_triangles()
    candidates: list[tuple[float, Protrusion, Body | None]] = []
    for axes, is_usual in _faces(joint, leaf):
        if candidates and not is_usual:
            break
        for protrusion in find_protrusions(triangles, axes):
            cover = _cover(assembly, leaf, protrusion)
            merit = _graspability(protrusion) * _plausibility(protrusion, joint, leaf)
            if cover is not assembly.root and merit >= LEAST_MERIT and (is_usual or protrusion.gap):
                candidates.append((merit / 2 if cover else merit, protrusion, cover))
    if not candidates:
        return None
    _, best, cover = max(candidates, key=lambda candidate: candidate[0])
    kind = _kind(best, leaf)
    direction = best.direction * np.sign(best.direction[np.abs(best.direction).argmax()])
    handle = ModelHandle(
        kind=kind,
        position=_triple(best.centre),
        normal=_triple(best.normal),
        direction=None if kind == "knob" else _triple(direction),
    )
    return FoundHandle(handle, best.width, best.gap, cover.joint.name if cover and cover.joint else None)


def _faces(joint: Joint, leaf: Body) -> Iterator[tuple[Array, bool]]:
    """The frames, normal last, of the faces that could bear a handle: the usual ones first."""
    areas = area_vectors(leaf.triangles)
    sideways = _commonest_direction(areas, joint.axis)
    frame = np.array([joint.axis, sideways, cross(joint.axis, sideways)])
    sides = extent(leaf.triangles @ frame.T)
    # A hinged or sliding leaf is gripped on a flat side, and a drawer on an end.
    flat = [index for index in (1, 2) if sides[index] < FLAT * sides[3 - index]]
    if joint.revolute:
        chosen = flat or [1, 2]
    else:
        chosen = [0, *(index for index in flat if sides[index] < FLAT * sides[0])]
    # A sliding hood is flat on no side.
    for index in chosen if joint.revolute else dict.fromkeys((*chosen, 1, 2)):
        for sign in (1, -1):
            normal, first = sign * frame[index], frame[index - 1]
            yield np.c_[first, cross(normal, first), normal], index in chosen


def _commonest_direction(areas: Array, axis: Array) -> Array:
    """Across the axis: the direction that most of the surface faces, or faces at a right angle to."""
    first = unit(across(np.eye(3)[np.abs(axis).argmin()], axis))
    second = cross(axis, first)
    normals = areas @ first + 1j * (areas @ second)
    weights, angles = np.abs(normals), np.angle(normals)
    degrees = np.rint(np.degrees(angles)).astype(int) % 90
    commonest = degrees == np.bincount(degrees, weights).argmax()
    angle = np.angle((weights * np.exp(4j * angles))[commonest].sum()) / 4
    return first * np.cos(angle) + second * np.sin(angle)


def _cover(assembly: Assembly, leaf: Body, protrusion: Protrusion) -> Body | None:
    """The nearest other body that stands right in front of it."""
    own = set(leaf.family())
    start = protrusion.centre
    reach = min(0.6 * protrusion.leaf_size, 12 * protrusion.height)
    ray = np.array([[start, start + reach * protrusion.normal]])
    low, high = bounds(ray)
    hits = []
    for body in assembly.root.family():
        if body in own:
            continue
        near = ((body.triangles.max(axis=1) >= low) & (body.triangles.min(axis=1) <= high)).all(axis=1)
        hits += [
            (hit, body) for hit in ray_hits(body.triangles[near], start, protrusion.normal) if hit < reach
        ]
    return min(hits, key=lambda hit: hit[0])[1] if hits else None


def _graspability(protrusion: Protrusion) -> float:
    """Near 1 for a slim bar with a gap or a knob, near 0 for trim, panels and a drawer's walls."""
    proud = min(1.0, protrusion.height / protrusion.width) ** 2
    deep = min(1.0, protrusion.height / (0.02 * protrusion.leaf_size))
    shallow = min(1.0, 0.35 * protrusion.leaf_size / protrusion.height) ** 2
    undercut = 1.0 if protrusion.gap else 0.6
    backed = 1.0 if protrusion.backed else 0.4
    return proud * deep * shallow * undercut * backed * min(1.0, 2 * protrusion.fill) ** 2


def _plausibility(protrusion: Protrusion, joint: Joint, leaf: Body) -> float:
    """How well a handle there would suit the joint, and whether the model's names agree."""
    velocity = joint.velocity_at(protrusion.centre)
    lower, upper = joint.limits or (-1.0, 1.0)
    outwards = unit(velocity).dot(protrusion.normal)
    pulled = (upper if outwards > 0 else -lower) >= (upper - lower) / 3
    merit = 1.0 if pulled or abs(outwards) < 1 - ALIGNED else 0.6 if joint.revolute else 0.0
    if joint.revolute:
        reach = np.linalg.norm(np.cross(leaf.triangles - joint.point, joint.axis), axis=-1).max()
        leverage = norm(velocity) / reach
        merit *= 0.0 if leverage < NEAR_HINGE else min(1.0, 0.5 + leverage / 2)
    elif (
        abs(outwards) < 1 - ALIGNED
        and not protrusion.gap
        and protrusion.length > ALIGNED * protrusion.leaf_size
    ):
        merit /= 4  # more likely the edge of a drawer's front, seen from below
    return 2 * merit if _is_named_a_handle(protrusion, leaf) else merit


def _is_named_a_handle(protrusion: Protrusion, leaf: Body) -> bool:
    return any(
        _HANDLE_WORDS.search(f"{shape.link} {shape.label}")
        and shape.distance_to(protrusion.centre) < protrusion.width
        for body in leaf.family()
        for shape in body.visuals
    )


def _kind(protrusion: Protrusion, leaf: Body) -> HandleKind:
    if protrusion.length < BAR_ASPECT * protrusion.width:
        return "knob"
    holder = holder_of(leaf, protrusion.centre)
    spindle = None if holder is leaf else holder.joint
    turns = spindle and spindle.revolute and abs(spindle.axis.dot(protrusion.normal)) > ALIGNED
    return "lever" if turns else "bar"


def _triple(vector: Array) -> Triple:
    x, y, z = (vector.round(6) + 0.0).tolist()
    return x, y, z
