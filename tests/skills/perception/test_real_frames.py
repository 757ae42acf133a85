import pytest

from benchmarks.perception import measure_clicks, measure_detector
from executive.running.plugins import choose_detector


@pytest.fixture
def index(shared):
    return shared / "frames" / "index.json"


@pytest.mark.slow
def test_a_click_gives_a_pose(index):
    tally = measure_clicks(index)
    assert tally.found >= 0.95 * tally.handles > 0


@pytest.mark.parametrize(
    ("name", "false_alarms_a_frame"),
    [
        pytest.param("geometric", 2, marks=pytest.mark.slow),
        pytest.param("learned", 1, marks=pytest.mark.vision),
    ],
)
def test_a_detector_finds_most_handles(index, name, false_alarms_a_frame):
    tally = measure_detector(choose_detector(name), index)
    assert tally.found >= 0.85 * tally.handles > 0
    assert tally.false_alarms <= false_alarms_a_frame * len(tally.seconds)
