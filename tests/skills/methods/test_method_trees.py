"""Short runs of the shipped trees. The papers' whole experiments are in `unlatch test papers`."""

import pytest

from executive.running.run import run_scenario
from executive.scenario.spec import load_scenario

DRAWER = {"kind": "drawer", "travel": 0.1, "breakaway_force": 20}


def run(tree, settings):
    return run_scenario(load_scenario("cabinet", {"tree": tree, "robot.start.distance": 0.8, **settings}))


def test_moving_the_base_turns_a_failure_of_the_equilibrium_point_into_a_success():
    door = {"mechanism.width": 0.63, "mechanism.hinge": "right", "mechanism.breakaway_force": 25}
    moving, still = (
        run("equilibrium_point", door | {"blackboard": {"left": -0.1, "base_speed": speed}})
        for speed in (0.15, 0)
    )
    assert (moving.reason, still.reason) == ("angle_reached", "workspace_boundary")
    assert moving.truth.opening_deg > 85 > 60 > still.truth.opening_deg
    assert "PlanBasePath" not in moving.nodes


def test_projection_removes_the_lasting_side_force():
    settings = {"mechanism": DRAWER, "task.min_travel": 0.08, "blackboard": {"down_deg": 45, "speed": 0.02}}
    projected, plain = (run("admittance", settings | {"blackboard.projection": on}) for on in (True, False))
    assert projected.outcome == plain.outcome == "opened"
    assert projected.truth.late_side_force < 3 < 15 < plain.truth.late_side_force


def test_the_lunge_of_a_stiff_arm_as_a_gasket_lets_go_is_no_sensor_fault():
    fridge = {"kind": "cabinet_door", "width": 0.6, "mass": 12, "breakaway_force": 25}
    result = run("admittance", {"mechanism": fridge, "task.angle_deg": 15})
    assert (result.outcome, result.reason) == ("opened", "angle_reached")


def test_impedance_stops_at_a_block_within_its_force_and_speed():
    result = run("impedance", {"faults": [{"kind": "block", "at_opening": 0.1}]})
    assert (result.outcome, result.node) == ("blocked", "ImpedancePull")
    assert 18 < result.truth.peak_force <= 22
    assert result.truth.peak_speed <= 0.04


@pytest.mark.parametrize(
    ("settings", "verdict"),
    [
        ({"mechanism": DRAWER | {"breakaway_force": 0}}, ("closed", "against_frame")),
        (
            {"mechanism.ajar": 0.15, "faults": [{"kind": "block", "at_opening": 0.03}]},
            ("blocked", "not_shut"),
        ),
        ({"mechanism.kind": "sliding_door"}, ("blocked", "no_motion")),
    ],
)
def test_impedance_says_closed_only_of_what_is(settings, verdict):
    result = run("impedance", {"task.goal": "close", **settings})
    assert (result.outcome, result.reason) == verdict
    assert result.truth.goal_reached == (result.outcome == "closed")


def test_a_mechanism_to_be_closed_starts_open_unless_the_scenario_says_otherwise():
    assert load_scenario("cabinet", {"task.goal": "close"}).mechanism.ajar == 0.5
    assert load_scenario("cabinet", {"task.goal": "close", "mechanism.ajar": 0}).mechanism.ajar == 0


@pytest.mark.parametrize("tree", ["equilibrium_point", "impedance", "admittance"])
def test_a_goal_that_a_method_cannot_reach_is_refused_before_any_motion(tree):
    result = run(tree, {"mechanism": {"kind": "room_door"}, "task.goal": "pass_through"})
    assert (result.reason, result.nodes) == ("wrong_goal", ("Requires",))


def test_braking_must_begin_below_the_force_limit():
    result = run("impedance", {"blackboard.brake_from": 25})
    assert (result.outcome, result.reason) == ("failed", "bad_parameter")
