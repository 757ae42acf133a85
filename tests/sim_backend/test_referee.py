"""The referee, on a robot that is driven blindly."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from executive.backends.simulator import Simulator
from executive.scenario.robot_choice import robot_model
from executive.scenario.spec import load_scenario
from skills.robot.command import Command

WIDE_OPEN = {"mechanism.ajar": 0.82, "mechanism.closer_force": 0, "mechanism.opens": "push"}


def drive(name, overrides, legs):
    """Each leg is a velocity in the world and a time."""
    scenario = load_scenario(name, overrides)
    station = Simulator().connect(scenario, robot_model(scenario), gui=False)
    with closing(station.robot) as robot:
        resting = Command.resting(robot.model, robot.read())
        for (x, y), seconds in legs:
            cos, sin = np.cos(robot.read().base[2]), np.sin(robot.read().base[2])
            robot.write(replace(resting, base_twist=np.array([cos * x + sin * y, cos * y - sin * x, 0])))
            for _ in range(round(seconds * 50)):
                robot.wait(0.02)
        return station.judge(None)


def test_a_robot_that_stands_still_has_done_nothing():
    truth = drive("cabinet", {}, [((0, 0), 0.5)])
    assert (truth.peak_force, truth.collisions, truth.goal_reached) == (0, 0, False)
    assert truth.opening_deg == pytest.approx(0, abs=0.01)


def test_the_tool_makes_a_force_and_no_collision():
    truth = drive("cabinet", {"robot.start.offset": 0.15}, [((0.2, 0), 2.7)])
    assert truth.peak_force > 20
    assert truth.collisions == 0


def test_the_base_makes_a_collision_and_no_force():
    obstacle = {"position": [1.6, 0], "size": [0.2, 1, 0.5]}
    truth = drive("cabinet", {"obstacles": [obstacle]}, [((-0.2, 0), 2)])
    assert truth.collisions >= 1
    assert truth.peak_force == 0


@pytest.mark.parametrize(("legs", "passed"), [([((0.4, 0), 5)], True), ([((0.4, 0), 3)], False)])
def test_passing_needs_the_whole_base_beyond_the_wall(legs, passed):
    start = {"robot.start": {"distance": 0.42, "offset": 1.8, "heading_deg": -90}}
    truth = drive("room_door", WIDE_OPEN | start, legs)
    assert (truth.passed_through, truth.collisions) == (passed, 0)


def test_driving_round_the_wall_is_not_passing():
    start = {"robot.start": {"distance": 4.2, "offset": 1.8, "heading_deg": -90}}
    truth = drive("room_door", WIDE_OPEN | start, [((0.4, 0), 5)])
    assert (truth.passed_through, truth.collisions) == (False, 0)
