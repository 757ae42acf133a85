"""Measures the detectors and the click on labelled frames: `python benchmarks/perception.py INDEX.json`.

The index has a list `frames`; docs/perception.md names the keys that are read. With no index, it only
times `geometric` on simulated images.
"""

import argparse
import json
import statistics
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from executive.backends.simulator import Simulator
from executive.running.plugins import choose_detector
from executive.scenario.robot_choice import robot_model
from executive.scenario.spec import load_scenario
from skills.perception.detector import Detector
from skills.perception.image_files import read_image
from skills.perception.sighting import sight_all, sight_at
from skills.robot.camera import RgbdImage

NEAR = 2.5  # m of depth, within which a handle counts
ON_THE_HANDLE, ON_WHAT_IS_IGNORED = 12, 25  # pixels


@dataclass
class Tally:
    handles: int = 0
    found: int = 0
    false_alarms: int = 0
    seconds: list[float] = field(default_factory=list)
    """Of CPU time, for each frame."""


def labelled_frames(index: Path, frames: slice = slice(None)) -> Iterator[tuple[RgbdImage, dict[str, Any]]]:
    for entry in json.loads(index.read_text())["frames"][frames]:
        yield read_image(*(index.parent / entry[key] for key in ("color", "depth", "intrinsics"))), entry


def is_on(pixel: tuple[float, float], handle: dict[str, Any]) -> bool:
    first, last = np.array(handle["ends"], float)
    along = np.clip((pixel - first).dot(last - first) / max((last - first).dot(last - first), 1), 0, 1)
    return bool(np.linalg.norm(pixel - first - along * (last - first)) <= ON_THE_HANDLE)


def measure_detector(detector: Detector, index: Path, frames: slice = slice(None)) -> Tally:
    """A handle's depth is that of a click on it. One that has none counts as near."""
    tally = Tally()
    for image, entry in labelled_frames(index, frames):
        began = time.process_time()
        pixels = [sighting.pixel for sighting in sight_all(image, detector)]
        tally.seconds.append(time.process_time() - began)
        for handle in entry["handles"]:
            clicked = sight_at(image, *handle["pixel"])
            if clicked is None or clicked.position[2] <= NEAR:
                tally.handles += 1
                tally.found += any(is_on(pixel, handle) for pixel in pixels)
        for pixel in pixels:
            distances = np.linalg.norm(np.reshape(entry["ignore_pixels"], (-1, 2)) - pixel, axis=1)
            is_known = any(is_on(pixel, handle) for handle in entry["handles"])
            tally.false_alarms += not (is_known or (distances <= ON_WHAT_IS_IGNORED).any())
    return tally


def measure_clicks(index: Path, frames: slice = slice(None)) -> Tally:
    """At any range. A click succeeds if it gives a pose that lies on the handle."""
    tally = Tally()
    for image, entry in labelled_frames(index, frames):
        for handle in entry["handles"]:
            began = time.process_time()
            sighting = sight_at(image, *handle["pixel"])
            tally.seconds.append(time.process_time() - began)
            tally.handles += 1
            tally.found += sighting is not None and is_on(sighting.pixel, handle)
    return tally


def time_on_simulated_images(repeats: int = 5) -> list[float]:
    detector, seconds = choose_detector("geometric"), []
    for name in ("cabinet", "room_door"):
        scenario = load_scenario(name, {"robot.start.distance": 1.5})
        with closing(Simulator().connect(scenario, robot_model(scenario), gui=False).robot) as robot:
            for camera in list(robot.model.description.cameras) * repeats:
                image, began = robot.image(camera), time.process_time()
                assert image is not None
                sight_all(image, detector)
                seconds.append(time.process_time() - began)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("index", type=Path, nargs="?")
    parser.add_argument("--detectors", nargs="*", default=["geometric"])
    parser.add_argument("--held-out", action="store_true", help="only every third frame, from the third on")
    arguments = parser.parse_args()
    seconds = time_on_simulated_images()
    median, slowest = statistics.median(seconds), max(seconds)
    print(f"geometric on simulated images of 640 by 480: median {median:.2f} s, slowest {slowest:.2f} s")
    if arguments.index is None:
        return
    frames = slice(2, None, 3) if arguments.held_out else slice(None)
    tallies = {
        name: measure_detector(choose_detector(name), arguments.index, frames) for name in arguments.detectors
    }
    print(
        "\n| Method | Handles | Found | False alarms | Median CPU time (s) | Slowest (s) |\n"
        + "|---" * 6
        + "|"
    )
    for name, tally in (tallies | {"click": measure_clicks(arguments.index, frames)}).items():
        times = f"{statistics.median(tally.seconds):.2f} | {max(tally.seconds):.2f}"
        print(f"| {name} | {tally.handles} | {tally.found} | {tally.false_alarms} | {times} |")


if __name__ == "__main__":
    main()
