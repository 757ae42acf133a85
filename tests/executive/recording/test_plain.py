from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from executive.recording.plain import plain_value
from executive.recording.reader import read_recording
from executive.recording.topics import Topic
from unlatch import Handle


@dataclass
class Sighting:
    place: np.ndarray
    score: float


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (
            Handle("push_bar", np.array([1, -1e-9, 0.9]), np.array([-1, 0, 0]), None),
            "push bar at (1.00, 0.00, 0.90) m, facing (-1.00, 0.00, 0.00)",
        ),
        (Sighting(np.ones(2), 1 / 3), "Sighting: place (1.00, 1.00), score 0.3333"),
        (np.zeros((480, 640)), "array of 480 by 640"),
        (np.int32(3), 3),
    ],
)
def test_a_typed_value_reads_plainly(value, text):
    assert plain_value(value) == text


def test_a_belief_on_the_blackboard_is_recorded_as_it_changes(blocked):
    changes = list(read_recording(Path(blocked.recording)).documents(Topic.BLACKBOARD))
    beliefs = {text for change in changes for key, text in change.items() if key.endswith("mechanism")}
    assert len(beliefs) > 5 and any(f"hinge at {blocked.estimate.radius:.2f} m" in text for text in beliefs)
