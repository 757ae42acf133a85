import pytest


def box(out, left, depth, width, height=1.6):
    return {"position": (out, left), "size": (depth, width, height)}


@pytest.fixture
def approach(run_nodes):
    def approach(start, *obstacles, height=0.9, model="omni", hand_over=0.2):
        return run_nodes(
            f'<Approach hand_over="{hand_over}"/><Reach/>',
            robot={"model": model, "tool": "gripper", "start": start},
            mechanism={"kind": "drawer", "handle": {"height": height}},
            obstacles=obstacles,
        )

    return approach


ROOMS = {
    "a pillar in the way": ({"distance": 2.3}, box(1.5, 0, 0.3, 0.4), 0.9),
    "a galley": ({"distance": 0.58, "offset": 1.0, "heading_deg": -90}, box(1.25, 0, 0.8, 5), 0.9),
    "an island behind, and a low drawer": (
        {"distance": 0.62, "offset": 0.5},
        box(1.35, 0, 0.8, 3, 0.9),
        0.45,
    ),
    "a wall beside the handle": ({"distance": 1.3, "offset": 0.5}, box(1, -0.22, 2, 0.1), 0.9),
    "a wall on the short way round": ({"distance": 1.2, "heading_deg": 170}, box(1.2, -0.45, 1, 0.1), 0.9),
    "a counter under a wall cupboard": ({"distance": 1.2}, box(0.15, 0, 0.4, 2, 0.95), 1.45),
}


@pytest.mark.parametrize("room", ROOMS)
def test_the_tool_gets_to_the_handle_and_nothing_is_touched(approach, room):
    start, obstacle, height = ROOMS[room]
    result = approach(start, obstacle, height=height)
    assert (result.outcome, result.truth.collisions, result.truth.peak_force) == ("done", 0, 0)


def test_reaching_while_the_base_parks_saves_time(approach):
    in_turn, at_once = (approach({"distance": 1.2}, hand_over=length) for length in (0, 0.2))
    assert (at_once.outcome, at_once.truth.collisions, at_once.truth.peak_force) == ("done", 0, 0)
    assert at_once.sim_time < in_turn.sim_time - 0.25


def test_a_handle_behind_a_wall_is_unreachable(approach):
    result = approach({"distance": 2.2}, box(1.4, 0, 0.2, 12))
    assert (result.outcome, result.reason, result.truth.collisions) == ("unreachable", "no_route", 0)


def test_the_base_soon_stops_pushing_on_something_below_the_scan(approach):
    result = approach({"distance": 1.8}, box(1.2, 0, 0.1, 1, 0.15))
    assert (result.outcome, result.reason) == ("unreachable", "approach_stalled")
    assert result.sim_time < 4


def test_a_handle_above_the_arm_is_unreachable(approach):
    assert approach({}, height=2.3).reason == "out_of_reach"
