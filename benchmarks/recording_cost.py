"""What recording costs, and how large and how quick the page of a long run is.

python benchmarks/recording_cost.py [--repeats N] [--minutes N] [--keep FOLDER]

Opening the page needs Chromium, which `make test-browser` installs.
"""

import argparse
import os
import shutil
import statistics
import tempfile
import time
from pathlib import Path
from xml.sax.saxutils import quoteattr

from playwright.sync_api import sync_playwright

import trees
import unlatch
from executive.recording.reader import read_recording
from executive.viewer.page import replay_page

GROUPS, CHECKS, STEPS = 20, 3, 20  # 500 nodes
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
STEP_AND_PAINT = """async () => {
  const began = performance.now();
  for (let step = 0; step < 30; step++) {
    document.getElementById("previous").click();
    await new Promise(requestAnimationFrame);
  }
  return (performance.now() - began) / 30;
}"""


def timed(scenario: str, record: Path | None) -> tuple[float, float]:
    """On the wall clock, and on the processor with the writer's thread included."""
    wall, processor = time.perf_counter(), time.process_time()
    unlatch.run(scenario, record=record)
    return time.perf_counter() - wall, time.process_time() - processor


def report_cost(scenario: str, repeats: int, folder: Path) -> None:
    """Runs with and without a recording take turns, and the median of their ratios counts."""
    path = folder / f"{scenario}.mcap"
    seconds, ratios = unlatch.run(scenario).sim_time, []
    for _ in range(repeats):
        path.unlink(missing_ok=True)
        plain, recorded = timed(scenario, None), timed(scenario, path)
        ratios.append([with_it / without for with_it, without in zip(recorded, plain, strict=True)])
    wall, processor = (statistics.median(column) - 1 for column in zip(*ratios, strict=True))
    in_file, in_page = path.stat().st_size / seconds, len(replay_page(read_recording(path))) / seconds
    print(
        f"{scenario}: recording adds {wall:.1%} of wall time, {processor:.1%} of processor time; a second "
        f"takes {in_file / 1e3:.0f} kB in the file, {in_page / 1e3:.1f} kB in the page"
    )


def record_long_run(minutes: float, folder: Path) -> Path:
    """The default tree opens a cabinet; 500 more nodes then poll and sleep until the time is up."""
    step = f'<Sleep msec="{round(60_000 * minutes / (GROUPS * STEPS))}"/>'
    checks = "<AlwaysSuccess/>" * CHECKS
    group = f"<ReactiveSequence>{checks}<Sequence>{step * STEPS}</Sequence></ReactiveSequence>"
    default = quoteattr(str(Path(trees.__file__).with_name("open.xml")))
    tree, path = folder / "long.xml", folder / "long.mcap"
    tree.write_text(
        f'<root BTCPP_format="4" main_tree_to_execute="Long"><include path={default}/>'
        f'<BehaviorTree ID="Long"><Sequence><SubTree ID="Open"/>{group * GROUPS}</Sequence>'
        "</BehaviorTree></root>"
    )
    path.unlink(missing_ok=True)
    unlatch.run("cabinet", tree=tree, overrides={"limits.time": 60 * minutes}, record=path)
    return path


def report_page(path: Path) -> None:
    began, recording, file = time.perf_counter(), read_recording(path), path.with_suffix(".html")
    file.write_text(replay_page(recording), encoding="utf-8")
    print(
        f"{len(recording.header['nodes'])} nodes: the recording has {path.stat().st_size / 1e6:.1f} MB, "
        f"the page {file.stat().st_size / 1e6:.1f} MB, written in {time.perf_counter() - began:.1f} s"
    )
    if (chromium := shutil.which(os.environ.get("CHROMIUM", "chromium"))) is None:
        raise SystemExit("To time the page, install Chromium, or name a Chrome with CHROMIUM=PATH.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=[*QUIET, "--disable-gpu"])
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(file.as_uri())
        page.wait_for_selector("body.ready")
        opened = page.evaluate("performance.getEntriesByName('ready')[0].startTime") / 1000
        page.click("#unfold")
        print(f"it opens in {opened:.2f} s; unfolded, a step takes {page.evaluate(STEP_AND_PAINT):.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=7, help="0 leaves the cost out")
    parser.add_argument("--minutes", type=float, default=10, help="0 leaves the page out")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="write the files here")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        for scenario in ("cabinet", "room_door") if options.repeats else ():
            report_cost(scenario, options.repeats, folder)
        if options.minutes:
            report_page(record_long_run(options.minutes, folder))


if __name__ == "__main__":
    main()
