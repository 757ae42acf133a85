import json
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from rosbags.highlevel import AnyReader

import unlatch
from executive.running.observer import Observer
from executive.running.run import run_scenario
from executive.scenario.spec import load_scenario
from skills.errors import InputError
from skills.robot.geometry import norm

AFAR = {"task.find": "unaided", "robot.start": {"distance": 2.0, "offset": 0.2, "heading_deg": 15}}
DRAWER_UNDER_A_COUNTER = """
<robot name="kitchen">
  <link name="carcass">
    <collision><origin xyz="-0.3 0 0.45"/><geometry><box size="0.58 1.2 0.9"/></geometry></collision>
    <collision><origin xyz="0 0 1.13"/><geometry><box size="1.1 1.2 0.04"/></geometry></collision>
  </link>
  <link name="drawer">
    <collision><geometry><box size="0.018 0.5 0.2"/></geometry></collision>
  </link>
  <link name="handle">
    <collision><geometry><box size="0.012 0.25 0.014"/></geometry></collision>
  </link>
  <joint name="slide" type="prismatic">
    <parent link="carcass"/><child link="drawer"/><origin xyz="0 0 0.8"/><axis xyz="1 0 0"/>
    <limit lower="0" upper="0.4" effort="10" velocity="1"/><dynamics friction="3"/>
  </joint>
  <joint name="screws" type="fixed">
    <parent link="drawer"/><child link="handle"/><origin xyz="0.048 0 0"/>
  </joint>
</robot>
"""


class Witness(Observer):
    def started(self, run):
        self.before = run.task.handle

    def finished(self, run, result):
        self.result, self.views, self.obstacles = result, run.task.vision.views, run.task.vision.obstacles
        self.handle, self.truth = run.task.handle, run.station.world.mechanism.handle_now()
        self.error, self.world = norm(self.handle.position - self.truth.position), run.station.world


@pytest.fixture
def find(tmp_path):
    def run(overrides, body="<FindHandle/>", scenario="cabinet", observer=None):
        tree, witness = tmp_path / "find.xml", observer or Witness()
        tree.write_text(f'<root BTCPP_format="4"><BehaviorTree ID="Find">{body}</BehaviorTree></root>')
        run_scenario(load_scenario(scenario, {"tree": str(tree), **overrides}), observers=[witness])
        return witness

    return run


def test_it_is_told_nothing_and_finds_the_handle_to_within_its_uncertainty(find):
    seen = find(AFAR)
    assert not seen.before.is_located
    assert seen.error < 3 * seen.handle.position_sd < 0.06
    assert seen.handle.normal @ seen.truth.normal > 0.998 and abs(seen.handle.direction[2]) > 0.99
    assert [view.image.camera for view in seen.views] == ["head", "head", "wrist"]
    for view in seen.views:
        is_arm = view.image.colour.min(axis=2) < view.image.colour.max(axis=2) / 4  # its blue and orange
        is_arm &= view.image.colour.max(axis=2) > 60
        assert is_arm.any() and view.image.hidden[is_arm].all() and view.image.hidden.mean() < 0.2


def test_with_the_lens_covered_nothing_moves(find):
    result = find({**AFAR, "faults": [{"kind": "covered_lens"}]}).result
    assert (result.outcome, result.reason, result.truth.peak_force) == ("no_handle", "no_depth", 0)


def test_the_simulated_user_does_not_click_on_a_handle_behind_a_panel(find):
    panel = {"position": [0.15, 0], "size": [0.02, 1.0, 1.6]}
    seen = find({**AFAR, "task.find": "click", "obstacles": [panel]}, '<FindHandle look_round="false"/>')
    assert (seen.result.outcome, seen.result.reason) == ("no_handle", "not_seen")


def test_a_skill_does_not_grope_for_a_handle_that_has_not_been_found(find):
    assert find(AFAR, "<Approach/>").result.reason == "handle_unknown"


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ({"task.click": [640, 10]}, "outside the image of 640 by 480"),
        ({"task.find": "unaided", "robot.model": "modular"}, "has no camera"),
        ({"task.find": "unaided", "task.click": [1, 1]}, "cannot stand beside"),
    ],
)
def test_what_cannot_work_is_refused_before_any_motion(overrides, cause):
    with pytest.raises(InputError, match=cause):
        unlatch.run("cabinet", overrides=overrides)


@pytest.mark.slow
def test_it_looks_round_for_a_handle_behind_it_and_repeats(find):
    first, second = (find({**AFAR, "robot.start.heading_deg": 70}) for _ in range(2))
    assert first.error < 0.04
    assert (first.handle.position == second.handle.position).all()


@pytest.mark.slow
def test_among_boxes_with_no_handle_it_says_so_and_touches_nothing(find):
    wall = {"position": [0.6, 0], "size": [0.3, 1.5, 1.6]}
    counter = {"position": [0.85, 0.3], "size": [0.25, 0.7, 0.9]}
    behind = {"position": [2.7, 0], "size": [0.4, 2.0, 1.8]}  # within the arm's reach, were it to turn
    result = find({**AFAR, "obstacles": [wall, counter, behind]}).result
    assert (result.outcome, result.reason) == ("no_handle", "not_seen")
    assert (result.truth.collisions, result.truth.peak_force) == (0, 0)


@pytest.mark.slow
def test_a_click_chooses_between_two_handles_and_unaided_takes_the_one_ahead(find):
    two = {
        "mechanism": None,
        "mechanisms": {"ahead": {"kind": "drawer"}, "aside": {"kind": "drawer", "place": {"left": 0.6}}},
        "robot.start.distance": 1.8,
    }
    unaided = find({**two, "task.find": "unaided"})
    first = unaided.views[0]
    assert unaided.error < 0.04
    pixel = min(sighting.pixel for sighting in first.sightings)
    clicked = find({**two, "task.click": list(pixel)})
    assert clicked.handle.position - clicked.truth.position == pytest.approx([0, 0.6, 0], abs=0.04)


@pytest.mark.slow
def test_it_finds_the_handle_again_on_a_leaf_that_has_swung(find):
    class Draught(Witness):
        """Swings the door while the tree sleeps."""

        def sampled(self, run):
            if run.started_nodes == ["FindHandle", "Sleep"]:
                mechanism = run.station.world.mechanism
                run.station.world.engine.resetJointState(mechanism.body.id, mechanism.joint, 0.7)

    body = '<Sequence><FindHandle/><Sleep msec="100"/><FindHandle/></Sequence>'
    seen = find(AFAR, body, observer=Draught())
    assert seen.result.truth.opening_deg > 35
    assert seen.error < 0.04 and seen.handle.normal @ seen.truth.normal > 0.99


@pytest.mark.slow
def test_the_depth_gives_what_stands_beside_the_front_and_not_the_front(find):
    seen = find({**AFAR, "obstacles": [{"position": [0.2, -0.4], "size": [0.4, 0.1, 1.4]}]})
    offsets = (seen.obstacles - seen.world.front.position) @ seen.world.front.rotation
    assert len(offsets) > 30 and offsets[:, 2].max() > 1.1
    assert (np.abs(offsets[:, :2] - (0.2, -0.4)) < (0.28, 0.12)).all()


@pytest.mark.slow
def test_the_arm_keeps_off_a_counter_that_only_the_cameras_show(tmp_path):
    (urdf := tmp_path / "kitchen.urdf").write_text(DRAWER_UNDER_A_COUNTER)
    scene = {**AFAR, "mechanism": {"urdf": str(urdf), "joint": "slide"}}
    told, seen = (unlatch.run("drawer", overrides={**scene, "task.find": way}) for way in ("told", "unaided"))
    assert told.truth.collisions > 0
    assert seen.truth.collisions == 0 and "Approach" in seen.nodes
    assert seen.outcome == ("opened" if seen.truth.goal_reached else "unreachable")


@pytest.mark.slow
def test_after_a_slip_it_looks_again_and_opens():
    result = unlatch.run("cabinet", overrides={**AFAR, "faults": [{"kind": "slip", "at_opening": 0.3}]})
    assert result.nodes.count("FindHandle") == 2
    assert (result.outcome, result.truth.goal_reached, result.truth.collisions) == ("opened", True, 0)


@pytest.mark.slow
def test_a_clicked_door_is_opened_and_the_recording_has_what_was_seen(tmp_path):
    result = unlatch.run("cabinet", overrides={**AFAR, "task.find": "click"}, record=tmp_path / "run.mcap")
    assert (result.outcome, result.truth.goal_reached, result.truth.collisions) == ("opened", True, 0)
    with AnyReader([Path(result.recording)]) as bag:
        last = {
            connection.topic: bag.deserialize(data, connection.msgtype)
            for connection, _, data in bag.messages([c for c in bag.connections if "camera" in c.topic])
        }
    view = json.loads(last["/camera/view"].data)
    handle = view["handles"][view["chosen"]]
    colour, depth = (
        np.array(Image.open(BytesIO(last[f"/camera/{name}/compressed"].data.tobytes())))
        for name in ("colour", "depth")
    )
    u, v = np.round(handle["pixel"]).astype(int)
    assert colour[v, u].max() < 100 < colour[v, u - 15].max()
    assert depth[v, u - 15] / 1000 == pytest.approx(
        norm(np.subtract(handle["position"], view["position"])), abs=0.08
    )
