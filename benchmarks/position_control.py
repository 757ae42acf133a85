"""The default tree through the hardware adapter, in simulated time and without ROS, as a Markdown table."""

import argparse
from copy import deepcopy

from executive.backends.hardware import examined_station
from executive.backends.interface import Backend, Station
from executive.running.run import run_scenario
from executive.scenario.spec import Scenario, load_scenario
from executive.serving.direct_link import DirectLink
from executive.serving.robot import ServedRobot
from skills.robot.model import RobotModel

CASES = {
    "Left door, gripper": ("cabinet", {}),
    "Right door, hook": ("cabinet", {"mechanism.hinge": "right", "robot.tool": "hook"}),
    "Drawer": ("drawer", {}),
    "Latched room door, passed": ("room_door", {}),
    "Door that hits a rigid block": ("cabinet", {"faults": [{"kind": "block", "at_opening": 0.3}]}),
}
COLUMNS = {"Torque control": None, "Position control": 0.0, "With 10 ms of delay": 0.01}


def cell(name: str, overrides: dict[str, object], delay: float | None, seeds: int) -> str:
    class LockStep(Backend):
        NAME = "lock_step"

        def connect(self, scenario: Scenario, model: RobotModel, gui: bool) -> Station:
            served = ServedRobot(scenario, deepcopy(model), delay or 0.0)
            robot = examined_station(model, served.handle, DirectLink(served)).robot
            return Station(robot, served.handle, served.truth)

    backend = "sim" if delay is None else LockStep.NAME
    results = [
        run_scenario(load_scenario(name, overrides | {"seed": seed}), backend=backend, plugins=[LockStep])
        for seed in range(seeds)
    ]
    truths = [result.truth for result in results if result.truth]
    reached = sum(truth.goal_reached for truth in truths)
    force, time = max(truth.peak_force for truth in truths), max(result.sim_time for result in results)
    return f"{reached}/{seeds}, {force:.0f} N, {time:.0f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds = parser.parse_args().seeds
    print(f"| | {' | '.join(COLUMNS)} |\n|{'---|' * (1 + len(COLUMNS))}")
    for title, (name, overrides) in CASES.items():
        cells = [cell(name, overrides, delay, seeds) for delay in COLUMNS.values()]
        print(f"| {title} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
