"""`modular` cannot roll its tool."""

import pytest

UNLATCH = '<Approach/><SubTree ID="GetHold"/><SubTree ID="Unlatch"/>'


@pytest.fixture
def unlatch(run_nodes):
    def unlatch(latch="latched", turns="down", **door):
        handle = {"kind": "lever", "turns": turns, "height": 1.05}
        mechanism = {"kind": "room_door", "latch": latch, "handle": handle, **door}
        return run_nodes(UNLATCH, mechanism=mechanism, robot={"model": "modular", "tool": "gripper"})

    return unlatch


@pytest.mark.parametrize(
    "door",
    [
        {"opens": "pull", "hinge": "left"},
        pytest.param({"opens": "push", "hinge": "right", "turns": "up"}, marks=pytest.mark.slow),
    ],
)
def test_one_finger_frees_the_latch(unlatch, door):
    truth = unlatch(**door).truth
    assert truth.opening_deg > 4 and truth.peak_force < 80 and truth.collisions == 0


@pytest.mark.slow
def test_a_door_that_does_not_give_is_left_gently_and_not_called_locked(unlatch):
    result = unlatch(latch="locked")
    assert (result.outcome, result.reason) == ("blocked", "unsure")
    assert result.truth.peak_force < 80
