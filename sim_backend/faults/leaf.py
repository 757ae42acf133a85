"""Faults that act on the mechanism's joint: a rigid block and a person's shove."""

import math

from sim_backend.fault_spec import Block, Shove
from sim_backend.faults.scene import Course, Scene

_TOUCHING = 0.0005  # m at the handle
_STILL = 0.005  # m/s at the handle


def block(scene: Scene, fault: Block) -> Course:
    """A hard stop at an opening. At a time it stops the leaf where it is, or wedges one that stands still."""
    mechanism, opening = scene.world.mechanism, scene.opening_of(fault)
    if opening is None:
        yield from scene.until(fault)
        opening, heading = max(mechanism.opening, 0.0), mechanism.speed * mechanism.lever_arm
    else:
        heading = (opening - mechanism.opening) * mechanism.lever_arm
    limits = (0.0 if heading > _STILL else opening, mechanism.full_travel if heading < -_STILL else opening)
    scene.travel_limits.append(limits)
    _apply_limits(scene)
    yield from scene.until_met(fault, opening)
    if fault.duration is None:
        return

    def is_touched() -> bool:
        is_there = abs(mechanism.opening - opening) * mechanism.lever_arm < _TOUCHING
        return is_there and (opening > 0 or any(scene.world.contacts.force))

    while not is_touched():
        yield
    yield from scene.pause(fault.duration)
    scene.travel_limits.remove(limits)
    _apply_limits(scene)


def shove(scene: Scene, fault: Shove) -> Course:
    yield from scene.until(fault)
    start, peak = scene.time, fault.force if fault.towards == "open" else -fault.force
    for _ in scene.pause(fault.duration):
        scene.world.mechanism.push(peak * math.sin(math.pi * (scene.time - start) / fault.duration))
        yield


def _apply_limits(scene: Scene) -> None:
    mechanism = scene.world.mechanism
    least, most = zip((0.0, mechanism.full_travel), *scene.travel_limits, strict=True)
    mechanism.limit_travel(min(most), max(least))
