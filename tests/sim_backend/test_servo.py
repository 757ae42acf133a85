"""The simulated robot alone, far from its mechanism: drives and sensors."""

import numpy as np
import pytest

from sim_backend.engine import TIME_STEP

PERIOD = 0.01


def test_an_unpowered_arm_falls_as_the_model_says(rig):
    arm = rig()
    model, start, none = arm.model, arm.model.stowed, np.zeros(7)
    states = arm.run(0.3, stiffness=none, damping=none, torque=-model.gravity(start))
    falling = np.linalg.solve(model.inertia(start), -model.gravity(start))
    assert states[1].velocity[1] == pytest.approx(falling[1] * 2 * PERIOD, rel=0.1)
    assert states[-1].tool.position[2] < states[0].tool.position[2] - 0.15


@pytest.mark.parametrize("robot", ["omni", "modular", "panda", "iiwa", "stretch", "four_joints"])
def test_a_limp_arm_floats_and_the_model_knows_where_its_tool_is(rig, robot):
    arm = rig(robot)
    none = np.zeros(len(arm.model.ready))
    state = arm.run(0.4, stiffness=none, damping=none)[-1]
    assert state.position == pytest.approx(arm.model.stowed, abs=0.005)
    true_tool = arm.world.robot.link_pose(arm.world.robot.links[arm.model.tool.frame])
    assert state.tool.position == pytest.approx(true_tool.position, abs=0.001)
    assert state.tool.rotation == pytest.approx(true_tool.rotation, abs=0.002)


def test_a_counterbalanced_arm_holds_more_than_its_motors_could(rig, shared, monkeypatch):
    monkeypatch.setenv("ROS_PACKAGE_PATH", str(shared / "robots"))
    arm = rig("pr2")
    level = np.array([0, 0, 0, -0.3, 0, -0.3, arm.model.ready[-1]])
    state = arm.run(3, position=level)[-1]
    assert abs(state.torque[1]) > arm.model.max_torque[1]
    assert state.position == pytest.approx(level, abs=0.01)


def test_torque_speed_and_position_stay_within_their_limits(rig):
    arm = rig()
    states = arm.run(1.5, position=arm.model.stowed + np.array([9, 0, 0, 0, 0, 0, 0]))
    torque, speed, position = np.array([(s.torque[0], s.velocity[0], s.position[0]) for s in states]).T
    assert torque.max() == pytest.approx(80, abs=0.3)
    assert 2.1 < speed.max() < 2.2 * 1.1  # the swinging forearm may carry it on, but its motor does not
    assert position.max() == pytest.approx(2.0, abs=0.02)


@pytest.mark.parametrize(("robot", "moves"), [("omni", (1, 1)), ("modular", (1, 0)), ("iiwa", (0, 0))])
def test_a_base_moves_only_as_its_drive_allows_and_within_its_limits(rig, robot, moves):
    arm = rig(robot)
    limits = arm.model.description.base
    velocities = np.array(
        [state.base_velocity[:2] for state in arm.run(1, base_twist=np.array([9.0, 9.0, 0]))]
    )
    speeds = np.linalg.norm(velocities, axis=1)
    assert tuple(np.abs(velocities[-1]) > 0.01) == moves
    assert speeds.max() == pytest.approx(limits.max_speed * any(moves), abs=0.01)
    assert np.diff(speeds).max() / PERIOD < 1.05 * limits.max_acceleration


def test_the_lift_keeps_to_its_speed_and_stops_at_its_end(rig):
    heights = np.array([state.lift for state in rig().run(2.6, lift=5.0)])
    assert np.diff(heights).max() / PERIOD == pytest.approx(0.3, rel=0.02)
    assert heights.max() == pytest.approx(1.0, abs=0.003)


@pytest.mark.parametrize("robot", ["omni", "panda"])
def test_the_fingers_open_to_a_gap(rig, robot):
    assert rig(robot).run(0.6, gripper=0.05)[-1].gripper == pytest.approx(0.05, abs=0.001)


def test_the_seed_decides_the_joints_friction(rig):
    def coasted(seed):
        none = np.zeros(5)
        pushed = rig("modular", {"seed": seed})
        pushed.run(0.2, stiffness=none, damping=none, torque=np.array([5.0, 0, 0, 0, 0]))
        return pushed.world.servo.joint_states()[0][0]

    assert coasted(1) == coasted(1) != pytest.approx(coasted(2), rel=0.01)


@pytest.mark.parametrize("robot", ["omni", "panda"])
def test_the_force_sensor_is_noisy_and_reads_nothing_however_the_tool_is_turned(rig, robot):
    arm = rig(robot)
    turned = arm.model.stowed + np.array([0, 0, 0, 0, 0.7, 0.6, -0.8])
    forces = np.array([state.force for state in arm.run(2, position=turned)[-50:]])
    assert forces.mean(axis=0) == pytest.approx(0, abs=0.15)
    assert forces.std(axis=0) == pytest.approx(0.1, rel=0.4)


def test_pressing_on_a_door_reads_the_force_that_the_joints_exert(rig):
    arm = rig(overrides={"robot.start.distance": 0.6, "robot.start.offset": 0.15, "robot.tool": "hook"})
    model = arm.model
    pressing = model.solve(
        model.tool_pose(model.stowed).shifted(np.array([0.1, 0, 0])), model.stowed, steps=20
    )
    state = arm.run(1.5, position=pressing)[-1]
    assert state.force[0] > 10
    by_the_joints = np.r_[state.force, state.moment] @ model.jacobian(state.position)
    assert state.torque - model.gravity(state.position) == pytest.approx(by_the_joints, abs=0.5)


def test_odometry_drifts_a_little(rig):
    arm = rig()
    state = arm.run(2, base_twist=np.array([0.4, 0.2, 0.5]))[-1]
    assert 1e-4 < np.abs(state.base - arm.world.sensors.true_base).max() < 0.02


def test_the_scanner_sees_an_obstacle_where_it_is(rig):
    arm = rig(overrides={"obstacles": [{"position": [2.5, 1.0], "size": [0.4, 0.4, 0.5]}]})
    centre = (arm.world.front.position + arm.world.front.rotation @ (2.5, 1.0, 0))[:2]
    offsets = np.abs(arm.run(5 * TIME_STEP)[-1].scan.points - centre).max(axis=1)
    assert (offsets < 0.5).sum() > 10
    assert offsets[offsets < 0.5] == pytest.approx(0.2, abs=0.04)


def test_the_stages_of_a_telescope_move_as_one(rig):
    arm = rig("stretch")
    start, stages = arm.robot.read(), arm.model.coupling.followers
    state = arm.run(2.5, position=arm.rest.position + np.array([0.04, 0, 0, 0]))[-1]
    assert np.linalg.norm(state.tool.position - start.tool.position) == pytest.approx(4 * 0.04, abs=0.01)
    true_tool = arm.world.robot.link_pose(arm.world.robot.links[arm.model.tool.frame])
    assert len(stages) == 3 and state.tool.position == pytest.approx(true_tool.position, abs=0.002)


def test_the_last_joint_of_an_arm_with_its_own_hand_does_not_chatter(rig, shared):
    arm = rig(shared / "robots" / "ridgeback_ur5e" / "robot.yaml")
    states = arm.run(0.5, position=arm.rest.position + 0.02)
    assert max(abs(state.velocity[-1]) for state in states[-10:]) < 0.05
