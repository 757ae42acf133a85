"""Whole tasks over real DDS against `unlatch serve --lock-step`, so the machine's load changes nothing."""

import pytest

from tests.hw_backend.dds import outcome, serving

pytestmark = pytest.mark.ros

DOORS = {
    "right": ("cabinet", "--set=mechanism.hinge=right", "--set=robot.tool=hook"),
    "latched": ("room_door", "--set=task.goal=open"),
}
ERRAND = """
mechanisms:
  cupboard: {kind: cabinet_door, handle: {height: 1.0}}
  drawer: {kind: drawer, handle: {height: 0.8}, place: {left: -0.9}}
steps:
  - {goal: open, mechanism: drawer}
  - {goal: close, mechanism: drawer}
  - {goal: open, mechanism: cupboard}
task: {angle_deg: 65}
priors: {door: {max_travel: 0.8}}
"""


def served_run(folder, *options):
    """The run's result and the server's truth, of a task that has succeeded gently."""
    with serving(folder, *options, "--lock-step") as served, served.run() as run:
        status, result = outcome(run)
        truth = served.report["truth"]
    print(result["message"], f"{served.report['duration']:.1f} s", truth)
    assert (status, result["outcome"]) == (0, "opened"), result
    assert truth["goal_reached"] and truth["collisions"] == truth["self_collisions"] == 0
    assert truth["peak_force"] < 80
    return result, truth


@pytest.mark.parametrize(
    ("robot", "find"), [("stretch", "told"), ("ridgeback_ur5e", "unaided"), ("tidybot", "told")]
)
def test_a_robot_as_shipped_opens_a_cabinet_by_trajectories(robot, find, example, tmp_path):
    options = "--robot", example(robot), f"--set=task.find={find}", "--set=task.angle_deg=70"
    result, _ = served_run(tmp_path, "cabinet", *options)
    assert ("position" in (tmp_path / "task.yaml").read_text()) == (find == "told")
    assert ("FindHandle" in result["nodes"]) == (find != "told")


def test_an_errand_runs_step_by_step_and_the_server_judges_all_of_it(tmp_path):
    (scenario := tmp_path / "errand.yaml").write_text(ERRAND)
    result, truth = served_run(tmp_path, scenario, "--delay=0.01")
    steps = [(step["mechanism"], step["outcome"]) for step in result["steps"]]
    assert steps == [("drawer", "opened"), ("drawer", "closed"), ("cupboard", "opened")]
    assert truth["opening_deg"] > 60


@pytest.mark.parametrize("door", DOORS)
def test_the_default_tree_opens_with_10_ms_of_delay(door, tmp_path):
    _, truth = served_run(tmp_path, *DOORS[door], "--delay=0.01")
    assert truth["opening_deg"] > 85
