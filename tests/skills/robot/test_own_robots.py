"""Other people's robots, with the default tree."""

import pytest

import unlatch


def test_the_pr2_opens_a_narrow_door_on_the_side_where_its_wrist_has_least_room(with_pr2, examples):
    door = {"mechanism.hinge": "right", "mechanism.width": 0.38, "mechanism.handle.height": 0.85}
    result = unlatch.run("cabinet", overrides={"robot.model": str(examples / "pr2.yaml"), **door})
    assert (result.outcome, result.reason, result.truth.collisions) == ("opened", "angle_reached", 0)
    assert result.truth.opening_deg > 80


def test_a_fixed_arm_pulls_as_far_as_it_reaches_and_says_that_it_fell_short(examples):
    result = unlatch.run(examples / "fixed_arm.yaml")
    assert (result.outcome, result.reason, result.truth.collisions) == (
        "unreachable",
        "workspace_boundary",
        0,
    )
    assert 0.15 < result.truth.opening_m < 0.3


def test_a_fixed_arm_with_its_own_hand_opens_a_door_far_enough(examples):
    robot = {"robot.model": str(examples / "panda.yaml"), "robot.start.distance": 0.72}
    result = unlatch.run("cabinet", overrides={**robot, "mechanism.width": 0.6})
    assert (result.outcome, result.reason, result.truth.collisions) == ("opened", "workspace_boundary", 0)
    assert result.truth.opening_deg > 60


def test_a_fixed_arm_leaves_a_handle_out_of_reach_alone(examples):
    result = unlatch.run(examples / "fixed_arm.yaml", overrides={"robot.start.distance": 1.5})
    assert (result.outcome, result.reason, result.truth.peak_force) == ("unreachable", "out_of_reach", 0)
    assert result.sim_time < 1


def assert_clean(result, outcome):
    truth = result.truth
    assert (result.outcome, truth.collisions, truth.self_collisions) == (outcome, 0, 0)
    assert truth.peak_force < 88 and truth.goal_reached == (outcome != "blocked")


@pytest.mark.slow
@pytest.mark.parametrize("robot", ["stretch", "four_joints"])
def test_a_short_arm_opens_a_door_with_its_bases_help(examples, robot):
    overrides = {"robot.model": str(examples / f"{robot}.yaml"), "robot.start.distance": 1.2}
    assert_clean(unlatch.run("cabinet", overrides=overrides), "opened")


@pytest.mark.slow
@pytest.mark.parametrize("tree", ["open", "working_modes"])
def test_a_heavy_arm_keeps_the_force_limit_at_a_blocked_door(tree):
    overrides = {"robot.model": "modular", "faults": [{"kind": "block", "at_opening": 0.35}]}
    assert_clean(unlatch.run("cabinet", tree=tree, overrides=overrides), "blocked")


@pytest.mark.slow
@pytest.mark.parametrize(("opens", "closer_force"), [("pull", 0), ("pull", 20), ("push", 20)])
def test_a_differential_base_opens_a_latched_door_and_passes_it(edited, opens, closer_force):
    robot = edited(("drive: holonomic", "drive: differential"))
    overrides = {"robot.model": str(robot), "mechanism.opens": opens, "mechanism.closer_force": closer_force}
    assert_clean(unlatch.run("room_door", overrides=overrides), "passed_through")


@pytest.mark.slow
@pytest.mark.parametrize("robot", ["ridgeback_ur5e", "pr2"])
def test_an_arm_that_sticks_out_keeps_off_the_jamb_of_a_pushed_door(with_pr2, examples, tmp_path, robot):
    file = tmp_path / "robot.yaml"
    text = (examples / f"{robot}.yaml").read_text()
    file.write_text(text.replace("drive: holonomic", "drive: differential") if robot == "pr2" else text)
    door = {"opens": "push", "hinge": "right", "width": 1.0, "closer_force": 0}
    overrides = {"robot.model": str(file), "robot.start.distance": 1.2, "limits.time": 90}
    result = unlatch.run("room_door", overrides=overrides | {f"mechanism.{key}": door[key] for key in door})
    assert_clean(result, "passed_through")
