import pytest
from transitions import MachineError

from skills.controllers.joint_modes import JointModes, Mode


def test_a_module_starts_braked_and_can_take_each_mode_from_each():
    modes = JointModes(is_guided=lambda: True)
    assert modes.state is Mode.BRAKED
    for mode in (Mode.ACTIVE, Mode.PASSIVE, Mode.BRAKED, Mode.PASSIVE, Mode.ACTIVE, Mode.ACTIVE, Mode.BRAKED):
        modes.switch(mode)
        assert modes.state is mode


def test_a_joint_is_not_freed_while_nothing_guides_it():
    modes = JointModes(is_guided=lambda: False)
    modes.activate()
    assert not modes.free()
    assert modes.state is Mode.ACTIVE


def test_a_trigger_that_does_not_apply_is_an_error():
    with pytest.raises(MachineError):
        JointModes(is_guided=lambda: True).brake()
