"""The simulated mechanisms, pushed directly, with no robot."""

import math

import pytest

from sim_backend.engine import TIME_STEP, Engine
from sim_backend.generated.furniture import build_furniture
from sim_backend.generated.room_door import build_room_door
from sim_backend.mechanism import SimMechanism
from sim_backend.models.prepare import prepare_model
from sim_backend.spec import GeneratedMechanism, UrdfMechanism
from skills.errors import InputError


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


def latched(build, handle=None, **keys):
    return build(kind="room_door", latch="latched", handle=handle or {}, **keys)


def handle_angle_deg(engine, door):
    """Clockwise, as the robot sees it."""
    rotation = door.body.link_pose(door.body.joints["spindle"]).rotation
    return math.degrees(math.atan2(rotation[2, 1], rotation[1, 1]))


@pytest.mark.parametrize(
    ("hinge", "kind", "turns", "stops"),
    [
        ("left", "lever", "down", [-70, 0]),
        ("left", "lever", "up", [0, 70]),
        ("right", "lever", "down", [0, 70]),
        ("right", "lever", "both", [-70, 70]),
        ("left", "knob", "right", [0, 70]),
        ("right", "knob", "right", [0, 70]),
        ("right", "knob", "left", [-70, 0]),
    ],
)
def test_a_handle_turns_as_far_as_it_is_told_and_only_that_way(engine, build, hinge, kind, turns, stops):
    door, angles = latched(build, {"kind": kind, "turns": turns, "turn_deg": 70}, hinge=hinge), []
    for torque in (2, -2):
        push(engine, door, 0, 0.4, torque_on_handle=torque)
        angles.append(handle_angle_deg(engine, door))
    assert sorted(angles) == pytest.approx(stops, abs=8)  # A flung handle overshoots its stop.


def test_the_bolt_clears_in_the_last_tenth_of_the_turn(engine, build):
    door = latched(build, {"torque": 4, "turn_deg": 90})
    for _ in range(150):
        engine.resetJointState(door.body.id, door.body.joints["spindle"], math.radians(79))
        assert push(engine, door, 30, TIME_STEP) < 0.004
    assert push(engine, door, 30, 0.6, torque_on_handle=4.1) > 0.05


def test_a_bolt_that_is_let_back_too_soon_catches_again(engine, build):
    door = latched(build, latch_depth=0.06, friction_force=10, mass=5)
    push(engine, door, 0, 0.2, torque_on_handle=2)
    while push(engine, door, 10.5, 0.01, torque_on_handle=2) < 0.03:
        pass
    push(engine, door, 0, 0.2)
    assert 0.03 < push(engine, door, 100, 0.3) < 0.06
    assert not door.is_latched
    assert push(engine, door, 30, 0.4, torque_on_handle=2) > 0.08


def test_a_loaded_bolt_binds(engine, build):
    door = latched(build, {"kind": "knob"}, latch_friction=0.08)
    push(engine, door, 20, 0.1)
    assert push(engine, door, 20, 0.4, torque_on_handle=1) < 0.004
    assert door.spindle.turned < 0.1
    push(engine, door, 0, 0.3, torque_on_handle=1)
    assert door.spindle.turned > 0.95


def test_a_long_push_bar_is_cut_to_clear_the_frame(tmp_path):
    handle = {"kind": "push_bar", "length": 0.7, "backset": 0.085}
    door = build_room_door(GeneratedMechanism(kind="room_door", width=0.8, handle=handle), tmp_path)
    assert 0.76 > 0.085 + 2 * abs(door.handle.position[1]) > 0.7


def test_pressing_a_push_bar_draws_the_bolt(engine, build):
    door = latched(build, {"kind": "push_bar", "press_force": 30})
    assert push(engine, door, 100, 0.3) < 0.004
    for _ in range(250):
        door.step()
        engine.applyExternalForce(
            door.body.id, door.body.joints["press"], (40, 0, 0), door.handle.position, engine.WORLD_FRAME
        )
        engine.stepSimulation()
    assert door.opening * door.lever_arm > 0.05


@pytest.mark.parametrize("seconds", [2.5, 6])
def test_a_closer_takes_its_time_and_the_door_latches(engine, build, seconds):
    door = latched(build, closer_force=30, closer_time=seconds, swing_deg=90, ajar=1, latch_depth=0.04)
    assert push(engine, door, 0, 0.9 * seconds) > 0.04
    push(engine, door, 0, 0.1 * seconds + 0.7)
    assert door.is_latched
    assert push(engine, door, 100, 0.2) < 0.004


def test_a_bare_spring_slams(engine, build):
    door = latched(build, closer_force=30, closer_time=0, swing_deg=90, ajar=1)
    assert push(engine, door, 0, 1.2) < 0.04


def test_soft_close_draws_in_the_last_centimetres_alone(engine, build):
    drawer = build(kind="drawer", travel=0.4, ajar=0.2, soft_close_force=12)
    assert push(engine, drawer, 0, 0.2) == pytest.approx(0.08, abs=0.001)
    while push(engine, drawer, -4, 0.01) > 0.045:
        pass
    assert push(engine, drawer, 0, 0.3) > 0.015
    assert push(engine, drawer, 0, 1) < 0.001


@pytest.mark.parametrize("kind", ["cabinet_door", "flap", "room_door"])
def test_a_hinge_stops_at_its_swing(engine, build, kind):
    mechanism = build(kind=kind, swing_deg=70, mass=5)
    push(engine, mechanism, 15, 1.2)
    assert math.degrees(mechanism.opening) == pytest.approx(70, abs=0.5)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"handle": {"turns": "left"}}, "a lever cannot turn 'left'"),
        ({"handle": {"turn_deg": 0}, "latch": "latched"}, "cannot draw a latch"),
        ({"handle": {"kind": "push_bar"}, "opens": "pull"}, "cannot be pulled"),
        ({"handle": {"diameter": 0.05, "standoff": 0.02}}, "does not fit at a standoff"),
        ({"handle": {"length": 1.0}}, "does not fit across"),
        ({"handle": {"kind": "push_bar"}, "kind": "drawer"}, "has no push bar"),
    ],
)
def test_what_cannot_be_built_is_refused(build, keys, words):
    with pytest.raises(InputError, match=words):
        build(**{"kind": "room_door", **keys})


def test_a_model_can_be_given_a_latch_a_closer_and_a_seal(engine, tmp_path):
    made = build_room_door(GeneratedMechanism(kind="room_door"), tmp_path)
    keys = {"latch": "latched", "closer_force": 15, "closer_time": 2.5, "breakaway_force": 20}
    spec = UrdfMechanism(urdf=made.urdf, joint="hinge", handle=made.handle, **keys)
    door = SimMechanism(engine, prepare_model(spec, tmp_path / "prepared"), spec)
    assert push(engine, door, 100, 0.3) < 0.004
    assert push(engine, door, 30, 0.4, torque_on_handle=2) < 0.004
    assert push(engine, door, 45, 0.4, torque_on_handle=2) > 0.05
    push(engine, door, 0, 3)
    assert door.is_latched
