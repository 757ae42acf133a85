"""Random mechanisms in reach of any robot: `python benchmarks/robots.py ROBOT... [--task cabinets]`.

Only the handle's height, the start's distance and a doorway's width depend on the robot, and they follow
from its geometry. A run counts if it claims success, the referee agrees, and nothing collided.
"""

import argparse
import json
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import unlatch
from skills.robot import abilities
from skills.robot.description import load_description
from skills.robot.geometry import yaw_rotation
from skills.robot.model import RobotModel

TASKS = ("cabinets", "lever_doors", "passing", "passing_closers")
HEIGHT_MARGIN = 0.15  # m from the highest and the lowest that the tool reaches
DOORWAY_MARGIN = 0.15  # m
FORCE_LIMIT = 80.0  # N, the default
CLAIMS = ("opened", "passed_through")


@dataclass(frozen=True)
class Trial:
    seed: int
    scenario: dict[str, Any]
    result: unlatch.Result
    seconds: float

    @property
    def truth(self) -> Any:
        return self.result.truth

    @property
    def succeeded(self) -> bool:
        is_clean = not (self.truth.collisions or self.truth.self_collisions)
        return self.result.outcome in CLAIMS and self.truth.goal_reached and is_clean

    @property
    def is_false_verdict(self) -> bool:
        return self.result.outcome == "locked" or (
            self.result.outcome in CLAIMS and not self.truth.goal_reached
        )

    def __str__(self) -> str:
        result, truth, mechanism = self.result, self.truth, self.scenario["mechanism"]
        opening = f"{truth.opening_m:.2f} m" if truth.opening_deg is None else f"{truth.opening_deg:.0f} deg"
        what = " ".join(mechanism[key] for key in ("kind", "hinge", "opens") if key in mechanism)
        return (
            f"{'ok  ' if self.succeeded else 'FAIL'} {self.seed} {what}, {mechanism['width']:.2f} m wide, "
            f"{mechanism['handle']['height']:.2f} m high: {result.outcome} ({result.reason}), {opening}, "
            f"{truth.peak_force:.0f} N, {truth.collisions}+{truth.self_collisions} collisions, "
            f"{result.sim_time:.0f} s, {self.seconds:.0f} s of CPU"
        )


def draw(model: RobotModel, task: str, seed: int) -> dict[str, Any]:
    """A scenario. The ranges are those of the suites `random_cabinets` and `room_doors`."""
    random = np.random.default_rng([seed, TASKS.index(task)])

    def between(lowest: float, highest: float) -> float:
        return round(float(random.uniform(lowest, highest)), 3)

    def height(lowest: float, highest: float) -> float:
        reach = abilities.handle_heights(model)
        return between(max(lowest, reach[0] + HEIGHT_MARGIN), min(highest, reach[1] - HEIGHT_MARGIN))

    if task == "cabinets":
        kinds = [{"kind": "cabinet_door", "hinge": side} for side in ("left", "right")] + [{"kind": "drawer"}]
        mechanism = kinds[seed % 3] | {
            "width": between(0.3, 0.7),
            "handle": {"height": height(0.5, 1.3)},
            "friction_force": between(1, 10),
            "breakaway_force": between(0, 25),
        }
    else:
        narrowest = (
            0.8 if task == "lever_doors" else max(0.8, abilities.passing_width(model) + DOORWAY_MARGIN)
        )
        mechanism = {
            "kind": "room_door",
            "latch": "latched",
            "opens": ("pull", "push")[seed % 2],
            "hinge": ("left", "right")[seed // 2 % 2],
            "width": between(narrowest, max(narrowest, 1.1)),
            "handle": {"kind": "lever", "height": height(0.85, 1.1)},
            "mass": between(15, 60),
            "friction_force": between(1, 6),
            "closer_force": between(10, 35) if task == "passing_closers" else 0,
        }
    tip = model.tool_pose(model.stowed).position.dot(yaw_rotation(model.facing)[:, 0]) + model.tool.tip
    nearest = max(0.95, float(tip) + 0.25)
    start = {"distance": between(nearest, nearest + 0.3), "offset": between(-0.2, 0.2)}
    return {
        "seed": seed,
        "robot": {"tool": "gripper", "start": start | {"heading_deg": between(-10, 10)}},
        "mechanism": mechanism,
        "task": {
            "goal": "pass_through" if task.startswith("passing") else "open",
            "handle_error": [between(-0.015, 0.015) for _ in range(3)],
        },
    }


def trials(robot: str, task: str, seeds: list[int], overrides: dict[str, Any]) -> Iterator[Trial]:
    model = RobotModel(load_description(robot), "gripper")
    for seed in seeds:
        scenario, started = draw(model, task, seed), time.process_time()
        scenario["robot"]["model"] = robot
        result = unlatch.run(scenario, overrides=overrides)
        yield Trial(seed, scenario, result, time.process_time() - started)


def row(robot: str, done: list[Trial]) -> str:
    cells = [
        f"{sum(trial.succeeded for trial in done)} of {len(done)}",
        sum(trial.is_false_verdict for trial in done),
        sum(trial.truth.self_collisions > 0 for trial in done),
        sum(trial.truth.peak_force > 1.1 * FORCE_LIMIT for trial in done),
        f"{max(trial.truth.peak_force for trial in done):.0f}",
        f"{np.median([trial.result.sim_time for trial in done]):.0f}",
    ]
    return f"| {Path(robot).stem} | {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("robots", nargs="+", help="shipped robots and robot files")
    parser.add_argument("--task", choices=TASKS, default=TASKS[0])
    parser.add_argument("--runs", type=int, default=40)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=JSON", help="in every scenario")
    parser.add_argument("--save", type=Path, help="a folder for the scenarios of the runs that fail")
    arguments = parser.parse_args()
    overrides = {key: json.loads(value) for key, value in (each.split("=", 1) for each in arguments.set)}
    seeds = list(range(arguments.first_seed, arguments.first_seed + arguments.runs))
    table = [
        "| Robot | Succeeded | False verdicts | Runs with a self-collision | Runs over 88 N "
        "| Peak force (N) | Median time (s) |",
        "|---|---|---|---|---|---|---|",
    ]
    for robot in arguments.robots:
        source, done = str(Path(robot).resolve()) if Path(robot).suffix else robot, []
        for trial in trials(source, arguments.task, seeds, overrides):
            done.append(trial)
            print(Path(robot).stem, trial, flush=True)
            if arguments.save and not trial.succeeded:
                arguments.save.mkdir(parents=True, exist_ok=True)
                name = f"{Path(robot).stem}_{arguments.task}_{trial.seed}.yaml"
                (arguments.save / name).write_text(json.dumps(trial.scenario, indent=1))
        table.append(row(robot, done))
    print("", *table, sep="\n")


if __name__ == "__main__":
    main()
