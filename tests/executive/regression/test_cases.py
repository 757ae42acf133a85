import shlex

import pytest

from executive.commands.options import overrides
from executive.regression.cases import Series
from executive.scenario.spec import load_scenario, shipped_suites
from skills.errors import InputError

SWEEP = """\
seed: 10
mechanism: {kind: cabinet_door}
sweep:
  seeds: 3
  grid:
    robot.tool: [hook, gripper]
  sets:
    target:
      door: {mechanism.hinge: right, tree: my trees/door.xml}
      drawer: {mechanism: {kind: drawer, mass: 2}, expect.outcome: opened}
  random:
    mechanism.width: {min: 0.3, max: 0.7}
    task.handle_error.1: {min: -1e-4, max: 1e-4}
    blackboard.word: ["it's", "007", "a: b, c", "true"]
"""


@pytest.fixture
def sweep(tmp_path):
    (tmp_path / "doors.yaml").write_text(SWEEP)
    return tmp_path / "doors.yaml"


def test_a_sweep_is_its_grid_times_its_sets_times_its_seeds(sweep):
    cases = list(Series.load(sweep).cases())
    scenarios = [case.scenario for case in cases]
    assert len({(s.robot.tool, s.mechanism.kind, s.seed) for s in scenarios}) == len(cases) == 12
    assert {s.seed for s in scenarios} == {10, 11, 12}
    assert cases[0].name == "doors[target=door,robot.tool=hook,seed=10]"
    widths = {s.mechanism.width for s in scenarios}
    assert len(widths) == 12 and min(widths) >= 0.3 and max(widths) <= 0.7


def test_narrowing_a_sweep_leaves_its_remaining_cases_as_they_were(sweep):
    everything = [case.scenario for case in Series.load(sweep).cases()]
    by_gripper = [scenario for scenario in everything if scenario.robot.tool == "gripper"]
    assert [case.scenario for case in Series.load(sweep, {"robot.tool": "gripper"}).cases()] == by_gripper
    assert [case.scenario for case in Series.load(sweep).cases("GRIPPER")] == by_gripper
    assert len(list(Series.load(sweep).cases("drawer and not hook or seed=10"))) == 6


def test_the_reproducing_command_gives_the_same_scenario(sweep):
    for case in Series.load(sweep, {"limits.force": 50}).cases():
        _, _, source, _, seed, *rest = shlex.split(case.command())
        again = load_scenario(source, overrides(rest[1::2], None, None, int(seed)))
        assert again.model_copy(update={"sweep": None, "expect": case.scenario.expect}) == case.scenario


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("mechanism.width", "mechanism.widht", r"doors.yaml:12: .*Did you mean 'width'"),
        ("[hook, gripper]", "[hook, claw]", r"doors.yaml:6: .*'claw'"),
        ("mass: 2", "mass: 2000", r"doors.yaml:10: 'mechanism.mass' is 2000"),
    ],
)
def test_a_bad_value_is_blamed_on_its_line_in_the_sweep(sweep, old, new, words):
    sweep.write_text(SWEEP.replace(old, new))
    with pytest.raises(InputError, match=words):
        list(Series.load(sweep).cases())


def test_the_shipped_suites_have_the_runs_that_they_promise():
    tools = [case.scenario.robot.tool for case in Series.load("jain_kemp").cases()]
    assert (tools.count("hook"), tools.count("gripper")) == (40, 40)
    hook, gripper = (
        [case.scenario.mechanism for case in Series.load(shipped_suites()["random_cabinets"] / name).cases()]
        for name in ("hook.yaml", "gripper.yaml")
    )
    assert hook == gripper and len(set(hook)) == 100
