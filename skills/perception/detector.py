"""What a detector is: something that says where in an image a handle may be."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from skills.robot.camera import RgbdImage


@dataclass(frozen=True)
class Detection:
    """A box round something that looks like a handle, in pixels."""

    left: float
    top: float
    right: float
    bottom: float
    score: float = 1.0
    """From 0 to 1. Scores of different detectors cannot be compared."""

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    @property
    def size(self) -> tuple[float, float]:
        return self.right - self.left, self.bottom - self.top

    def overlap(self, other: "Detection") -> float:
        """The fraction of the smaller box that lies in the other."""
        width = min(self.right, other.right) - max(self.left, other.left)
        height = min(self.bottom, other.bottom) - max(self.top, other.top)
        smaller = min(box.size[0] * box.size[1] for box in (self, other))
        return max(width, 0) * max(height, 0) / max(smaller, 1e-9)


class Detector(ABC):
    """A plugin adds one by subclassing this. Depth then gives each detection its pose, or rules it out."""

    NAME: ClassVar[str]
    """What `--detector` and `task.detector` call it."""
    RECOGNISES: ClassVar[bool] = False
    """It tells a handle from a spoon on a worktop, so it needs no guess of which way is up."""

    def __init__(self, model: str | None = None) -> None:
        """Load all that is slow to load. `model` is what the user gave as `--model`, if anything."""
        self.model = model

    @abstractmethod
    def detect(self, image: RgbdImage) -> list[Detection]:
        """The same image must give the same answer. During a run this is called on a thread of its own."""


def strongest(detections: list[Detection], overlap: float = 0.5) -> list[Detection]:
    """Non-maximum suppression: of boxes that overlap by more than a fraction, the best one stays."""
    kept: list[Detection] = []
    for detection in sorted(detections, key=lambda detection: -detection.score):
        if all(detection.overlap(other) <= overlap for other in kept):
            kept.append(detection)
    return kept
