"""The adapter and a served robot in one process and in simulated time, with every message on record."""

from collections import defaultdict
from copy import deepcopy

from executive.backends.interface import Backend, Station
from executive.running.run import run_scenario
from executive.scenario.robot_choice import robot_model
from executive.scenario.spec import load_scenario
from executive.serving.direct_link import DirectLink
from executive.serving.robot import ServedRobot
from hw_backend.doctor import Examination
from hw_backend.robot import HardwareRobot
from skills.robot.command import Command
from skills.robot.ros_description import RosDescription

ARM, BASE = "/arm_controller/commands", "/base_controller/cmd_vel"
FORCE, JOINTS = "/force_torque_sensor_broadcaster/wrench", "/joint_states"


class TappedLink(DirectLink):
    def __init__(self, served):
        super().__init__(served)
        self.sent = defaultdict(list)
        self.tamper = lambda topic, message: [message]
        self.clock_error = 0.0

    def stamp(self):
        return super().stamp() + self.clock_error

    def receive(self):
        return [(topic, out) for topic, message in super().receive() for out in self.tamper(topic, message)]

    def send(self, topic, message):
        self.sent[topic].append((self.steady(), message))
        super().send(topic, message)

    def close(self):
        """The world stays, to be looked at."""


def with_ros(model, section):
    model = deepcopy(model)
    model.description = model.description.model_copy(update={"ros": RosDescription.model_validate(section)})
    return model


class Rig:
    """`ros` is the robot file's section; `served_ros` is how the robot really is, if that differs."""

    def __init__(self, name="cabinet", overrides=None, *, ros=None, served_ros=None, delay=0.0, mishap=None):
        self.scenario = load_scenario(name, overrides)
        self.model = robot_model(self.scenario) if ros is None else with_ros(robot_model(self.scenario), ros)
        served_model = deepcopy(self.model) if served_ros is None else with_ros(self.model, served_ros)
        self.served = ServedRobot(self.scenario, served_model, delay, mishap)
        self.link = TappedLink(self.served)
        self.forces = []
        """The stamp and the true force of every step."""
        step = self.served.step

        def noted_step(received, stamp):
            messages = step(received, stamp)
            self.forces.append((stamp, self.served.force))
            return messages

        self.served.step = noted_step

    def examine(self):
        return Examination(self.model, self.link)

    def connect(self):
        examination = self.examine()
        examination.require_fit()
        self.robot = HardwareRobot(self.model, self.link, examination)
        self.rest = Command.resting(self.model, self.robot.read())
        return self.robot

    def run(self, **options):
        station = Station(self.connect(), self.served.handle, self.served.truth, handles=self.served.handles)

        class LockStep(Backend):
            NAME = "lock_step"

            def connect(self, scenario, model, gui):
                return station

        return run_scenario(self.scenario, backend=LockStep.NAME, plugins=[LockStep], **options)

    def close(self):
        self.served.close()


def on(wanted, change):
    """A tamper for one topic."""
    return lambda topic, message: change(message) if topic == wanted else [message]


def drive(robot, command, seconds):
    for _ in range(round(seconds / 0.01)):
        robot.write(command)
        robot.wait(0.01)
    return robot.read()


def base_stopped_at(timed_twists):
    """From when every twist is zero."""
    last_moving = max(index for index, (_, twist) in enumerate(timed_twists) if twist.any())
    return timed_twists[last_moving + 1][0]
