"""Two jobs against one, and memory at 1,000 runs against 100: `make bench-sweeps`. Use a quiet machine."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

# The world is built, stepped and torn down as in any run; only the task is short.
BRIEF_TREE = '<root BTCPP_format="4"><BehaviorTree ID="Brief"><Approach/></BehaviorTree></root>'
BRIEF = "tree: brief.xml\nmechanism: {kind: cabinet_door}\nexpect: {outcome: done}\n"
SAMPLING_PERIOD = 0.25  # s


@dataclass(frozen=True)
class Sweep:
    seconds: float
    megabytes: float
    """The most that the runner and its workers held together."""
    results: list[dict[str, Any]]


def sweep(folder: Path, scenario: str, runs: int, jobs: int) -> Sweep:
    command = [sys.executable, "-m", "executive.cli", "test", scenario, "--json"]
    command += ["--jobs", str(jobs), "--set", f"sweep.seeds={runs}"]
    report, began, most = folder / "report.json", time.perf_counter(), 0
    with report.open("w") as output, psutil.Popen(command, cwd=folder, stdout=output) as runner:
        while runner.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [runner, *runner.children(recursive=True)]
                most = max(most, sum(process.memory_info().rss for process in family))
            time.sleep(SAMPLING_PERIOD)
    seconds = time.perf_counter() - began
    if runner.returncode not in (0, 1):
        raise subprocess.CalledProcessError(runner.returncode, command)
    finished = json.loads(report.read_text())["runs"]
    return Sweep(
        seconds, most / 1e6, [run["result"] | {"wall_time": 0, "recording": None} for run in finished]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--timed", type=int, default=60, help="cabinet runs for the speed-up; 0 for none")
    parser.add_argument("--long", type=int, default=1000, help="short runs for the memory; 0 for none")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if runs := options.timed:
            one, two = (sweep(folder, "cabinet", runs, jobs) for jobs in (1, 2))
            print(
                f"{runs} cabinet runs: one job {one.seconds:.1f} s, two {two.seconds:.1f} s, "
                f"{one.seconds / two.seconds:.2f} times as fast (target 1.7); "
                f"results {'identical' if one.results == two.results else 'DIFFERENT'}"
            )
        if runs := options.long:
            (folder / "brief.xml").write_text(BRIEF_TREE)
            (folder / "brief.yaml").write_text(BRIEF)
            few, many = (sweep(folder, "brief.yaml", count, jobs=1) for count in (runs // 10, runs))
            print(
                f"Peak memory of runner and worker: {few.megabytes:.0f} MB at {len(few.results)} short runs, "
                f"{many.megabytes:.0f} MB at {len(many.results)} (target: the same)"
            )


if __name__ == "__main__":
    main()
