import numpy as np
import pytest

from sim_backend.models.inertia import Inertia, combined, read_inertia, repair_inertias
from skills.files.mesh_paths import resolve_mesh_paths
from skills.files.urdf_document import read_urdf

BOARD_MASS = 0.5 * 0.8 * 0.018 * 600


def inertial(mass, ixx, iyy, izz):
    return f'<inertial><mass value="{mass}"/><inertia ixx="{ixx}" iyy="{iyy}" izz="{izz}"/></inertial>'


@pytest.mark.parametrize(
    ("given", "mass"),
    [
        ("", BOARD_MASS),
        (inertial(0, 0, 0, 0), BOARD_MASS),
        (inertial(5000, 1, 1, 1), BOARD_MASS),
        (inertial("nan", 1, 1, 1), BOARD_MASS),
        (inertial(7, 0, 0, 0), 7),
        (inertial(7, 1, 0.1, 0.1), 7),
        (inertial(7, 100, 100, 100), 7),
        (inertial(7, 1e-9, 1e-9, 1e-9), 7),
    ],
)
def test_incredible_inertia_becomes_the_panels(workshop, given, mass):
    robot = read_urdf(workshop.door(workshop.panel + given))
    [repair] = repair_inertias(robot)
    inertia = read_inertia(robot.find("link[@name='door']"))
    assert repair.endswith("(door).")
    assert inertia.mass == pytest.approx(mass, rel=0.1)
    assert inertia.tensor[2, 2] == pytest.approx(inertia.mass * 0.5**2 / 12, rel=0.01)


def test_credible_inertia_is_kept_and_a_bare_frame_is_light(workshop):
    robot = read_urdf(workshop.door(workshop.panel + inertial(30, 2, 1.5, 1)))
    assert repair_inertias(robot) == []
    base, door = map(read_inertia, robot.findall("link"))
    assert (base.mass, door.mass, *np.diag(door.tensor)) == (0.001, 30, 2, 1.5, 1)


def test_two_point_masses_make_a_dumbbell():
    dumbbell = combined([Inertia(2, np.array([x, 0.0, 1.0]), np.zeros((3, 3))) for x in (0, 1)])
    assert dumbbell.centre == pytest.approx([0.5, 0, 1])
    assert dumbbell.tensor == pytest.approx(np.diag([0, 1, 1]))


def test_a_robot_is_repaired_too(shared):
    urdf = next((shared / "robots").rglob("pr2*.urdf"))
    robot = read_urdf(urdf)
    resolve_mesh_paths(robot, urdf)
    repair_inertias(robot)
    inertias = [read_inertia(link) for link in robot.findall("link")]
    assert all(np.linalg.eigvalsh(inertia.tensor).min() > 0 for inertia in inertias)
    assert 150 < sum(inertia.mass for inertia in inertias) < 300
