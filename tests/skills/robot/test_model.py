import math
import re
from pathlib import Path

import numpy as np
import pytest

import skills
from skills.planning.workspace import workspace_of
from skills.robot.description import load_description
from skills.robot.model import RobotModel

POSTURE = "  posture_deg: [0, -45, 0, 100, 0, -55, 0]\n"


def test_a_derived_posture_is_level_clear_of_the_limits_and_as_roomy_as_the_given_one(edited, model_of):
    derived, given = RobotModel(load_description(edited((POSTURE, ""))), "gripper"), model_of("omni")
    tool = derived.tool_pose(derived.ready)
    assert tool.rotation == pytest.approx(np.eye(3), abs=0.01)
    assert np.minimum(derived.ready - derived.lower, derived.upper - derived.ready).min() > 0.2
    assert "posture_deg" in derived.notes[0] and not given.notes

    def room(model):
        return workspace_of(model, model.tool_pose(model.ready).position[2]).interior(0.0)[1].max()

    assert room(derived) > 0.85 * room(given)


def test_a_longer_arm_gets_a_stiffer_shoulder_and_a_farther_workspace(edited, model_of):
    longer = RobotModel(
        load_description(edited(('xyz="0.22 0 0"/>\n    <axis', 'xyz="0.4 0 0"/><axis'))), "hook"
    )
    usual = model_of("omni", "hook")
    assert longer.stiffness[0] > 1.2 * usual.stiffness[0]
    reach = [workspace_of(model, 0.4).interior(0.0)[0][:, 0].max() for model in (longer, usual)]
    assert reach[0] - reach[1] == pytest.approx(0.18, abs=0.051)


def test_a_weak_joint_gets_a_spring_that_it_can_bear(edited):
    model = RobotModel(load_description(edited(('effort="12"', 'effort="1"'))), "hook")
    assert model.stiffness[-1] == pytest.approx(10)


def test_a_heavy_arm_is_known_to_strike_harder(model_of):
    light, heavy = model_of("omni"), model_of("iiwa")
    assert (light.heft, light.closing_speed) == (1, math.inf)
    assert heavy.heft > 1.5 and heavy.closing_speed < 0.08


def test_an_own_hand_gets_our_axes_its_mimic_finger_and_a_sensor(model_of):
    panda = model_of("panda")
    assert panda.fingers.names == ("panda_finger_joint1", "panda_finger_joint2")
    assert panda.fingers.positions(0.03) == pytest.approx([0.015, 0.015])
    assert panda.max_gap == pytest.approx(0.08)
    hand = panda.link_in_tool("panda_hand")
    assert hand.position == pytest.approx([-0.105, 0, 0], abs=1e-6)
    assert abs(hand.rotation[2, 1]) == pytest.approx(1)  # its fingers slide along y, and ours along z
    assert panda.payload()[0] == pytest.approx(0.2 + 0.81 + 2 * 0.1)


def test_fingers_that_swing_have_their_gap_in_metres(with_pr2, model_of):
    fingers = model_of("pr2").fingers
    assert len(fingers.names) == 4
    assert fingers.max_gap == pytest.approx(0.09, abs=0.006)
    assert fingers.gap(fingers.positions(0.03)[:1]) == pytest.approx(0.03)


def test_a_quarter_turn_rolls_a_mounted_tool():
    description = load_description("modular")
    assert not RobotModel(description, "gripper").holds_upright_bar
    assert RobotModel(description, "gripper", quarter_turn=True).holds_upright_bar


def test_a_link_with_no_mass_is_given_one_and_the_user_is_told(edited):
    model = RobotModel(load_description(edited(('<mass value="0.7"/>', '<mass value="0"/>'))), "hook")
    assert "forearm" in model.notes[0]
    assert np.linalg.eigvalsh(model.inertia(model.ready)).min() > 0


def test_no_skill_names_a_robot():
    names = re.compile(r"""["'](omni|modular)["']|pr2|panda|iiwa|shoulder_pan""", re.IGNORECASE)
    assert [
        file for file in Path(skills.__file__).parent.rglob("*.py") if names.search(file.read_text())
    ] == []
