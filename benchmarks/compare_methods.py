"""Runs every method, as shipped, on the same mechanisms: `python benchmarks/compare_methods.py`.

Prints the two tables of docs/methods.md. Times are simulated, so the machine does not change them.
"""

import argparse
from statistics import median
from typing import Any

from executive.results.result import Result
from executive.running.run import run_scenario
from executive.scenario.spec import Scenario

TREES = ("equilibrium_point", "impedance", "admittance", "working_modes", "adaptive", "open")
MECHANISMS: dict[str, dict[str, Any]] = {
    "Left cabinet": {"kind": "cabinet_door", "hinge": "left", "width": 0.45, "breakaway_force": 8},
    "Right cabinet": {"kind": "cabinet_door", "hinge": "right", "width": 0.55, "mass": 8},
    "Fridge": {"kind": "cabinet_door", "hinge": "left", "width": 0.6, "mass": 12, "breakaway_force": 25},
    "Drawer": {"kind": "drawer", "travel": 0.4, "friction_force": 5},
    "Room door": {"kind": "room_door", "hinge": "right", "width": 0.8, "handle": {"kind": "bar"}},
}


def is_opened(result: Result) -> bool:
    return result.outcome == "opened" and result.truth is not None and result.truth.goal_reached


def summary(results: list[Result]) -> list[str]:
    """How many opened, and the medians of those that did."""
    opened = [(result.truth, result.sim_time) for result in results if result.truth and is_opened(result)]
    figures = [(truth.peak_force, truth.side_force_rms, time) for truth, time in opened]
    medians = [f"{median(column):.1f}" for column in zip(*figures, strict=True)]
    return [f"{len(opened)} of {len(results)}", *(medians or ["-"] * 3)]


def cell(results: list[Result]) -> str:
    """For one method on one mechanism: the first failure, or else the first run."""
    result = min(results, key=is_opened)
    truth = result.truth
    assert truth is not None
    opening = f"{truth.opening_m:.2f} m" if truth.opening_deg is None else f"{truth.opening_deg:z.0f}°"
    if not is_opened(result):
        return f"**{result.outcome}** at {opening}"
    return f"{opening}, {truth.peak_force:.0f} N, {result.sim_time:.0f} s"


def print_table(header: list[str], rows: dict[str, list[str]]) -> None:
    print("| Tree | " + " | ".join(header) + " |\n" + "|---" * (len(header) + 1) + "|")
    for tree, row in rows.items():
        print(f"| `{tree}` | " + " | ".join(row) + " |")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trees", nargs="*", default=TREES, help="shipped names or files (default: all)")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each tree on each mechanism")
    arguments = parser.parse_args()
    if arguments.seeds < 1:
        parser.error("--seeds must be at least 1")
    summaries, details = {}, {}
    for tree in arguments.trees:
        runs = [
            [
                run_scenario(Scenario.model_validate({"tree": tree, "mechanism": mechanism, "seed": seed}))
                for seed in range(arguments.seeds)
            ]
            for mechanism in MECHANISMS.values()
        ]
        summaries[tree] = summary([result for results in runs for result in results])
        details[tree] = [cell(results) for results in runs]
    print_table(["Opened", "Peak force (N)", "Side force (N)", "Time (s)"], summaries)
    print_table(list(MECHANISMS), details)


if __name__ == "__main__":
    main()
