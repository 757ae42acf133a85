"""What is refused, or worked out, before a robot is spoken to."""

import shutil
import sys
from contextlib import closing

import pytest

from executive.backends.hardware import told_handle, told_handles, with_ros_settings
from executive.backends.simulator import Simulator
from executive.running.run import run_scenario
from executive.scenario.check import check_robot
from executive.scenario.robot_choice import robot_model
from executive.scenario.spec import Scenario, load_scenario
from executive.serving.robot import ServedRobot
from executive.serving.task_file import hardware_task, write_task
from skills.errors import InputError
from skills.robot.description import SHIPPED_FOLDER

BAR = {"position": [1, 0, 0.9], "normal": [-2, 0, 0], "direction": [0, 0, 3]}


def on_hardware(handle=BAR, robot=None, **task):
    return Scenario.model_validate(
        {"robot": {"tool": "gripper"} if robot is None else robot, "task": {"handle": handle, **task}}
    )


def test_the_handle_is_told_with_unit_vectors_and_the_wanted_error():
    scenario = on_hardware(handle_error=[0.01, 0.02, 0.03])
    handle = told_handle(scenario, robot_model(scenario))
    assert (handle.normal.tolist(), handle.direction.tolist()) == ([-1, 0, 0], [0, 0, 1])
    assert handle.position == pytest.approx((0.99, 0.02, 0.93))


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (load_scenario("cabinet"), "has no mechanism"),
        (on_hardware(robot={}), "which tool is fitted"),
        (on_hardware(BAR | {"normal": [0, 0, 1]}), "must point sideways"),
        (on_hardware(BAR | {"direction": [1, 0, 0.1]}), "must lie along the surface"),
        (on_hardware(BAR | {"direction": None}), "A bar needs task.handle.direction"),
        (on_hardware(), "ROS 2 cannot be imported"),
    ],
)
def test_what_cannot_run_on_hardware_is_explained(scenario, words, monkeypatch):
    monkeypatch.setitem(sys.modules, "rclpy", None)  # so that no robot is ever reached from here
    with pytest.raises(InputError, match=words):
        run_scenario(scenario, backend="ros2")


@pytest.mark.parametrize(
    ("section", "words"),
    [
        ("{arm: {mode: effort}}", "needs a watchdog"),
        ("{arm: {joints: [elbow]}}", "not the arm's joints"),
        ("{lift: {topic: /arm_controller/commands}}", "2 times"),
        ("{wrench: {frame: plam}}", "Did you mean 'palm'?"),
        ("{gripper: {joints: [thumb]}}", "not one of the tool's fingers"),
        ("{scan: {topic: 'my scan'}}", "such as /arm/commands"),
    ],
)
def test_check_finds_mistakes_in_the_ros_section(section, words, tmp_path):
    shutil.copy(SHIPPED_FOLDER / "omni.urdf", tmp_path)
    robot = tmp_path / "robot.yaml"
    robot.write_text(f"{(SHIPPED_FOLDER / 'omni.yaml').read_text()}\nros: {section}\n")
    assert words in str(check_robot(robot, "gripper")[0])


def test_the_served_task_holds_what_the_robot_is_told_and_nothing_of_the_mechanism(tmp_path):
    scenario = load_scenario("room_door", {"task.handle_error": [0, 0.02, 0], "limits.force": 70})
    model = robot_model(scenario)
    station = Simulator().connect(scenario, model, gui=False)
    with closing(station.robot), (tmp_path / "task.yaml").open("w") as file:
        write_task(hardware_task(scenario, model, station.handle), file)
    task = load_scenario(tmp_path / "task.yaml")
    assert (task.mechanism, task.task.goal, task.limits.force) == (None, "pass_through", 70)
    handle = told_handle(task, robot_model(task))
    assert handle.kind == "lever" and handle.position == pytest.approx(station.handle.position, abs=1e-4)


def test_a_scenarios_settings_replace_single_keys_of_the_ros_section():
    model = with_ros_settings(robot_model(on_hardware()), {"limits": {"force": 60}, "speed": 0.5})
    ros = with_ros_settings(model, {"limits": {"moment": 5}}).description.ros
    assert (ros.limits.force, ros.limits.moment, ros.speed) == (60, 5, 0.5)
    with pytest.raises(InputError, match=r"backends\.ros2\.limits\.froce"):
        with_ros_settings(model, {"limits": {"froce": 5}})


def test_a_served_errand_names_each_handle_and_keeps_its_steps_and_priors(tmp_path):
    scenario = load_scenario("kitchen", {"priors.door.max_travel": 0.6})
    model = robot_model(scenario)
    with closing(ServedRobot(scenario, model)) as served, (tmp_path / "task.yaml").open("w") as file:
        write_task(hardware_task(scenario, model, served.handle, served.handles), file)
    task = load_scenario(tmp_path / "task.yaml")
    assert (task.plan, task.priors) == (scenario.plan, scenario.priors) and not task.simulated
    for name, handle in told_handles(task, model).items():
        assert handle.position == pytest.approx(served.handles[name].position, abs=1e-4)


def test_a_served_errand_counts_only_if_each_step_was_done_in_turn():
    steps = [{"goal": "open"}, {"goal": "close"}]
    scenario = load_scenario("drawer", {"steps": steps})
    with closing(ServedRobot(scenario, robot_model(scenario))) as served:
        drawer, reached = served.world.mechanism, []
        for opening in (0.0, 0.35, 0.0):
            served.world.engine.resetJointState(drawer.body.id, drawer.joint, opening)
            for step in range(30):
                served.step([], step, is_published=False)
            reached.append(served.truth().goal_reached)
    assert reached == [False, False, True]
