"""Small models made on the spot, and a simulator to load the prepared ones in."""

import itertools
from pathlib import Path

import numpy as np
import pybullet
import pytest

from sim_backend.models.prepare import prepare_model
from sim_backend.spec import UrdfMechanism

HINGE = '<axis xyz="0 0 -1"/><limit lower="0" upper="1.6"/>'


class Workshop:
    """Its standard door is 0.5 by 0.8 m, faces +x from x = 0, and has its hinge at y = 0."""

    def __init__(self, folder):
        self.folder = folder
        self.panel = self.box("0.02 0.5 0.8", "-0.01 0.25 0.8")
        self.bar = (
            self.box("0.012 0.012 0.16", "0.036 0.44 0.8")
            + self.box("0.03 0.01 0.01", "0.015 0.44 0.86")
            + self.box("0.03 0.01 0.01", "0.015 0.44 0.74")
        )

    @staticmethod
    def shape(geometry, xyz="0 0 0", rpy="0 0 0", tags=("visual", "collision")):
        inside = f'<origin xyz="{xyz}" rpy="{rpy}"/><geometry>{geometry}</geometry>'
        return "".join(f"<{tag}>{inside}</{tag}>" for tag in tags)

    def box(self, size, xyz, **options):
        return self.shape(f'<box size="{size}"/>', xyz, **options)

    @staticmethod
    def part(name, parent, shapes, kind="revolute", joint=HINGE):
        """A link, on a joint of the same name."""
        ends = f'<parent link="{parent}"/><child link="{name}"/>'
        return (
            f'<link name="{name}">{shapes}</link>\n<joint name="{name}" type="{kind}">{ends}{joint}</joint>\n'
        )

    def urdf(self, parts, base="", name="model.urdf"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f'<robot name="model">\n<link name="base">{base}</link>\n{parts}</robot>\n')
        return path

    def door(self, shapes=None, **options):
        return self.urdf(self.part("door", "base", shapes or self.panel + self.bar, **options))

    def mesh(self, name, triangles):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        corners = [f"v {x} {y} {z}" for x, y, z in np.reshape(triangles, (-1, 3))]
        faces = [f"f {3 * face + 1} {3 * face + 2} {3 * face + 3}" for face in range(len(triangles))]
        path.write_text("\n".join(corners + faces) + "\n")
        return path

    @staticmethod
    def fused_door(gap):
        """The standard door and a bar on two posts, as one closed surface."""
        grid = ([-0.02, 0, gap, gap + 0.012], [0, 0.434, 0.446, 0.5], [0.4, 0.72, 0.732, 0.868, 0.88, 1.2])
        solid = np.zeros((4, 4, 6), bool)  # one cell too many, so that index -1 is empty too
        solid[0, :3, :5] = solid[2, 1, 1:4] = solid[1, 1, [1, 3]] = True
        triangles = []
        for cell, axis, side in itertools.product(np.argwhere(solid), range(3), (0, 1)):
            steps = np.roll(np.eye(3, dtype=int), -axis, axis=0)
            if not solid[tuple(cell + (2 * side - 1) * steps[0])]:
                corners = cell + np.array([[side, 0, 0], [side, 1, 0], [side, 1, 1], [side, 0, 1]]) @ steps
                quad = np.array([[grid[k][corner[k]] for k in range(3)] for corner in corners])
                triangles += list(quad[:: 2 * side - 1][[[0, 1, 2], [0, 2, 3]]])
        return np.array(triangles)


class Loaded:
    """A prepared model in PyBullet, with its joints' friction applied."""

    def __init__(self, client, model):
        self.client, self.model = client, model
        flags = pybullet.URDF_USE_INERTIA_FROM_FILE | pybullet.URDF_MAINTAIN_LINK_ORDER
        client.resetSimulation()
        client.setTimeStep(1 / 500)
        client.setGravity(*np.array([0, 0, -9.81]) @ model.pose.rotation)
        self.body = client.loadURDF(str(model.urdf), useFixedBase=True, flags=flags)
        count = client.getNumJoints(self.body)
        self.joints = {client.getJointInfo(self.body, index)[1].decode(): index for index in range(count)}
        for name, friction in {**model.other_joints, model.joint: model.friction}.items():
            client.setJointMotorControl2(
                self.body, self.joints[name], client.VELOCITY_CONTROL, force=friction
            )

    def run(self, seconds, effort=0.0):
        """Every joint's position after an effort on the chosen one."""
        for _ in range(round(500 * seconds)):
            joint = self.joints[self.model.joint]
            self.client.setJointMotorControl2(self.body, joint, self.client.TORQUE_CONTROL, force=effort)
            self.client.stepSimulation()
        return {name: self.client.getJointState(self.body, index)[0] for name, index in self.joints.items()}

    def gap(self):
        """The free length behind the handle's centre, which must itself be solid."""
        probe = self.client.createCollisionShape(self.client.GEOM_SPHERE, radius=1e-5)
        handle, step = self.model.handle, 0.00025
        line = np.array(handle.position) - np.outer(np.arange(0, 0.1, step), handle.normal)
        solid = [
            bool(
                self.client.getClosestPoints(
                    -1, self.body, 0, collisionShapeA=probe, collisionShapePositionA=at
                )
            )
            for at in line
        ]
        runs = [len(list(run)) for _, run in itertools.groupby(solid)]
        assert solid[0]
        return step * runs[1]


@pytest.fixture(scope="package", autouse=True)
def mesh_cache(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cache")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("skills.files.cache.user_cache_path", lambda _: folder)
        yield folder


@pytest.fixture
def workshop(tmp_path):
    return Workshop(tmp_path / "model")


@pytest.fixture
def prepare(tmp_path):
    def prepare(urdf: Path, joint="door", **keys):
        return prepare_model(UrdfMechanism(urdf=urdf, joint=joint, **keys), tmp_path / "scratch")

    return prepare


@pytest.fixture
def load():
    from pybullet_utils.bullet_client import BulletClient

    client = BulletClient(pybullet.DIRECT)
    yield lambda model: Loaded(client, model)
    client.disconnect()
