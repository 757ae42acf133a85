from dataclasses import dataclass, replace

import numpy as np
import pytest

from skills.arbiter import SkillArbiter
from skills.skill import Skill, StopCondition, done
from skills.verdict import Outcome, Verdict


@dataclass(frozen=True)
class Roll(Skill):
    def run(self, task):
        while True:
            yield replace(task.command, base_twist=np.array([0.1, 0, 0]))


class Slow(Roll):
    PERIOD = 0.1


@dataclass(frozen=True)
class After(StopCondition):
    seconds: float

    def watch(self, task):
        while task.state.time < self.seconds:
            yield
        return Verdict(Outcome.TIMEOUT, "late")


@pytest.fixture
def driver(resting_task):
    return SkillArbiter(resting_task)


def cycle(driver, force=0.0):
    state = driver.task.state
    driver.sense(replace(state, time=state.time + 0.01, force=np.array([force, 0, 0])))
    driver.task.command = driver.act()
    return driver.task.command


def test_a_condition_stops_the_skill_on_the_sample_on_which_it_fires(driver):
    driver.arm(After(0.025))
    rolling = driver.start(Roll())
    assert [cycle(driver).base_twist[0] for _ in range(4)] == [0.1, 0.1, 0, 0]
    assert rolling.verdict.reason == "late" and driver.has_news


def test_a_fired_condition_is_latched_until_the_tree_takes_it_away(driver):
    fired = driver.arm(After(0))
    cycle(driver)
    assert driver.start(Roll()).verdict.reason == "late"
    driver.cancel(fired)
    driver.start(Roll())
    assert cycle(driver).base_twist[0] == 0.1


def test_a_skill_that_lost_the_robot_cannot_cancel_its_successor(driver):
    first, second = driver.start(Roll()), driver.start(Roll())
    driver.cancel(first)
    assert first.verdict.reason == "pre_empted" and driver.owner is second


def test_the_force_limit_binds_a_skill_with_no_threshold_beside_it(driver):
    rolling = driver.start(Roll())
    assert cycle(driver, force=79).base_twist[0] == 0.1
    assert cycle(driver, force=81).base_twist[0] == 0
    assert (rolling.verdict.outcome, rolling.verdict.reason) == (Outcome.BLOCKED, "force_limit")


def test_a_skill_may_start_over_the_limit_as_long_as_the_force_does_not_rise(driver):
    cycle(driver, force=90)
    driver.start(Roll())
    assert [cycle(driver, force).base_twist[0] for force in (90, 85, 95)] == [0.1, 0.1, 0]


def test_a_slow_skill_keeps_its_period_but_is_stopped_between_its_commands(driver):
    driver.arm(After(0.245))
    driver.start(Slow())
    commands = [cycle(driver) for _ in range(25)]
    assert len({id(command) for command in commands[:24]}) == 3
    assert commands[24].base_twist[0] == 0


@pytest.mark.parametrize(("yielded", "returned"), [([None], done("x")), ([], True)])
def test_a_skill_that_gives_the_wrong_thing_loses_the_robot(driver, yielded, returned):
    class Wrong(Skill):
        def run(self, task):
            yield from yielded
            return returned

    wrong = driver.start(Wrong())
    assert driver.act() is None
    assert isinstance(wrong.error, TypeError) and driver.owner is None
