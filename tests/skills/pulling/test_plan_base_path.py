from executive.observer import Observer
from executive.run import run_scenario
from executive.scenario import load_scenario
from skills.pulling import plan_base_path as planning
from skills.pulling.compliant_pull import CompliantPull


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
