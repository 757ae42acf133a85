"""What every backend promises through the Robot interface."""

from contextlib import closing, contextmanager
from dataclasses import replace

import numpy as np
import pytest

from executive.backends.interface import Station
from executive.backends.ros2 import Ros2
from executive.backends.simulator import Simulator
from executive.scenario.robot_choice import robot_model
from executive.scenario.spec import load_scenario
from skills.robot.command import Capability, Command
from skills.robot.geometry import Pose, norm
from tests.hw_backend.dds import serving
from tests.hw_backend.lock_step import drive

NEAR = {"robot.start.distance": 0.75}


@pytest.fixture(params=["sim", "adapter_in_lock_step", pytest.param("ros2", marks=pytest.mark.ros)])
def connect(request, rig, tmp_path):
    @contextmanager
    def station():
        if request.param == "adapter_in_lock_step":
            joined = rig("cabinet", NEAR)
            yield Station(joined.connect(), joined.served.handle)
        elif request.param == "sim":
            scenario = load_scenario("cabinet", NEAR)
            yield Simulator().connect(scenario, robot_model(scenario), gui=False)
        else:
            near = (f"--set={key}={NEAR[key]}" for key in NEAR)
            with serving(tmp_path, "cabinet", "--lock-step", *near) as served:
                scenario = load_scenario(served.task)
                yield Ros2().connect(scenario, robot_model(scenario), gui=False)

    @contextmanager
    def connected():
        with station() as ready, closing(ready.robot):
            yield ready.robot, ready.handle

    return connected


def glide(robot, start, end, seconds):
    steps = round(seconds / 0.01)
    velocity = (end.position - start.position) / seconds
    for step in range(steps):
        drive(robot, replace(end, position=start.position + velocity * 0.01 * step, velocity=velocity), 0.01)


def test_it_starts_at_rest_with_a_true_state_and_a_running_clock(connect):
    with connect() as (robot, handle):
        first, model = robot.read(), robot.model
        assert 0 <= robot.now() < 0.1
        for _ in range(50):
            robot.wait(0.01)
        state = robot.read()
        assert state.time - first.time == pytest.approx(0.5, abs=0.05)
        assert 0 <= robot.now() - state.time < 0.03
        assert {Capability.JOINT_SPRINGS, Capability.GRIPPER} <= robot.capabilities
        assert state.position == pytest.approx(model.stowed, abs=0.005)
        assert norm(state.force) < 1 and norm(state.moment) < 0.05
        tool = Pose.planar(state.base) @ model.tool_pose(state.position, state.lift)
        assert state.tool.position == pytest.approx(tool.position)
        assert norm(handle.position[:2] - state.base[:2]) == pytest.approx(0.75, abs=0.01)
        assert 0 <= state.time - state.scan.time < 0.3
        assert np.linalg.norm(state.scan.points - handle.position[:2], axis=1).min() < 0.15


def test_every_drive_follows_and_the_base_keeps_to_its_limits(connect):
    with connect() as (robot, _):
        before, model = robot.read(), robot.model
        rest = Command.resting(model, before)
        target = replace(rest, position=rest.position + 0.1, lift=before.lift + 0.05, gripper=0.04)
        glide(robot, rest, target, 0.5)
        state = drive(robot, target, 1.0)
        assert state.position == pytest.approx(target.position, abs=0.01)
        assert (state.lift, state.gripper) == pytest.approx((target.lift, 0.04), abs=0.002)

        state = drive(robot, replace(target, base_twist=np.array([-5.0, 0, 0])), 0.8)
        assert state.base_velocity == pytest.approx((-model.description.base.max_speed, 0, 0), abs=0.02)
        state = drive(robot, replace(target, base_twist=np.array([0, 0.1, 0.3])), 0.8)
        cos, sin = np.cos(state.base[2]), np.sin(state.base[2])
        assert state.base_velocity == pytest.approx((-0.1 * sin, 0.1 * cos, 0.3), abs=0.01)
        assert norm(drive(robot, target, 0.4).base_velocity) < 0.01


def test_against_a_door_the_force_is_that_of_the_springs(connect):
    with connect() as (robot, _):
        model, state = robot.model, robot.read()
        command = replace(Command.resting(model, state), position=model.stowed)
        aside = replace(command, base_twist=np.array([0, 0.1, 0]))
        state = drive(robot, aside, 1.0)
        while norm(state.force) < 5:
            gap = -state.tool.position[0] - model.tool.tip
            assert gap > -0.05
            twist = np.array([np.clip(2 * (gap - 0.02), 0.02, 0.2), 0, 0])
            state = drive(robot, replace(command, base_twist=twist), 0.01)
        drive(robot, replace(command, base_twist=np.array([0.02, 0, 0])), 0.5)
        state = drive(robot, command, 1.5)
        load = np.concatenate((state.force, state.moment)) @ model.jacobian(state.position)
        assert 10 < state.force[0] < 40
        assert load == pytest.approx(command.stiffness * (command.position - state.position), abs=0.6)
