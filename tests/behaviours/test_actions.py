"""What users of other executives complain of, with the real loop and driver on the simulated robot."""

import sys
from dataclasses import dataclass, replace

import numpy as np
import pytest

from behaviours.node import Action, Condition
from executive.running.observer import Observer
from executive.running.run import run_scenario
from executive.scenario.spec import load_scenario
from skills.motion import during
from skills.skill import Skill, StopCondition, done
from skills.verdict import Outcome, Verdict

events = []


@dataclass(frozen=True)
class Drive(Skill):
    """Drives the base, backwards by default, and notes its start and its end."""

    label: str = "drive"
    speed: float = -0.1
    seconds: float = 9.0
    then: str = "succeed"

    def run(self, task):
        events.append(f"start {self.label}")
        try:
            for _ in during(task, self.seconds):
                yield replace(task.command, base_twist=np.array([self.speed, 0, 0]))
        finally:
            events.append(f"end {self.label}")
        task.figures[self.label] = 1
        if self.then == "raise":
            raise KeyError("oops")
        return done("driven") if self.then == "succeed" else Verdict(Outcome.SLIPPED, self.then, "It is so.")


@dataclass(frozen=True)
class Guard(StopCondition):
    raises_after: float = 99.0

    def watch(self, task):
        try:
            for _ in during(task, self.raises_after):
                yield
        finally:
            events.append("end guard")
        raise KeyError("oops")


class Between(Condition):
    def holds(self):
        return 0.2 < self.context.clock() < 0.4


class NotYetDriven(Condition):
    def holds(self):
        return "first" not in self.context.task.figures


class Broken(Action):
    def on_start(self):
        raise KeyError("oops")


class Quit(Action):
    def on_start(self):
        sys.exit(0)


@dataclass(frozen=True)
class QuittingSkill(Skill):
    seconds: float = 0.0

    def run(self, task):
        try:
            for _ in during(task, self.seconds):
                yield task.command
        finally:
            sys.exit(0)


class Trace(Observer):
    def __init__(self, pause=(0, 0)):
        self.samples, self._pause = [], pause

    def sampled(self, run):
        self.samples.append(
            (run.robot.now(), run.task.command.base_twist[0], run.task.state.base_velocity[0])
        )
        run.pause() if self._pause[0] < run.robot.now() < self._pause[1] else run.resume()

    def commanded(self, start, end):
        return {speed for time, speed, _ in self.samples if start <= time <= end}

    @property
    def ends_at_rest(self):
        return self.samples[-1][1] == 0 and abs(self.samples[-1][2]) < 0.01


@pytest.fixture
def run(tmp_path):
    def run(body, trace=None):
        events.clear()
        file, trace = tmp_path / "tree.xml", trace or Trace()
        file.write_text(f'<root BTCPP_format="4"><BehaviorTree ID="Main">{body}</BehaviorTree></root>')
        scenario = load_scenario("cabinet", {"tree": str(file), "limits.time": 3})
        plugins = [Drive, Guard, Between, NotYetDriven, Broken, Quit, QuittingSkill]
        return run_scenario(scenario, observers=[trace], plugins=plugins), trace

    return run


def test_a_halted_skill_ends_once_and_starts_afresh(run):
    result, _ = run("""<ReactiveFallback>
        <Sequence><Between/><Sleep msec="250"/><AlwaysFailure/></Sequence>
        <Drive seconds="0.4"/></ReactiveFallback>""")
    assert result.outcome is Outcome.DONE
    assert events == ["start drive", "end drive"] * 2
    assert result.sim_time > 0.2 + 0.25 + 0.4


def test_a_timeout_halts_every_running_descendant(run):
    result, trace = run("""<Sequence><ForceSuccess><Timeout msec="200">
        <Parallel><Guard/><Sequence><Inverter><Drive/></Inverter></Sequence></Parallel>
        </Timeout></ForceSuccess><Sleep msec="200"/><Drive label="next" seconds="0"/></Sequence>""")
    assert result.outcome is Outcome.DONE
    assert events == ["start drive", "end guard", "end drive", "start next", "end next"]
    assert trace.commanded(0.26, 9) == {0}


def test_a_pre_empted_skill_cannot_cancel_its_successors_command(run):
    result, trace = run("""<ReactiveFallback>
        <Sequence><Between/><Drive label="urgent" speed="-0.2" seconds="0.4"/></Sequence>
        <Drive/></ReactiveFallback>""")
    assert result.outcome is Outcome.DONE
    assert events == ["start drive", "end drive", "start urgent", "end urgent"]
    assert trace.commanded(0, 0.55) == {-0.1, -0.2}
    assert trace.commanded(0.3, 0.55) == {-0.2}


def test_a_guard_is_rechecked_between_skills(run):
    result, _ = run("""<ReactiveSequence><NotYetDriven/>
        <Sequence><Drive label="first" seconds="0.13"/><Drive label="second"/></Sequence>
        </ReactiveSequence>""")
    assert (result.outcome, result.node) == (Outcome.FAILED, "NotYetDriven")
    assert events == ["start first", "end first"]


def test_a_failure_keeps_its_reason_up_to_the_result(run):
    result, _ = run("""<RetryUntilSuccessful num_attempts="2"><TryCatch>
        <Parallel><Guard/><Drive name="culprit" seconds="0.05" then="icy"/></Parallel>
        <Drive seconds="0.05" then="also_failed"/></TryCatch></RetryUntilSuccessful>""")
    assert (result.outcome, result.reason, result.node) == (Outcome.SLIPPED, "icy", "culprit")


def test_a_paused_task_stands_still_and_resumes_with_its_timeout_unspent(run):
    result, trace = run('<Timeout msec="600"><Drive seconds="0.3"/></Timeout>', Trace(pause=(0.1, 1.0)))
    assert result.outcome is Outcome.DONE
    assert trace.commanded(0.15, 0.95) == {0}
    assert trace.commanded(1.05, 1.15) == {-0.1}


@pytest.mark.parametrize(
    "body",
    [
        '<Drive name="mine" seconds="0.3" then="raise"/>',
        '<Parallel><Drive/><Guard name="mine" raises_after="0.3"/></Parallel>',
        '<Parallel><Drive/><Delay delay_msec="300"><Broken name="mine"/></Delay></Parallel>',
    ],
    ids=["skill", "stop condition", "node"],
)
def test_an_exception_in_a_users_code_stops_the_robot_and_names_the_node(run, body):
    result, trace = run(f"<ForceSuccess>{body}</ForceSuccess>")
    assert (result.outcome, result.reason, result.node) == (Outcome.FAULT, "node_error", "mine")
    assert "tree.xml:1" in result.message
    assert "KeyError: 'oops' (test_actions.py:" in result.message
    assert min(speed for _, _, speed in trace.samples) < -0.05
    assert trace.commanded(0.36, 9) == {0}
    assert trace.ends_at_rest
    assert events.count("end drive") == 1


@pytest.mark.parametrize(
    "body",
    [
        '<Quit name="mine"/>',
        '<QuittingSkill name="mine"/>',
        '<Parallel><QuittingSkill name="mine" seconds="9"/><TimeLimit seconds="0.02"/></Parallel>',
    ],
    ids=["node", "skill", "clean-up"],
)
def test_sys_exit_in_a_users_code_is_a_fault_like_any_other(run, body):
    result, _ = run(body)
    assert (result.outcome, result.reason, result.node) == (Outcome.FAULT, "node_error", "mine")
    assert "SystemExit: 0 (test_actions.py:" in result.message
