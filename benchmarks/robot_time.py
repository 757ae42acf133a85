"""How long the simulated robot takes, and in which skills, on a sample of the suites."""

import argparse
from collections import Counter
from collections.abc import Iterator
from statistics import median

from figures import Row, print_rows

from executive.regression.cases import Series
from executive.running.loop import Run
from executive.running.observer import Observer
from executive.running.run import run_scenario
from executive.scenario.spec import SUITES_FOLDER, Scenario

SUITES = {
    "random_cabinets, by gripper": (("random_cabinets/gripper",), 10),
    "room_doors": (("room_doors/free", "room_doors/closer"), 18),
}
LOOKING = 4  # s that it may add
BAR = 4  # characters a second


class TimeSheet(Observer):
    """The simulated seconds for which each skill had the robot."""

    def __init__(self) -> None:
        self.seconds: Counter[str] = Counter()

    def sampled(self, run: Run) -> None:
        owner = run.driver.owner
        self.seconds[type(owner.source).__name__ if owner else "(none)"] += run.driver.period


def sample(files: tuple[str, ...], runs: int, seed: int, find: str = "told") -> Iterator[Scenario]:
    for file in files:
        series = Series.load(SUITES_FOLDER / f"{file}.yaml", {"seed": seed, "task.find": find})
        yield from (case.scenario for case in series.sample(runs // len(files)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=20, help="of each suite")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    rows = []
    for name, (files, longest) in SUITES.items():
        sheet = TimeSheet()
        told = [
            run_scenario(each, observers=[sheet]) for each in sample(files, arguments.runs, arguments.seed)
        ]
        seconds = median(result.sim_time for result in told)
        done = f"{sum(result.outcome.is_success for result in told)} of {len(told)} succeeded"
        rows.append(
            Row(f"Median time of {name}", f"{seconds:.1f} s ({done})", f"{longest} s", seconds <= longest)
        )

        unaided = map(run_scenario, sample(files, arguments.runs, arguments.seed, "unaided"))
        added = [
            looked.sim_time - result.sim_time
            for result, looked in zip(told, unaided, strict=True)
            if result.outcome.is_success and looked.outcome.is_success
        ]
        measured = f"{median(added):.1f} s ({len(added)} pairs succeeded)"
        rows.append(
            Row("Median that looking unaided adds", measured, f"{LOOKING} s", median(added) <= LOOKING)
        )

        print(f"Mean seconds a run in {name}, told the handle")
        for skill, total in sheet.seconds.most_common():
            print(f"  {skill:18}{total / len(told):5.1f} {'#' * round(BAR * total / len(told))}")
        print(flush=True)
    print_rows(rows)


if __name__ == "__main__":
    main()
