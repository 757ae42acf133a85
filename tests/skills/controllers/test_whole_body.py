from dataclasses import replace

import numpy as np
import pytest

from skills.controllers.dampers import Dampers, Obstacles
from skills.motion import springs
from skills.robot.state import Scan


def follow(task, arm, periods, command_for):
    """The states of a robot that obeys its joints' targets exactly."""
    state, states = task.state, []
    for _ in range(periods):
        joints = command_for(state).position
        state = replace(
            state, time=state.time + arm.period, position=joints, tool=task.model.tool_pose(joints)
        )
        states.append(state)
    return states


def test_a_tool_that_is_sent_into_the_robot_stops_short_of_it(resting_task):
    arm, model = springs(resting_task), resting_task.model

    def into_the_base(state):
        arm.move(np.array([-0.4, 0, -0.4]))
        return arm.update(state)

    states = follow(resting_task, arm, 200, into_the_base)
    rooms = [model.collisions.room(state.position, 0.0, 0.1) for state in states[::5]]
    assert -0.005 < min(rooms) < 0.005 and arm.position_shortfall > 0.05
    assert all(
        ((state.position > model.lower - 1e-6) & (state.position < model.upper + 1e-6)).all()
        for state in states
    )


def test_a_folding_arm_keeps_its_links_off_a_wall(resting_task):
    arm, body = springs(resting_task), resting_task.model.collisions
    arm.obstacles = lambda: Obstacles(np.array([[[0.0, 0.3], [2.0, 0.3]]]), count_for_tool=True)
    aside = resting_task.model.ready + np.eye(7)[0]
    last = follow(resting_task, arm, 120, lambda state: arm.fold(state, aside, np.zeros(3)))[-1]
    assert 0.25 < (body.spheres(last.position, 0.0)[:, 1] + body.sphere_radii).max() < 0.3


def test_the_base_helps_only_where_the_arm_runs_out_of_reach(resting_task):
    arm, twists = springs(resting_task), []

    def ahead(state):
        arm.move(np.array([0.3, 0, 0]))
        twists.append((command := arm.update(state)).base_twist[0])
        return command

    follow(resting_task, arm, 200, ahead)
    assert twists[10] == 0 and twists[-1] > 0.1


def test_the_springs_of_a_jammed_arm_are_not_wound_up(resting_task):
    arm, model, state = springs(resting_task), resting_task.model, resting_task.state
    for _ in range(400):
        arm.move(np.array([0, 0.5, 0]))
        command = arm.update(state)
    asked = np.abs(model.stiffness * (command.position - state.position)) / model.max_torque
    assert asked.max() == pytest.approx(1.3, abs=0.05)


def test_distances_that_are_extrapolated_stay_near_fresh_ones(resting_task):
    model, state = resting_task.model, resting_task.state
    wall = Obstacles(np.array([[(-1.0, 0.17), (2.0, 0.17)]]))
    dampers, errors = Dampers(model), []
    for _ in range(30):
        position = state.position + 0.008 * np.array((1, -1, 0, 1, 0, -1, 0))
        base = state.base + np.array((0.002, -0.001, 0.002))
        state = replace(state, position=position, base=base, tool=model.tool_pose(position).in_world(base))
        kept, fresh = (each.links(state, lambda: wall) for each in (dampers, Dampers(model)))
        for is_own in (True, False):
            least = [each.room[each.gradient[:, -3:].any(axis=1) != is_own].min() for each in (kept, fresh)]
            errors.append(abs(least[0] - least[1]))
    assert 0 < max(errors) < 0.002


def test_the_base_stays_off_what_has_come_too_near_to_be_scanned(resting_task):
    dampers, state = Dampers(resting_task.model), resting_task.state
    post = state.base[:2] + np.array([[resting_task.model.description.base.footprint, 0]])
    dampers.base(replace(state, scan=Scan(0.0, post + np.array([0.008, 0]))), Obstacles())

    def room_after(seconds):
        blind = replace(state, time=state.time + seconds, scan=Scan(seconds, np.empty((0, 2))))
        return dampers.base(blind, Obstacles()).room

    assert room_after(0.3).max() < 0
    assert not len(room_after(2.0))


def test_a_link_that_has_crept_into_its_margin_comes_out_again(resting_task):
    task, body, joints = resting_task, resting_task.model.collisions, resting_task.state.position
    while body.room(joints) > -0.005:
        target = task.model.tool_pose(joints).shifted(np.array([-0.001, 0, -0.001]))
        joints = task.model.step_towards(joints, target)[0]
    task.state = replace(task.state, position=joints, tool=task.model.tool_pose(joints))
    task.command = replace(task.command, position=joints)
    arm = springs(task)

    def press_on(state):
        arm.move(np.array([-0.01, 0, -0.01]))
        return arm.update(state)

    assert body.room(follow(task, arm, 60, press_on)[-1].position) > -0.0025
