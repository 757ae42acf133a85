from dataclasses import replace

import numpy as np
import pytest

from executive.running.observer import Observer
from executive.running.run import run_scenario
from executive.scenario.spec import load_scenario
from skills.arbiter import SkillArbiter
from skills.estimation.mechanism import Mechanism
from skills.pulling import plan_base_path as planning
from skills.pulling.compliant_pull import CompliantPull
from skills.robot.geometry import UP
from skills.stop_conditions import Stall


class Cycles(Observer):
    """Numbers the cycles, and notes those in which the estimator refitted."""

    def __init__(self):
        self.now, self.refits, self.is_pulling, self._estimate = 0, set(), False, None

    def sampled(self, run):
        if run.task.progress.mechanism is not self._estimate:
            self._estimate = run.task.progress.mechanism
            self.refits.add(self.now)
        self.is_pulling = bool(run.driver.owner) and isinstance(run.driver.owner.source, CompliantPull)
        self.now += 1


def test_replanning_leaves_a_cycle_with_a_refit_alone(monkeypatch):
    cycles, planned_in, plan = Cycles(), set(), planning._plan

    def noted_plan(task, sweep):
        for _ in plan(task, sweep):
            if cycles.is_pulling:
                planned_in.add(cycles.now)
            yield

    monkeypatch.setattr(planning, "_plan", noted_plan)
    result = run_scenario(load_scenario("cabinet"), observers=[cycles])

    assert result.outcome == "opened"
    assert any(cycle + 1 in planned_in for cycle in cycles.refits)
    assert not planned_in & cycles.refits


def test_standing_still_to_plan_is_no_stall(resting_task):
    task, driver = resting_task, SkillArbiter(resting_task)
    task.progress.begin(task.perceived.position)
    hinge = task.perceived.position + np.array([0, 1.8, 0])
    task.progress.mechanism = Mechanism("revolute", -UP, hinge, 1.8, 0.4, certain=False)
    stall, plan = driver.arm(Stall(duration=0.1)), driver.start(planning.PlanBasePath())

    def run_until(activity):
        while not activity.is_over:
            driver.sense(replace(task.state, time=task.state.time + 0.01))
            driver.act()
        return task.state.time

    planned_at = run_until(plan)
    assert planned_at > 0.3 and not stall.is_over
    assert run_until(stall) == pytest.approx(planned_at + 0.1, abs=0.02)
