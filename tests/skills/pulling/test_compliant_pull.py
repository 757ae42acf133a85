import unlatch


def open_drawer(breakaway_force):
    mechanism = {"kind": "drawer", "friction_force": 3, "breakaway_force": breakaway_force}
    return unlatch.run({"robot": {"tool": "gripper"}, "mechanism": mechanism})


def test_a_drawer_that_was_hard_to_start_goes_to_its_end_stop_sooner():
    light, sticky = open_drawer(0), open_drawer(25)
    assert (light.reason, sticky.reason) == ("stall", "stall")
    assert sticky.sim_time < light.sim_time - 1
    assert max(light.truth.excess_force, sticky.truth.excess_force) < 20
