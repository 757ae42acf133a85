import numpy as np
import pytest

from sim_backend.models.loading import load_assembly
from skills.errors import InputError
from skills.files.shapes import extent
from skills.files.urdf_document import rotation_from_rpy, rpy_from_rotation


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<robot", '<!DOCTYPE r [<!ENTITY a "b">]><robot', ":1: The XML entity 'a'"),
        ("</robot>", "", ":6: Not well-formed XML"),
        ("robot", "sdf", ":1: This is an SDF file.*`pip install rod"),
        ("robot", "mujoco", ":1: This is a MuJoCo file.*mjcf-urdf-simple-converter"),
        ("</robot>", '<xacro:include filename="x"/></robot>', ":5: This is a xacro file"),
        ('upper="1.6"', 'upper="${pi/2}"', ":4: This is a xacro file"),
        ('upper="1.6"', 'upper="nan"', ':4: <limit> has upper="nan"'),
        ('size="0.02 0.5 0.8"', 'size="0,02 0,5 0,8"', ":3: <box> has size=.* Give 3 finite numbers"),
        ('xyz="0 0 -1"', 'xyz="0 0 0"', ":4: .*axis of zero length"),
        ('"revolute"', '"revolut"', ":4: .*Did you mean 'revolute'"),
        ('parent link="base"', 'parent link="bse"', ":4: .*Did you mean 'base'"),
        ('parent link="base"', 'parent link="door"', "loop through 'door'"),
        ("</robot>", '<link name="door"/></robot>', ":5: There are two links named 'door'"),
        ("</robot>", '<link name="x"><visual/></link></robot>', ":5: Links 'base' and 'x' are not connected"),
        ("<box ", "<cone ", ":3: The geometry <cone> is not supported"),
        ("<box ", '<mesh filename="gone.stl" ', ":3: The collision mesh 'gone.stl' of link 'door'"),
    ],
)
def test_broken_files_are_explained(workshop, old, new, message):
    urdf = workshop.door()
    urdf.write_text(urdf.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        load_assembly(urdf)


def test_other_tools_dialects_are_read(workshop):
    capsule = workshop.shape('<drake:capsule radius="0.01" length="0.1"/>')
    urdf = workshop.urdf(workshop.part("door", "world", capsule))
    urdf.write_text('\n<?xml version="1.0" encoding="utf-8"?>' + urdf.read_text(), encoding="utf-16")
    [(_, door)] = load_assembly(urdf, scale=2).moving()
    assert extent(door.triangles) == pytest.approx([0.04, 0.04, 0.24])


@pytest.mark.parametrize(
    "content", [b"version https://git-lfs.github.com/spec/v1\n", b"\x00\x01 rubbish", b""]
)
def test_unreadable_mesh_is_an_error_only_if_it_is_needed(workshop, content):
    drawn = workshop.shape('<mesh filename="bad.stl"/>', tags=["visual"])
    urdf = workshop.door(drawn + workshop.panel)
    (urdf.parent / "bad.stl").write_bytes(content)
    assert "Left out visual meshes that cannot be read (door)." in load_assembly(urdf).repairs
    with pytest.raises(InputError, match=r"bad\.stl: "):
        load_assembly(workshop.door(drawn))


@pytest.mark.parametrize("suffix", ["stl", "dae", "ply", "glb"])
def test_mesh_formats(workshop, suffix):
    import trimesh

    urdf = workshop.door(workshop.shape(f'<mesh filename="door.{suffix}" scale="-1 1 0.5"/>'))
    mesh = urdf.with_name(f"door.{suffix}")
    trimesh.creation.box([1, 2, 4]).export(mesh)
    if suffix == "dae":
        mesh.write_text(mesh.read_text().replace("<up_axis>", '<unit name="cm" meter="0.01"/><up_axis>'))
    [(_, door)] = load_assembly(urdf).moving()
    expected = {"dae": [0.01, 0.02, 0.02], "glb": [1, 4, 1]}.get(suffix, [1, 2, 2])
    assert extent(door.triangles) == pytest.approx(expected)


@pytest.mark.parametrize("rpy", [(0.3, -1.1, 2.5), (0.4, np.pi / 2, 1.0), (-2, -np.pi / 2, 0.2)])
def test_angles_survive_a_round_trip(rpy):
    from scipy.spatial.transform import Rotation

    rotation = rotation_from_rpy(np.array(rpy))
    assert rotation == pytest.approx(Rotation.from_euler("xyz", rpy).as_matrix())
    assert rotation_from_rpy(rpy_from_rotation(rotation)) == pytest.approx(rotation)
