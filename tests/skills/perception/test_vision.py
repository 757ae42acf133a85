import itertools
import threading
from types import SimpleNamespace

import pytest

from skills.perception.vision import Vision


def test_on_a_real_clock_the_robot_gets_its_commands_for_as_long_as_the_work_lasts():
    may_end = threading.Event()
    steps = Vision(SimpleNamespace(is_lockstep=False)).compute(may_end.wait, itertools.count())
    assert list(itertools.islice(steps, 500)) == list(range(500))
    may_end.set()
    with pytest.raises(StopIteration) as end:
        while True:
            next(steps)
    assert end.value.value is True


def test_in_a_simulator_slow_work_takes_as_many_cycles_as_quick_work():
    vision = Vision(SimpleNamespace(is_lockstep=True))
    quick, slow = (
        len(list(vision.compute(lambda wait=wait: threading.Event().wait(wait), itertools.count())))
        for wait in (0, 0.1)
    )
    assert quick == slow > 0


def test_a_detectors_error_reaches_the_skill():
    with pytest.raises(ZeroDivisionError):
        list(Vision().compute(lambda: 1 / 0, itertools.count()))
