import pytest

from hw_backend import clocks


def test_a_simulators_clock_never_runs_backwards_nor_holds_a_run_for_ever(monkeypatch):
    monkeypatch.setattr(clocks, "_LONGEST_PAUSE", 1e3)
    ticks = [100.0, 100.5, 3.0, 3.25]
    clock = clocks.SimulatedClock(lambda: ticks.pop(0) if ticks else None)
    clock.sleep_until(0.75)
    assert (clock.steady(), clock.stamp()) == pytest.approx((0.75, 3.25))
    monkeypatch.setattr(clocks, "_LONGEST_PAUSE", 0.01)
    clock.sleep_until(0.76)
    assert clock.stamp() >= 3.26 - 1e-6


def test_a_simulator_in_lock_step_is_asked_again_until_it_has_heard():
    ticks, asked = [7.0], []

    def deaf_at_first(stamp):
        asked.append(stamp)
        ticks.extend(asked[2:3])

    clock = clocks.SimulatedClock(lambda: ticks.pop() if ticks else None, deaf_at_first)
    clock.sleep_until(0.25)
    assert (asked, clock.steady()) == ([7.25] * 3, 0.25)
