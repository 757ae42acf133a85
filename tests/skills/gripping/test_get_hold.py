import numpy as np
import pytest

from executive.running.observer import Observer

GET_HOLD = '<Approach/><SubTree ID="GetHold"/>'
NEAR = {"distance": 0.8}


class Grip(Observer):
    """Where the handle truly is at the end, in the tool's frame (m)."""

    def finished(self, run, result):
        tool = run.task.state.tool
        self.offset = (run.station.world.mechanism.handle_now().position - tool.position) @ tool.rotation


@pytest.fixture
def get_hold(run_nodes):
    def get_hold(tool, mechanism, error=(0, 0, 0), start=NEAR, **keys):
        grip, robot = Grip(), {"tool": tool, "start": start}
        result = run_nodes(
            GET_HOLD, [grip], robot=robot, mechanism=mechanism, task={"handle_error": error}, **keys
        )
        return result, grip.offset

    return get_hold


@pytest.fixture
def cupboard(tmp_path):
    """A model with no friction: a leaf with an upright bar, and perhaps a second bar that is fixed."""

    def cupboard(joint="revolute", gap=0.03, neighbour=None, mass=3.0, width=0.012):
        def box(size, at):
            return f'<collision><origin xyz="{at}"/><geometry><box size="{size}"/></geometry></collision>'

        bar, out = f"0.012 {width} 0.16", gap + 0.006
        beside = box(bar, f"{out} {0.4 + neighbour} 0.9") if neighbour else ""
        axis = "0 0 -1" if joint == "revolute" else "0 -1 0"
        path = tmp_path / "cupboard.urdf"
        path.write_text(
            f'<robot name="cupboard"><link name="frame">{box("0.3 0.5 0.5", "-0.2 0.25 0.25")}{beside}</link>'
            f'<link name="leaf"><inertial><origin xyz="0 0.25 0.9"/><mass value="{mass}"/>'
            f'<inertia ixx="{mass / 20}" iyy="{mass / 30}" izz="{mass / 50}" '
            'ixy="0" ixz="0" iyz="0"/></inertial>'
            f"{box('0.02 0.5 0.6', '-0.01 0.25 0.9')}{box(bar, f'{out} 0.4 0.9')}</link>"
            f'<joint name="leaf" type="{joint}"><parent link="frame"/><child link="leaf"/>'
            f'<axis xyz="{axis}"/><limit lower="0" upper="1.5"/></joint></robot>'
        )
        handle = {"position": (out, 0.4, 0.9), "normal": (1, 0, 0), "direction": (0, 0, 1)}
        return {"urdf": path, "joint": "leaf", "handle": handle}

    return cupboard


@pytest.mark.parametrize(
    ("tool", "kind", "handle", "error"),
    [
        ("gripper", "cabinet_door", "bar", (-0.02, 0.02, -0.02)),
        ("gripper", "room_door", "lever", (0.02, -0.02, 0.02)),
        ("hook", "cabinet_door", "bar", (0.02, -0.02, 0.02)),
        ("hook", "drawer", "recessed", (-0.02, 0.02, -0.02)),
    ],
)
def test_a_handle_is_caught_gently_at_the_first_try_despite_errors(get_hold, tool, kind, handle, error):
    mechanism = {"kind": kind, "friction_force": 1, "handle": {"kind": handle}}
    result, offset = get_hold(tool, mechanism, error, {"distance": 0.9, "heading_deg": 10})
    assert (result.outcome, result.nodes.count("Reach")) == ("done", 1)
    assert abs(offset[2]) < 0.01
    assert result.truth.peak_force < 20
    assert result.sim_time < 7


def test_a_knob_ends_up_in_the_middle_of_the_pads(get_hold):
    result, offset = get_hold("gripper", {"kind": "drawer", "handle": {"kind": "knob"}}, (0, 0.02, 0.02))
    assert result.outcome == "done"
    assert np.abs(offset[1:]).max() < 0.006


def test_the_search_finds_a_bar_that_the_fingers_missed(get_hold):
    result, offset = get_hold("gripper", {"kind": "drawer"}, (0, 0, -0.06))
    assert result.outcome == "done" and result.nodes.count("Reach") > 1
    assert abs(offset[2]) < 0.005
    assert result.truth.peak_force < 20


@pytest.mark.parametrize(("neighbour", "error"), [(0.04, 0), (0.04, 0.012)], ids=["landed on", "enclosed"])
def test_the_fingers_narrow_rather_than_take_the_next_handle(get_hold, cupboard, neighbour, error):
    result, offset = get_hold("gripper", cupboard(neighbour=neighbour), (0, -error, 0))
    assert (result.outcome, result.nodes.count("Reach")) == ("done", 2)
    assert abs(offset[2]) < 0.005


@pytest.mark.parametrize(
    "model", [{}, {"gap": 0.1}, {"joint": "prismatic"}], ids=["free door", "deep gap", "free slide"]
)
def test_the_hook_catches_the_bar_and_leaves_the_mechanism_nearly_shut(get_hold, cupboard, model):
    result, offset = get_hold("hook", cupboard(**model))
    assert (result.outcome, result.nodes.count("Reach")) == ("done", 1)
    assert -0.02 < offset[0] < 0.005 and abs(offset[2]) < 0.016  # in front of the prong
    assert (result.truth.opening_m or 0) < 0.03 and (result.truth.opening_deg or 0) < 4


def test_the_hook_knows_that_it_holds_a_door_too_light_to_feel(get_hold, cupboard):
    result, offset = get_hold("hook", cupboard(mass=0.1))
    assert (result.outcome, result.nodes.count("Reach")) == ("done", 1)
    assert result.truth.opening_deg > 4
    assert offset[0] < 0.005 and abs(offset[2]) < 0.016


def test_the_fingers_open_wide_for_a_broad_handle(get_hold, cupboard):
    result, offset = get_hold("gripper", cupboard(width=0.05), (0, 0.015, 0))
    assert (result.outcome, result.nodes.count("Reach")) == ("done", 3)
    assert abs(offset[2]) < 0.005


def test_the_hook_starts_farther_aside_for_a_broad_handle(get_hold, cupboard):
    result, _ = get_hold("hook", cupboard(width=0.065))
    assert (result.outcome, result.nodes.count("Reach")) == ("done", 3)


def test_a_low_force_limit_slows_the_touch(get_hold):
    result, _ = get_hold("gripper", {"kind": "drawer"}, limits={"force": 12})
    assert result.outcome == "done"
    assert result.truth.peak_force < 12


def test_a_door_in_front_of_the_handle_is_met_slowly(run_nodes):
    cover = {"position": (0.15, 0), "size": (0.02, 1, 1.6)}
    result = run_nodes('<Approach hand_over="0.2"/><Reach/>', mechanism={"kind": "drawer"}, obstacles=[cover])
    assert (result.outcome, result.reason) == ("no_handle", "obstructed")
    assert result.truth.peak_force < 35
