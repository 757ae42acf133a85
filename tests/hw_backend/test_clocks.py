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
