"""Faults of the handle: it slips out of the tool, or it is not where the robot was told."""

from dataclasses import replace

from sim_backend.engine import TIME_STEP
from sim_backend.fault_spec import NoHandle, Slip
from sim_backend.faults.scene import Course, Scene
from skills.robot.geometry import UP, across, clamp, unit
from skills.robot.handle import Handle

_PULLED = 0.002  # m that the tool moves the handle before it slips
_PULLED_AGAIN = 0.03  # m, in each later grip
_FREE_FOR = 0.3  # s without contact, after which the handle is lost
_PUSH_RATE, _HARDEST_PUSH = 60.0, 15.0  # N/s, N
_CLEAR_AFTER = 0.1  # s without contact, after which the push fades
_WEAK_GRIP = 0.01  # of the fingers' force
_HINGE_CLEARANCE = 0.04  # m


def slip(scene: Scene, fault: Slip) -> Course:
    """The tool loses all friction until it is off the handle.

    Both tools hold by their shape too, so fingers also lose their force, and a hook is pushed aside.
    """
    yield from scene.until_due(fault)
    engine, robot, links = scene.world.engine, scene.world.robot.id, sorted(scene.world.servo.tool_links)
    frictions = [engine.getDynamicsInfo(robot, link)[1] for link in links]
    for count in range(fault.times):
        yield from _until_pulled(scene, _PULLED_AGAIN if count else _PULLED)
        scene.begun.add(fault)
        for link in links:
            engine.changeDynamics(robot, link, lateralFriction=0.0)
        scene.world.servo.weaken_grip(_WEAK_GRIP)
        yield from _until_free(scene)
        scene.world.servo.weaken_grip(1.0)
        for link, friction in zip(links, frictions, strict=True):
            engine.changeDynamics(robot, link, lateralFriction=friction)


def phantom(scene: Scene, fault: NoHandle, perceived: Handle) -> Handle:
    """A false detection, on a bare part of the front."""
    mechanism = scene.world.mechanism
    way = -UP
    if abs(mechanism.axis[2]) > 0.5 and (mechanism.radius or 0) >= fault.distance + _HINGE_CLEARANCE:
        way = unit(across(mechanism.hinge - perceived.position, perceived.normal))
    return replace(perceived, position=perceived.position + fault.distance * way)


def _until_pulled(scene: Scene, distance: float) -> Course:
    mechanism, contacts, moved = scene.world.mechanism, scene.world.contacts, 0.0
    while abs(moved) < distance:
        if any(contacts.force):
            moved += mechanism.speed * mechanism.lever_arm * TIME_STEP
        yield


def _until_free(scene: Scene) -> Course:
    world, push, touched_at = scene.world, 0.0, scene.time
    engine, tool = world.engine, world.robot.links[scene.model.tool.frame]
    while scene.time - touched_at < _FREE_FOR:
        if world.contacts.touches_tool:
            touched_at = scene.time
        if scene.model.tool_kind == "hook":
            change = _PUSH_RATE * TIME_STEP * (1 if scene.time - touched_at < _CLEAR_AFTER else -2)
            push = clamp(push + change, 0.0, _HARDEST_PUSH)
            point, orientation = engine.getLinkState(world.robot.id, tool)[4:6]
            x, y, z = engine.getMatrixFromQuaternion(orientation)[2::3]
            world.contacts.push_tool(tool, point, (-push * x, -push * y, -push * z))
        yield
