import pytest

from skills.files.mesh_paths import resolve_mesh_paths
from skills.files.urdf_document import read_urdf


@pytest.mark.parametrize(
    "written",
    [
        "package://renamed/meshes/my door.obj",
        "package://original_name/meshes/my door.obj",
        "package://meshes/my door.obj",
        "model://original_name/meshes/my%20door.obj",
        "$(find original_name)/meshes/my door.obj",
        "file:///home/author/ws/src/original_name/meshes/my door.obj",
        "../meshes/my door.obj",
        "..\\Meshes\\My Door.OBJ",
    ],
)
def test_mesh_is_found(workshop, written):
    mesh = workshop.mesh("renamed/meshes/my door.obj", workshop.fused_door(0.02))
    urdf = workshop.urdf("", base=workshop.shape(f'<mesh filename="{written}"/>'), name="renamed/urdf/a.urdf")
    robot = read_urdf(urdf)
    assert resolve_mesh_paths(robot, urdf) == []
    assert [mesh.samefile(element.get("filename")) for element in robot.iter("mesh")] == [True, True]


def test_ros_package_path_is_searched(workshop, monkeypatch):
    mesh = workshop.mesh("far/away/kit/door.obj", workshop.fused_door(0.02))
    monkeypatch.setenv("ROS_PACKAGE_PATH", str(mesh.parents[1]))
    urdf = workshop.door(workshop.shape('<mesh filename="package://kit/door.obj"/>'))
    robot = read_urdf(urdf)
    resolve_mesh_paths(robot, urdf)
    assert robot.find(".//mesh").get("filename") == str(mesh)


@pytest.mark.parametrize(("missing", "visuals"), [("visual", 0), ("collision", 1)])
def test_one_kind_of_shape_stands_in_for_the_other(workshop, missing, visuals):
    present = {"visual", "collision"} - {missing}
    shapes = workshop.shape('<mesh filename="gone.dae"/>', tags=[missing])
    urdf = workshop.door(shapes + workshop.box("1 1 1", "0 0 0", tags=present))
    robot = read_urdf(urdf)
    [repair] = resolve_mesh_paths(robot, urdf)
    assert f"{missing} mesh" in repair
    assert robot.find(".//mesh") is None
    assert (len(robot.findall("link/visual")), len(robot.findall("link/collision"))) == (visuals, 1)
