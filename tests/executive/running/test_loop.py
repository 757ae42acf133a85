"""However a run ends, the simulated robot is told to stop in time and comes to rest."""

import pytest

from executive.running.lifecycle import Phase
from executive.running.observer import Observer
from executive.running.run import run_scenario
from executive.scenario.spec import load_scenario
from skills.robot.geometry import norm

TROUBLE = 0.6  # s, when the base is at speed


class Watcher(Observer):
    def __init__(self, at_trouble=lambda run: None):
        self.at_trouble, self.phases, self.driven_until = at_trouble, set(), 0.0

    def sampled(self, run):
        self.run = run
        self.phases.add(run.lifecycle.state)
        if run.task.command.base_twist.any():
            self.driven_until = run.robot.now()
        if run.robot.now() >= TROUBLE:
            self.at_trouble(run)

    def finished(self, run, result):
        world = run.station.world
        self.speed = max(
            abs(joint[1]) for joint in world.engine.getJointStates(world.robot.id, world.servo.planar)
        )


def approach(watcher, **changes):
    return run_scenario(load_scenario("cabinet", {"robot.start.distance": 2, **changes}), observers=[watcher])


@pytest.mark.parametrize(
    ("fault", "reason", "noticed_after"),
    [
        ({"kind": "force_nan"}, "invalid_state", 0.02),
        ({"kind": "stale_state"}, "stale_state", 0.07),
        ({"kind": "delayed_state", "delay": 0.2}, "stale_state", 0.07),
    ],
)
def test_a_failed_sensor_is_a_protective_stop(fault, reason, noticed_after):
    result = approach(watcher := Watcher(), faults=[{**fault, "at_time": TROUBLE}])
    assert (result.outcome, result.reason, result.node) == ("fault", reason, "Approach")
    assert TROUBLE <= watcher.driven_until < TROUBLE + noticed_after
    assert watcher.speed < 0.01 and Phase.PROTECTIVE_STOP in watcher.phases


def test_an_abort_stops_the_robot_in_the_next_cycle():
    result = approach(watcher := Watcher(lambda run: run.abort("asked", "It was asked to.")))
    assert (result.outcome, result.reason, result.node) == ("aborted", "asked", "Approach")
    assert watcher.driven_until == pytest.approx(TROUBLE, abs=0.011) and watcher.speed < 0.01


def test_the_time_limit_holds_outside_the_pull_too():
    result = approach(watcher := Watcher(), **{"limits.time": TROUBLE})
    assert (result.outcome, result.node) == ("timeout", "Approach")
    assert watcher.driven_until < TROUBLE and watcher.speed < 0.01


def test_an_observer_that_raises_does_not_leave_the_robot_moving():
    with pytest.raises(ZeroDivisionError):
        approach(watcher := Watcher(lambda run: 1 / 0))
    assert norm(watcher.run.task.state.base_velocity) < 0.01
    assert watcher.run.lifecycle.state is Phase.FINISHED
