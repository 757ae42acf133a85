"""The simulated mechanisms, pushed directly, with no robot."""

import math

import pytest

from sim_backend.engine import TIME_STEP, Engine
from sim_backend.generated.furniture import build_furniture
from sim_backend.generated.room_door import build_room_door
from sim_backend.mechanism import SimMechanism
from sim_backend.spec import GeneratedMechanism


@pytest.fixture
def engine():
    engine = Engine(False)
    yield engine
    engine.close()


@pytest.fixture
def build(engine, tmp_path):
    def mechanism(**keys):
        spec = GeneratedMechanism(**keys)
        builder = build_room_door if spec.kind == "room_door" else build_furniture
        return SimMechanism(engine, builder(spec, tmp_path), spec)

    return mechanism


def push(engine, mechanism, force, seconds, torque_on_handle=0.0):
    """Returns how far the handle is then from closed (m)."""
    for _ in range(round(seconds / TIME_STEP)):
        mechanism.step()
        mechanism.push(force)
        if torque_on_handle:
            spindle = mechanism.body.joints["spindle"]
            engine.setJointMotorControl2(
                mechanism.body.id, spindle, engine.TORQUE_CONTROL, force=torque_on_handle
            )
        engine.stepSimulation()
    return mechanism.opening * mechanism.lever_arm


@pytest.mark.parametrize("kind", ["cabinet_door", "drawer", "flap", "sliding_door"])
def test_it_gives_to_friction_plus_breakaway_and_then_to_friction_alone(engine, build, kind):
    mechanism = build(kind=kind, friction_force=4, breakaway_force=15)
    assert push(engine, mechanism, 18, 0.5) < 0.001
    opened = push(engine, mechanism, 22, 0.2)
    assert opened > 0.015
    push(engine, mechanism, 5, 0.1)
    assert mechanism.speed > 0.05


def test_a_drawer_stops_at_its_travel(engine, build):
    assert push(engine, build(kind="drawer", travel=0.4), 30, 1.5) == pytest.approx(0.4, abs=0.002)


@pytest.mark.parametrize("opens", ["pull", "push"])
@pytest.mark.parametrize("hinge", ["left", "right"])
@pytest.mark.parametrize("handle", ["lever", "knob"])
def test_the_bolt_holds_a_latched_door_until_its_handle_is_turned(engine, build, opens, hinge, handle):
    door = build(kind="room_door", latch="latched", opens=opens, hinge=hinge, handle={"kind": handle})
    assert push(engine, door, 200, 0.4) < 0.004
    push(engine, door, 0, 0.3, torque_on_handle=2)
    assert push(engine, door, 30, 0.4, torque_on_handle=2) > 0.05


def test_turning_the_handle_does_not_free_a_locked_door(engine, build):
    door = build(kind="room_door", latch="locked")
    assert push(engine, door, 200, 0.8, torque_on_handle=2) < 0.004
    assert door.spindle.turned > 0.95


def test_a_closer_shuts_the_door_slowly_and_the_bolt_catches(engine, build):
    door = build(kind="room_door", latch="latched", closer_force=20, ajar=0.5)
    push(engine, door, 0, 2)
    assert math.radians(20) < door.opening < math.radians(35)
    assert push(engine, door, 0, 3) < 0.003
    assert push(engine, door, 100, 0.4) < 0.004
