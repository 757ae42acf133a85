import json
from dataclasses import replace
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from executive.backends.simulator import Simulator
from executive.scenario.robot_choice import robot_model
from executive.scenario.spec import load_scenario

ROBOTS = Path(__file__).parents[2] / "examples" / "robots"
PERIOD = 0.01


class Rig:
    """The simulated robot alone, far from its mechanism."""

    def __init__(self, robot, overrides):
        example = ROBOTS / f"{robot}.yaml"
        chosen = {
            "robot.model": str(example) if example.exists() else str(robot),
            "robot.start.distance": 2.5,
        }
        scenario = load_scenario("cabinet", chosen | overrides)
        self.model = robot_model(scenario)
        station = Simulator().connect(scenario, self.model, gui=False)
        self.robot, self.world = station.robot, station.world
        self.rest = self.world.servo.command

    def run(self, seconds, **command):
        self.robot.write(replace(self.rest, **command))
        return [self.robot.wait(PERIOD) or self.robot.read() for _ in range(round(seconds / PERIOD))]

    def pushed(self, seconds, force):
        """The last state, with a force on the tool point from outside."""
        link, step = self.world.robot.links[self.model.tool.frame], self.robot._step

        def step_with_push():
            self.world.contacts.push_tool(link, tuple(self.world.robot.link_pose(link).position), force)
            step()

        self.robot._step = step_with_push
        states = self.run(seconds)
        self.robot._step = step
        return states[-1]


@pytest.fixture
def rig():
    rigs = []
    yield lambda robot="omni", overrides=None: rigs.append(Rig(robot, overrides or {})) or rigs[-1]
    for each in rigs:
        each.robot.close()


@pytest.fixture
def variant(tmp_path):
    """An example robot's file, with some keys added or replaced."""

    def write(name, **keys):
        values = YAML(typ="safe").load(ROBOTS / f"{name}.yaml")
        if "://" not in values["urdf"]:
            values["urdf"] = str(ROBOTS / values["urdf"])
        (tmp_path / "robot.yaml").write_text(json.dumps(values | keys))
        return tmp_path / "robot.yaml"

    return write
