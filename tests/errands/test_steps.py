from dataclasses import dataclass

import numpy as np
import pytest

import unlatch
from executive.regression.judging import judge
from executive.running.plugins import node_registry
from trees.checker import check_tree
from trees.checks.keys import ANY_HANDLE
from unlatch import HandleSkill, InputError, Outcome, Output, Verdict, done, output, parameter

TWO = {
    "a": {"kind": "drawer", "handle": {"height": 0.7}},
    "b": {"kind": "cabinet_door", "place": {"out": 1.0, "left": 1.5, "yaw_deg": 90}},
}


@dataclass(frozen=True)
class Say(HandleSkill):
    """Ends at once with an outcome, and notes the handle that it was given."""

    outcome: Outcome = parameter(Outcome.DONE, "")

    def run(self, task):
        yield from ()
        task.figures[f"{len(task.figures)}"] = float(task.handle.position[2])
        return Verdict(self.outcome, "said")


@dataclass(frozen=True)
class Locate(HandleSkill):
    found: Output[unlatch.Handle] = output("")
    height: Output[float] = output("", key="height")

    def run(self, task):
        yield from ()
        handle = task.handle
        task.figures.update(
            zip(("x", "y", "nx", "ny"), (*handle.position[:2], *handle.normal[:2]), strict=True)
        )
        self.found.write(unlatch.Handle("knob", np.array([0, 0, 1.23]), handle.normal, None))
        self.height.write(handle.position[2])
        return done("located")


def xml(body, more=""):
    main = f'<BehaviorTree ID="Main"><Sequence>{body}</Sequence></BehaviorTree>'
    return f'<root BTCPP_format="4" main_tree_to_execute="Main">{main}{more}</root>'


@pytest.fixture
def run(tmp_path):
    def run(body, more="", **keys):
        (tmp_path / "tree.xml").write_text(xml(body, more))
        return unlatch.run({"mechanisms": TWO, **keys}, tree=tmp_path / "tree.xml", plugins=[Say, Locate])

    return run


def test_a_subtree_inherits_its_callers_handle(run):
    more = """<BehaviorTree ID="Outer"><SubTree ID="Inner"/></BehaviorTree>
        <BehaviorTree ID="Inner"><Say/></BehaviorTree>"""
    result = run('<SubTree ID="Outer" handle="{b}"/><SubTree ID="Outer"/>', more)
    assert list(result.figures.values()) == pytest.approx([0.9, 0.7])


def test_a_skill_writes_its_output_ports(run):
    body = '<Locate handle="{b}" found="{c}"/><ScriptCondition code="height == 0.9"/><Say handle="{c}"/>'
    result = run(body)
    assert result.outcome == "done"
    assert result.figures["4"] == 1.23


def test_a_place_counts_from_the_first_handle(run):
    first, second = (run(f'<Locate handle="{{{name}}}"/>').figures for name in TWO)
    assert (second["x"] - first["x"], second["y"] - first["y"]) == pytest.approx((-1.0, 1.5))
    assert (second["nx"], second["ny"]) == pytest.approx((0, -1))


def test_a_usual_key_that_a_tree_uses_for_itself_is_left_alone(run):
    script = "handle := 'mine'; height := 'tall'"
    result = run(f"""<Script code="{script}"/><Locate/><ScriptCondition code="height == 'tall'"/>""")
    assert result.outcome == "done"


def test_each_step_is_judged_and_a_false_one_fails_the_test(run):
    steps = [("open", "b", "opened"), ("close", "a", "closed")]
    result = run(
        "".join(
            f'<Step goal="{g}" handle="{{{n}}}"><Say handle="{{{n}}}" outcome="{o}"/></Step>'
            for g, n, o in steps
        )
    )
    assert [(step.goal, step.mechanism, step.outcome) for step in result.steps] == steps
    assert [step.truth.goal_reached for step in result.steps] == [False, True]
    [mismatch] = judge(None, result.to_json())
    assert (mismatch.field, mismatch.tolerable) == ("steps.0.truth.goal_reached", False)


def test_a_step_that_the_tree_skips_leaves_the_goal_unreached(run):
    steps = [{"goal": "close", "mechanism": name} for name in TWO]
    body = '<Step goal="close" handle="{b}"><Say handle="{b}" outcome="closed"/></Step>'
    assert not run(body, steps=steps).truth.goal_reached
    assert run(body, steps=steps[1:]).truth.goal_reached


def test_the_steps_stop_at_the_first_that_fails(run):
    body = """<ForEachStep goal="{g}" handle="{h}"><Step goal="{g}" handle="{h}">
        <Say handle="{h}" outcome="blocked"/></Step></ForEachStep>"""
    result = run(body, steps=[{"goal": "close", "mechanism": "b"}, {"goal": "open", "mechanism": "a"}])
    assert [(step.mechanism, step.goal, step.outcome) for step in result.steps] == [("b", "close", "blocked")]
    assert result.outcome == "blocked"


def test_a_step_that_is_halted_says_so(run):
    step = '<Step goal="open"><Sleep msec="900"/></Step>'
    [halted] = run(f'<ForceSuccess><Timeout msec="100">{step}</Timeout></ForceSuccess>').steps
    [timed_out] = run(step, limits={"time": 0.1}).steps
    assert (halted.reason, timed_out.reason) == ("halted", "timeout")


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"steps": [{"goal": "open"}]}, "'steps.0.mechanism' is missing"),
        ({"steps": [{"goal": "open", "mechanism": "c"}]}, "no mechanism has that name"),
        ({"steps": [{"goal": "pass_through", "mechanism": "a"}]}, "cannot be 'pass_through' with a drawer"),
        ({"mechanism": {"kind": "drawer"}}, "cannot stand beside 'mechanism'"),
        ({"mechanisms": {"a": TWO["a"], "b": TWO["a"]}}, "'mechanisms.b.place' is missing"),
        ({"mechanisms": {"a": TWO["a"], "b": {**TWO["a"], "place": {"left": 0.1}}}}, "overlap"),
        ({"mechanisms": {"tool": TWO["a"]}}, "another blackboard key"),
    ],
)
def test_a_scenario_that_cannot_be_is_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        unlatch.run({"mechanisms": TWO, **keys})


def test_a_misspelt_handle_is_found_before_any_motion(run):
    with pytest.raises(InputError, match="'bb', which is never written"):
        run('<Say handle="{bb}"/>')


@pytest.mark.parametrize(("before", "count"), [("", 1), ("<EstimationPull/>", 0)])
def test_check_finds_a_pull_with_no_estimate(before, count):
    pull = f"<Sequence>{before}<CompliantPull/></Sequence>"
    pull = f'<Parallel success_count="1"><ForceThreshold/>{pull}</Parallel>'
    problems = check_tree(xml(pull), node_registry(), [ANY_HANDLE])
    assert ["needs an estimate" in problem.cause for problem in problems] == [True] * count
