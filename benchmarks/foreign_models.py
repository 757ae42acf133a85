"""Opens every joint of an index of other people's models: `python benchmarks/foreign_models.py INDEX.json`.

The index has a list `joints`; docs/models.md names the keys that are read.
"""

import argparse
import json
import math
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from executive.results.result import Result
from executive.running.run import run_scenario
from executive.scenario.spec import Scenario
from sim_backend.models.loading import load_assembly
from sim_backend.models.operation import operate, select_joint
from sim_backend.models.placement import guess_scale, guess_up_axis, place
from sim_backend.models.survey import Survey, survey_joints
from sim_backend.spec import ModelHandle, Start
from skills.errors import InputError

NARROWEST_GAP_FOR_A_HOOK = 0.02  # m
USABLE_RANGE = 0.8


@dataclass(frozen=True)
class Trial:
    file: str
    joint: str
    tool: str
    result: Result

    @property
    def opened(self) -> bool:
        truth = self.result.truth
        return self.result.outcome == "opened" and truth is not None and truth.goal_reached

    def __str__(self) -> str:
        result, truth = self.result, self.result.truth
        assert truth is not None
        opening = f"{truth.opening_m:.2f} m" if truth.opening_deg is None else f"{truth.opening_deg:.0f} deg"
        return (
            f"{'ok  ' if self.opened else 'FAIL'} {Path(self.file).name} {self.joint} {self.tool}: "
            f"{result.outcome} ({result.reason}), {opening}, {truth.peak_force:.0f} N, "
            f"{truth.collisions} collisions, {result.sim_time:.1f} s"
        )


@cache
def surveyed(urdf: Path) -> tuple[Survey, float]:
    """The model at the scale that `unlatch inspect` takes it to have."""
    survey = survey_joints(load_assembly(urdf))
    scale = guess_scale(survey)
    return (survey if scale == 1 else survey_joints(load_assembly(urdf, scale))), scale


def scenario_for(folder: Path, entry: dict[str, Any], tool: str, told: bool = True) -> Scenario:
    """With the index's handle if it is `told`, and the placement that `unlatch inspect` chooses."""
    urdf = folder / entry["file"]
    survey, scale = surveyed(urdf)
    handle = ModelHandle(
        kind=entry["handle_kind"],
        position=entry["handle_centre"],
        normal=entry["outward_normal"],
        direction=entry["bar_direction"],
    )
    scaled = handle.model_copy(update={"position": tuple(scale * each for each in handle.position)})
    operation = operate(*select_joint(survey.assembly, entry["joint"]), scaled)
    placement = place(survey.assembly, operation, guess_up_axis(survey))
    usable = USABLE_RANGE * abs(operation.open)
    return Scenario.model_validate(
        {
            "name": entry["joint"],
            "robot": {
                "tool": tool,
                "start": {"distance": placement.start_distance, "offset": placement.start_offset},
            },
            "mechanism": {
                "urdf": urdf,
                "joint": entry["joint"],
                "position": placement.position,
                "rpy_deg": placement.rpy_deg,
                "scale": scale,
                "handle": handle if told else None,
            },
            "task": {"min_angle_deg": min(60, math.degrees(usable)), "min_travel": min(0.3, usable)},
        }
    )


def run_by_a_click(scenario: Scenario, seed: int) -> tuple[Result, float]:
    """From 1.5 to 2.5 m away and askew, or from nearer where the model leaves no room. With that distance."""
    draw, usual = random.Random(seed), scenario.robot.start
    task = scenario.task.model_copy(update={"find": "click"})
    offset, heading = draw.uniform(-0.2, 0.2), draw.uniform(-20, 20)

    def run_from(start: Start) -> tuple[Result, float]:
        robot = scenario.robot.model_copy(update={"start": start})
        return run_scenario(
            scenario.model_copy(update={"seed": seed, "task": task, "robot": robot})
        ), start.distance

    if usual.distance >= Start().distance:  # Otherwise something stands in front of it.
        for distance in (draw.uniform(1.5, 2.5), 1.5, 1.2):
            with suppress(InputError):
                return run_from(Start(distance=distance, offset=offset, heading_deg=heading))
    return run_from(usual)


def tools_for(folder: Path, entry: dict[str, Any]) -> Iterator[str]:
    yield "gripper"
    if (entry["gap_as_drawn"] or 0) * surveyed(folder / entry["file"])[1] >= NARROWEST_GAP_FOR_A_HOOK:
        yield "hook"


def table(trials: list[Trial]) -> Iterator[str]:
    counts: dict[str, Counter[tuple[str, bool]]] = defaultdict(Counter)
    for trial in sorted(trials, key=lambda trial: trial.file):
        counts[f"`{trial.file}`"][trial.tool, trial.opened] += 1
    counts["All"] = sum(counts.values(), Counter())
    yield "| Model | Gripper | Hook |\n|---|---|---|"
    for name, count in counts.items():
        cells = [(count[tool, True], count[tool, True] + count[tool, False]) for tool in ("gripper", "hook")]
        yield f"| {name} | {' | '.join(f'{good} of {tried}' if tried else '-' for good, tried in cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("index", type=Path)
    parser.add_argument("--only", default="", help="a regular expression, searched in 'FILE JOINT TOOL'")
    parser.add_argument("--uncounted", nargs="*", default=[], help="joints to run, but keep out of the table")
    parser.add_argument("--find-handles", action="store_true", help="leave `handle` out of the scenarios")
    parser.add_argument("--click", type=int, metavar="SEED", help="the robot is given a click, and no pose")
    arguments = parser.parse_args()
    folder, trials = arguments.index.resolve().parent, []
    for index, entry in enumerate(json.loads(arguments.index.read_text())["joints"]):
        file, joint = entry["file"], entry["joint"]
        for tool in tools_for(folder, entry):
            if not re.search(arguments.only, f"{file} {joint} {tool}"):
                continue
            try:
                scenario = scenario_for(folder, entry, tool, told=not arguments.find_handles)
                if arguments.click is None:
                    result, distance = run_scenario(scenario), scenario.robot.start.distance
                else:
                    result, distance = run_by_a_click(scenario, arguments.click + index)
                trials.append(Trial(file, joint, tool, result))
                print(f"{trials[-1]}, from {distance:.1f} m", flush=True)
            except InputError as error:
                print(f"left out {Path(file).name} {joint} {tool}: {error.problems[0].cause}", flush=True)
    print("", *table([trial for trial in trials if trial.joint not in arguments.uncounted]), sep="\n")


if __name__ == "__main__":
    main()
