"""Handles and latches as they are built: each door is freed, or the verdict says truly why not."""

import re

import pytest

UNLATCH = '<Approach/><SubTree ID="GetHold"/><SubTree ID="Unlatch"/>'
NEAR = {"start": {"distance": 0.8}}


@pytest.fixture
def unlatch(run_nodes):
    def unlatch(handle, task=None, nodes=UNLATCH, robot=NEAR, limits=None, **door):
        mechanism = {"kind": "room_door", "latch": "latched", "handle": handle, **door}
        return run_nodes(nodes, mechanism=mechanism, task=task or {}, robot=robot, limits=limits or {})

    return unlatch


@pytest.mark.parametrize(
    ("handle", "keys"),
    [
        pytest.param({"torque": 3}, {}, id="stiff lever"),
        pytest.param(
            {"torque": 5, "turns": "up"}, {"task": {"handle_error": (0, -0.04, 0)}}, id="at the spindle"
        ),
        pytest.param({"turn_deg": 103}, {"opens": "push"}, id="long turn beside the jamb"),
        pytest.param(
            {"turn_deg": 105, "length": 0.16, "standoff": 0.045},
            {"opens": "push", "latch_depth": 0.05},
            id="palm at the door's stop",
        ),
        pytest.param(
            {"torque": 0.5, "turns": "up", "turn_deg": 70, "length": 0.09, "diameter": 0.03},
            {"task": {"direction_error_deg": 15, "handle_error": (0, 0.02, 0)}},
            id="weak lever, gripped askew",
            marks=pytest.mark.slow,
        ),
        pytest.param({"kind": "knob", "turn_deg": 85, "turns": "left"}, {"latch_friction": 0.05}, id="knob"),
        pytest.param(
            {"torque": 3.2, "turn_deg": 25}, {"latch_depth": 0.06, "closer_force": 40}, id="deep latch"
        ),
        pytest.param({}, {"task": {"told_kind": "bar", "normal_error_deg": 12}}, id="told wrongly"),
        pytest.param(
            {"kind": "push_bar", "press_force": 40}, {"latch_depth": 0.05, "mass": 55}, id="push bar"
        ),
    ],
)
def test_the_leaf_comes_clear_of_its_latch(unlatch, handle, keys):
    result = unlatch(handle, **keys)
    assert result.outcome == "done", result.message
    assert result.truth.opening_deg > 4 and result.truth.peak_force < 80


@pytest.mark.parametrize(
    "handle", [{"torque": 3.4}, {"kind": "knob", "turn_deg": 0, "diameter": 0.045}], ids=["turns", "fast"]
)
def test_a_lock_is_reported_with_the_torque_and_both_forces(unlatch, handle):
    result = unlatch(handle, latch="locked")
    assert result.outcome == "locked" and result.truth.peak_force < 80
    figures = re.search(r"([\d.]+) Nm.* pull of (\d+) N nor a push of (\d+) N", result.message)
    torque, pull, push = map(float, figures.groups())
    assert torque > handle.get("torque", 1.4) and min(pull, push) > 48


def test_fingers_that_overhang_a_fast_levers_tip_do_not_take_it_to_turn(unlatch):
    nodes = '<Approach/><SubTree ID="GetHold"/><TurnHandle/>'
    result = unlatch({"turn_deg": 0, "length": 0.09}, {"handle_error": (0, 0.05, 0)}, nodes, latch="locked")
    assert result.reason == "grip_slipped" and "rolled over the end" in result.message


@pytest.mark.slow
def test_a_fast_lever_is_locked_though_the_fingers_roll_over_its_tip(unlatch):
    result = unlatch({"turn_deg": 0, "length": 0.1}, {"handle_error": (0, 0.02, 0)}, latch="locked")
    assert result.outcome == "locked" and "turned neither way" in result.message


@pytest.mark.slow
def test_a_push_bar_is_pressed_though_the_fingertips_stopped_just_short_of_the_leaf(unlatch):
    grip = '<Approach/><SightFront/><Reach/><Touch depth="0.046" must_touch="false"/><Grasp/>'
    nodes = grip + '<SubTree ID="Unlatch"/>'
    result = unlatch({"kind": "push_bar", "standoff": 0.07, "diameter": 0.026}, {"told_kind": "bar"}, nodes)
    assert result.outcome == "done" and result.truth.opening_deg > 4


@pytest.mark.slow
def test_a_lever_beyond_the_robot_is_not_called_locked(unlatch):
    result = unlatch({"torque": 11, "turn_deg": 70})
    assert result.outcome in ("blocked", "slipped") and result.truth.opening_deg < 1


def test_a_thick_lever_that_stalls_is_not_at_its_stop(unlatch):
    nodes = '<Approach/><SubTree ID="GetHold"/><TurnHandle max_torque="3"/>'
    result = unlatch({"torque": 3.6, "turn_deg": 90, "diameter": 0.038}, nodes=nodes)
    assert (result.outcome, result.reason) == ("failed", "too_stiff")
    assert int(re.search(r"turned (\d+) degrees", result.message)[1]) > 30


def test_turning_fails_short_of_the_stop(unlatch):
    nodes = '<Approach/><SubTree ID="GetHold"/><TurnHandle max_torque="2.5"/>'
    result = unlatch({"torque": 4}, nodes=nodes)
    assert (result.outcome, result.reason) == ("failed", "too_stiff")


def test_the_trial_force_grows_with_the_limit(unlatch):
    result = unlatch({}, limits={"force": 150}, closer_force=70, opens="push")
    assert result.outcome == "done" and result.truth.opening_deg > 3
