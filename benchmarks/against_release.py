"""Whole processes, timed in turn with those of an earlier commit. Use a quiet machine, or --cpu."""

import argparse
import compileall
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from figures import Row, print_rows

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("executive", "trees", "behaviours", "skills", "sim_backend", "hw_backend", "unlatch")
CABINETS = "executive/suites/random_cabinets/gripper.yaml"


Clock = Callable[[], float]


def children_cpu_time() -> float:
    times = os.times()
    return times.children_user + times.children_system


def seconds(code: Path, folder: Path, arguments: list[str], clock: Clock = time.perf_counter) -> float:
    """Of one `unlatch` command, which must succeed."""
    began = clock()
    subprocess.run(
        [sys.executable, "-m", "executive.cli", *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(code)},
        check=True,
        capture_output=True,
    )
    return clock() - began


def compare(figure: str, release: Path, arguments: list[str], repeats: int, most: float, clock: Clock) -> Row:
    pairs = [
        [seconds(code, release.parent, arguments, clock) for code in (ROOT, release)] for _ in range(repeats)
    ]
    now, before = map(statistics.median, zip(*pairs, strict=True))
    measured = f"{now / before:.2f} ({now:.2f} s against {before:.2f} s)"
    return Row(
        f"{figure}, as a fraction of {release.name}'s", measured, f"at most {most:g}", now <= most * before
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default="e81b87f")
    parser.add_argument("--cabinets", type=int, default=40, help="in the sweep; 0 leaves it out")
    parser.add_argument("--cpu", action="store_true", help="count CPU time, for a machine that is not quiet")
    arguments = parser.parse_args()
    clock = children_cpu_time if arguments.cpu else time.perf_counter
    archive = subprocess.run(["git", "archive", arguments.commit], cwd=ROOT, check=True, capture_output=True)
    with TemporaryDirectory() as folder:
        (release := Path(folder, arguments.commit)).mkdir()
        subprocess.run(["tar", "-x"], cwd=release, input=archive.stdout, check=True)
        for code in (ROOT, release):  # Both are compiled, as pip leaves them, and their caches are warm.
            for package in PACKAGES:
                compileall.compile_dir(code / package, quiet=1)
            seconds(code, release.parent, ["run", "cabinet"])
        rows = [compare("Time of `unlatch run cabinet`", release, ["run", "cabinet"], 9, 0.7, clock)]
        if count := arguments.cabinets:
            sweep = ["test", str(release / CABINETS), "--set", f"sweep.seeds={count}"]
            rows.append(compare(f"Time of a sweep of {count} cabinets", release, sweep, 1, 1, clock))
    print_rows(rows)


if __name__ == "__main__":
    main()
