import subprocess
import sys

import numpy as np
import pytest

from sim_backend.models.prepare import prepare_models
from sim_backend.spec import ModelHandle, UrdfMechanism
from skills.errors import InputError

BAR = ModelHandle(position=(0.036, 0.44, 0.8), normal=(1, 0, 0), direction=(0, 0, 1))
KITCHEN = "mechanisms/iai_apartment/urdf/apartment.urdf"


def hinge(extra="", limits='lower="0" upper="1.6"', axis="0 0 -1"):
    return f'<axis xyz="{axis}"/><limit {limits}/>{extra}'


def test_door_stays_shut_then_opens_to_its_limit(workshop, prepare, load):
    urdf = workshop.door(joint=hinge('<dynamics friction="0.5"/>'))
    before = urdf.read_bytes()
    world = load(prepare(urdf))
    assert (world.model.revolute, world.model.closed, world.model.open) == (True, 0, 1.6)
    assert world.run(0.5, effort=0.4)["door"] == pytest.approx(0, abs=1e-4)
    assert world.run(2, effort=2)["door"] == pytest.approx(1.6, abs=0.01)
    assert urdf.read_bytes() == before
    assert list(urdf.parent.iterdir()) == [urdf]


@pytest.mark.parametrize(
    ("kind", "joint", "opened"),
    [
        ("revolute", hinge(limits='lower="-1.6" upper="0"', axis="0 0 1"), -1.6),
        ("revolute", hinge(limits='lower="0" upper="-1.6"', axis="0 0 1"), -1.6),
        ("revolute", hinge(limits='lower="-1.6" upper="0.05"'), -1.6),
        ("revolute", hinge(limits='lower="-2" upper="2"', axis="0 0 1"), -2),
        ("revolute", hinge(limits='lower="-1e16" upper="1e16"'), np.pi / 2),
        ("continuous", '<axis xyz="0 0 3"/>', -np.pi / 2),
        ("prismatic", hinge(limits='lower="-0.4" upper="0"', axis="-1 0 0"), -0.4),
    ],
)
def test_direction_and_range(workshop, prepare, load, kind, joint, opened):
    world = load(prepare(workshop.door(kind=kind, joint=joint), handle=BAR))
    assert world.model.open == pytest.approx(opened)
    assert world.run(2, effort=3 * np.sign(opened))["door"] == pytest.approx(opened, abs=0.01)


def test_range_that_excludes_zero_is_shut_at_its_nearer_end(workshop, prepare):
    model = prepare(
        workshop.door(kind="prismatic", joint=hinge(limits='lower="0.1" upper="0.5"', axis="1 0 0"))
    )
    assert model.open == pytest.approx(0.4)
    assert model.handle.position[0] == pytest.approx(0.136)


def test_scale_and_pose(workshop, prepare, load):
    urdf = workshop.door(kind="prismatic", joint=hinge(limits='lower="0" upper="0.4"', axis="1 0 0"))
    world = load(prepare(urdf, scale=0.5, handle=BAR, position=(1, 2, 3), rpy_deg=(0, 0, 90)))
    pose = world.model.pose
    assert pose.position + pose.rotation @ world.model.handle.position == pytest.approx([0.78, 2.018, 3.4])
    assert world.model.open == pytest.approx(0.2)
    assert world.gap() == pytest.approx(0.015, abs=0.0005)


def test_huge_damping_is_capped_and_modest_damping_kept(workshop, prepare, load):
    speeds = {}
    for damping in (5, 1e5):
        world = load(prepare(workshop.door(joint=hinge(f'<dynamics damping="{damping}"/>'))))
        speeds[damping] = -world.run(0.5, effort=2)["door"] + world.run(1, effort=2)["door"]
        assert any("damping" in repair for repair in world.model.repairs) == (damping > 5)
    assert speeds == {5: pytest.approx(2 / 5, rel=0.02), 1e5: pytest.approx(2 / 25, rel=0.02)}


def test_frictionless_flaps_do_not_fall_open(workshop, prepare, load):
    flap = hinge('<origin xyz="-0.05 0 0"/>', axis="0 1 0")
    shapes = workshop.box("0.02 0.5 0.8", "0.04 0.25 0.4") + workshop.box("0.01 0.2 0.01", "0.09 0.25 0.7")
    other = workshop.part("other", "base", shapes, joint=flap.replace("-0.05 0 0", "-0.05 0.6 0"))
    world = load(prepare(workshop.urdf(workshop.part("door", "base", shapes, joint=flap) + other)))
    assert world.run(2) == pytest.approx({"door": 0, "other": 0}, abs=1e-4)
    assert any("fall open" in repair for repair in world.model.repairs)


def test_two_hundred_doors_load_and_only_the_nearest_move(workshop, prepare, load):
    doors = "".join(
        workshop.part(
            f"d{n}", "base", workshop.panel + workshop.bar, joint=hinge(f'<origin xyz="0 {0.6 * n} 0"/>')
        )
        for n in range(200)
    )
    world = load(prepare(workshop.urdf(doors), "d150"))
    assert set(world.joints) == {"d148", "d149", "d150", "d151", "d152", "d153"}
    assert world.client.rayTest([1, 0.2, 0.8], [-1, 0.2, 0.8])[0][3] == pytest.approx([0, 0.2, 0.8], abs=1e-3)


@pytest.mark.parametrize("solid_panel", [False, True])
def test_handle_that_is_only_drawn_becomes_solid(workshop, prepare, load, solid_panel):
    panel = workshop.box("0.02 0.5 0.8", "-0.01 0.25 0.8", tags=["visual", "collision"][: 1 + solid_panel])
    bar = workshop.shape('<cylinder radius="0.006" length="0.16"/>', "0.036 0.44 0.8", tags=["visual"])
    world = load(prepare(workshop.door(panel + bar)))
    assert world.gap() == pytest.approx(0.03, abs=0.0005)
    assert any("no collision shape" in repair for repair in world.model.repairs)


@pytest.mark.parametrize("two_sided_with_holes", [False, True])
def test_thin_gap_behind_a_fused_handle_stays_open(workshop, prepare, load, two_sided_with_holes):
    triangles = workshop.fused_door(gap=0.011)
    if two_sided_with_holes:
        triangles = np.random.default_rng(0).permutation(np.vstack([triangles[2:], triangles[2:, ::-1]]))
    workshop.mesh("door.obj", triangles)
    world = load(prepare(workshop.door(workshop.shape('<mesh filename="door.obj"/>'))))
    assert world.gap() == pytest.approx(0.011, abs=0.0006)


def test_several_joints_share_one_copy_in_which_each_handle_is_open(workshop, tmp_path, load):
    workshop.mesh("door.obj", workshop.fused_door(gap=0.02))
    leaf = workshop.shape('<mesh filename="door.obj"/>')
    places = {"near": 0, "next": 0.6, "far": 5}
    doors = [
        workshop.part(name, "base", leaf, joint=hinge(f'<origin xyz="0 {y} 0"/>'))
        for name, y in places.items()
    ]
    specs = [UrdfMechanism(urdf=workshop.urdf("".join(doors)), joint=name) for name in ("near", "far")]
    near, far = prepare_models(specs, tmp_path / "scratch")
    assert (near.urdf, set(near.other_joints), set(far.other_joints)) == (far.urdf, {"next"}, {"next"})
    assert [load(model).gap() for model in (near, far)] == pytest.approx([0.02, 0.02], abs=0.0006)
    with pytest.raises(InputError, match="Two mechanisms have the joint 'near'"):
        prepare_models([specs[0], specs[0]], tmp_path / "scratch")


def test_static_mesh_stays_concave_and_stops_a_fingertip(workshop, prepare, load):
    workshop.mesh("wall.obj", workshop.fused_door(gap=0.03))
    wall = workshop.shape('<mesh filename="wall.obj"/>', "0 -1 0")
    world = load(
        prepare(workshop.urdf(workshop.part("door", "base", workshop.panel + workshop.bar), base=wall))
    )
    client = world.client
    tip = client.createCollisionShape(client.GEOM_BOX, halfExtents=[0.003, 0.008, 0.008])
    finger = client.createMultiBody(2, tip, basePosition=[0.005, -0.6, 0.8])
    client.setGravity(-40, 0, 0)  # 80 N, and it arrives at 0.4 m/s
    world.run(0.5)
    assert client.getBasePositionAndOrientation(finger)[0][0] == pytest.approx(0.003, abs=0.0012)


def test_door_on_two_joints_is_refused_at_its_line(workshop, prepare):
    outer = workshop.part(
        "outer", "door", workshop.panel + workshop.bar, joint=hinge('<origin xyz="0 0.5 0"/>')
    )
    urdf = workshop.urdf(workshop.part("door", "base", workshop.panel) + outer)
    for joint in ("door", "outer"):
        with pytest.raises(
            InputError, match=r"model.urdf:6: The door hangs on two joints, 'door' and 'outer'"
        ):
            prepare(urdf, joint)


def test_slight_pop_out_joint_is_fixed(workshop, prepare):
    pop_out = workshop.part("out", "base", "", "prismatic", hinge('<mimic joint="door" multiplier="0.01"/>'))
    model = prepare(workshop.urdf(pop_out + workshop.part("door", "out", workshop.panel + workshop.bar)))
    assert not model.other_joints
    assert any("(out)" in repair for repair in model.repairs)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"joint": "dor"}, "no joint 'dor'. Did you mean 'door'"),
        (
            {"handle": BAR.model_copy(update={"position": (2, 0, 0)})},
            "m from anything that joint 'door' moves",
        ),
        ({"handle": BAR.model_copy(update={"normal": (0, 0, 0)})}, "normal has zero length"),
    ],
)
def test_mistakes_in_the_scenario(workshop, prepare, keys, message):
    with pytest.raises(InputError, match=message):
        prepare(workshop.door(), **keys)


def test_primitives_need_no_mesh_library(workshop, tmp_path):
    script = f"""
import pathlib, sys
from sim_backend.models.prepare import UrdfMechanism, prepare_model
spec = UrdfMechanism(urdf=sys.argv[1], joint="door", handle={BAR.model_dump()})
prepare_model(spec, pathlib.Path(sys.argv[2]))
print(sorted({{"trimesh", "coacd", "scipy"}} & set(sys.modules)))
"""
    output = subprocess.check_output([sys.executable, "-c", script, workshop.door(), tmp_path], text=True)
    assert output.strip() == "[]"


@pytest.mark.parametrize(
    ("file", "joint", "gap", "lever"),
    [
        (KITCHEN, "cabinet6_drawer_top_joint", 0.0138, None),
        (KITCHEN, "cabinet3_door_top_left_joint", 0.0189, None),
        ("mechanisms/mc_int_obj_description/urdf/door.urdf", "door", 0.038, "handle"),
        ("mechanisms/ethz_moma_dishwasher/dishwasher_door.urdf", "door_joint", 0.02, None),
    ],
)
def test_public_models_keep_their_gaps_and_open_alone(shared, prepare, load, file, joint, gap, lever):
    world = load(prepare(shared / file, joint))
    assert world.model.lever_joint == lever
    assert world.gap() == pytest.approx(gap, abs=0.0012)
    positions = world.run(3, effort=8 * np.sign(world.model.open))
    assert positions.pop(joint) == pytest.approx(world.model.open, abs=0.02)
    assert positions == pytest.approx(dict.fromkeys(positions, 0), abs=1e-3)
