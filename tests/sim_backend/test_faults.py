"""Each fault does what its scenario says, seen on a robot that is given no task."""

import math
from contextlib import ExitStack, closing
from dataclasses import replace

import numpy as np
import pytest

from executive.backends.simulator import Simulator
from executive.scenario.robot_choice import robot_model
from executive.scenario.spec import load_scenario
from skills.robot.command import Command

SHOVE = {"kind": "shove", "towards": "open", "force": 20, "duration": 0.6}


@pytest.fixture
def with_faults():
    def connect(*faults):
        scenario = load_scenario("drawer", {"faults": list(faults), "robot.start.distance": 1.5})
        station = Simulator().connect(scenario, robot_model(scenario), gui=False)
        stack.enter_context(closing(station.robot))
        return station

    with ExitStack() as stack:
        yield connect


def states(station, seconds):
    return [station.robot.wait(0.01) or station.robot.read() for _ in range(round(100 * seconds))]


def opening_after(station, seconds):
    states(station, seconds)
    return station.world.mechanism.opening


def test_a_shove_moves_the_drawer_until_a_block_or_a_heavy_box_stops_it(with_faults):
    assert opening_after(with_faults(SHOVE), 1) > 0.3
    blocked = with_faults(SHOVE, {"kind": "block", "at_opening": 0.2})
    assert opening_after(blocked, 1) == pytest.approx(0.09, abs=0.005)
    light, heavy = (
        with_faults(SHOVE, {"kind": "box", "at_opening": 0.2, "mass": mass}) for mass in (0.2, 100)
    )
    assert opening_after(light, 1) > 0.25 and opening_after(heavy, 1) < 0.11


def test_a_bias_stays_and_a_spike_passes(with_faults):
    bias = {"kind": "force_bias", "at_time": 0.2, "force": 10, "direction": [0, 1, 0]}
    spike = {"kind": "force_spike", "at_time": 0.05, "force": 200}
    forces = np.array([state.force @ state.tool.rotation for state in states(with_faults(bias, spike), 0.3)])
    assert (np.linalg.norm(forces, axis=1) > 190).sum() == 1
    assert forces[15] == pytest.approx([0, 0, 0], abs=0.6)
    assert forces[-1] == pytest.approx([0, 10, 0], abs=0.6)


def test_nan_lasts_its_duration(with_faults):
    seen = states(with_faults({"kind": "force_nan", "at_time": 0.05, "duration": 0.03}), 0.2)
    assert sum(math.isnan(state.force[0]) for state in seen) == 3


@pytest.mark.parametrize(
    ("fault", "latest"),
    [({"kind": "stale_state", "at_time": 0.1}, 0.1), ({"kind": "delayed_state", "delay": 0.05}, 0.15)],
)
def test_the_state_lags_behind_the_clock(with_faults, fault, latest):
    assert states(with_faults(fault), 0.2)[-1].time == pytest.approx(latest)


def test_odometry_drifts_by_its_share_of_the_way(with_faults):
    station = with_faults({"kind": "odometry_drift", "error": [0.1, 0]})
    robot, start = station.robot, station.robot.read()
    robot.write(replace(Command.resting(robot.model, start), base_twist=np.array([-0.4, 0, 0])))
    counted = states(station, 1)[-1].base[0] - start.base[0]
    assert counted / (station.world.sensors.true_base[0] - start.base[0]) == pytest.approx(1.1, abs=0.02)


def test_a_missing_handle_is_told_where_there_is_none(with_faults):
    told, real = with_faults({"kind": "no_handle", "distance": 0.2}).handle, with_faults().handle
    assert told.position - real.position == pytest.approx([0, 0, -0.2])


def test_a_fault_that_never_began_is_noted(with_faults):
    begin = [SHOVE, {"kind": "block", "at_opening": 0.2}, {"kind": "no_handle"}]
    never = [
        {"kind": "block", "at_time": 100},
        {"kind": "block", "at_opening": 0.5},
        {"kind": "box", "at_opening": 0.8},
        {"kind": "slip"},
    ]
    states(station := with_faults(*begin, *never), 0.7)
    assert [note.split("'")[1] for note in station.closing_notes()] == [f"faults.{n}" for n in range(3, 7)]
