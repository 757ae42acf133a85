import numpy as np
import pytest

import unlatch
from executive.running.observer import Observer
from executive.running.run import run_scenario
from executive.scenario.spec import load_scenario
from sim_backend.parts import WorldParts
from sim_backend.props import Prop, worktop


class Posts(Observer):
    def finished(self, run, result):
        self.posts, self.mechanism = WorldParts(run.station.world).blocks(), run.station.world.mechanism


@pytest.mark.parametrize("name", ["cabinet", "drawer"])
def test_a_block_is_drawn_where_the_leaf_will_meet_it(name):
    scenario = load_scenario(name, {"faults": [{"kind": "block", "at_opening": 0.5}]})
    run_scenario(scenario, observers=[seen := Posts()], root=unlatch.node("Sleep", msec=20))
    (post,), mechanism = seen.posts, seen.mechanism
    mechanism.opening = mechanism.full_travel / 2
    handle = mechanism.handle_now()
    assert (post.centre - handle.position) @ handle.normal == pytest.approx(0, abs=0.05)
    assert np.linalg.norm((post.centre - handle.position)[:2]) < 0.25


def test_a_table_stands_only_under_a_raised_box():
    low, high = (Prop((0, 0, z), (0.1, 0.1, 0.1)).hull for z in (0.1, 0.8))
    assert worktop([low]) == []
    table = np.concatenate([prop.hull for prop in worktop([high, high + np.array([1, 0, 0])])])
    assert (table[:, 2].min(), table[:, 2].max()) == pytest.approx((0, 0.7)) and table[:, 0].max() >= 1.1
