"""One PyBullet world, with the settings that every run shares."""

import ctypes
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pinocchio as pin

from skills.errors import InputError, Problem
from skills.robot.geometry import GRAVITY, Array, Pose

TIME_STEP = 0.002  # s; the joint servo runs at every step


@contextmanager
def _silenced(descriptor: int) -> Iterator[None]:
    """PyBullet prints from C, past `sys.stdout` and `sys.stderr`."""
    saved = os.dup(descriptor)
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), descriptor)
    try:
        yield
    finally:
        os.dup2(saved, descriptor)
        os.close(saved)


with _silenced(2):
    import pybullet


def rotation_of(quaternion: tuple[float, ...]) -> Array:
    return np.array(pybullet.getMatrixFromQuaternion(quaternion)).reshape(3, 3)


class Engine:
    """PyBullet's functions and constants, bound to a world of their own."""

    def __init__(self, gui: bool = False) -> None:
        if gui and sys.platform == "linux" and not os.environ.get("DISPLAY"):
            raise InputError(Problem("--gui needs a screen, and DISPLAY is not set", "Run without --gui."))
        self._client = pybullet.connect(pybullet.GUI if gui else pybullet.DIRECT)
        self.setGravity(0, 0, -GRAVITY)
        self.setPhysicsEngineParameter(
            fixedTimeStep=TIME_STEP, deterministicOverlappingPairs=True, enableFileCaching=False
        )

    def __getattr__(self, name: str) -> Any:
        attribute = getattr(pybullet, name)
        # The first world is PyBullet's default, and a call without keywords is parsed sooner.
        if self._client and callable(attribute) and not isinstance(attribute, type):
            attribute = partial(attribute, physicsClientId=self._client)
        setattr(self, name, attribute)
        return attribute

    def load(self, urdf: Path, pose: Pose) -> "Body":
        flags = (
            self.URDF_USE_INERTIA_FROM_FILE | self.URDF_MAINTAIN_LINK_ORDER | self.URDF_USE_IMPLICIT_CYLINDER
        )
        orientation = pin.Quaternion(pose.rotation).coeffs()
        try:
            body = self.loadURDF(str(urdf), pose.position, orientation, useFixedBase=True, flags=flags)
        except pybullet.error as error:
            raise InputError(Problem("PyBullet cannot load this model", file=urdf.name)) from error
        return Body(self, body)

    def mesh_vertices(self, body: int, link: int, shape: int) -> Array:
        """Empty for a concave mesh, of which PyBullet would complain on standard output."""
        flush = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush
        flush(None)
        with _silenced(1):
            vertices = self.getMeshData(body, link, collisionShapeIndex=shape)[1]
            flush(None)
        return np.array(vertices)

    def close(self) -> None:
        if self.isConnected():
            self.disconnect()


class Body:
    """A loaded URDF, with its joints and links by name. A link has the index of its joint."""

    def __init__(self, engine: Engine, body_id: int) -> None:
        self._engine = engine
        self.id = body_id
        infos = [engine.getJointInfo(body_id, index) for index in range(engine.getNumJoints(body_id))]
        self.joints: dict[str, int] = {info[1].decode(): info[0] for info in infos}
        self.links: dict[str, int] = {info[12].decode(): info[0] for info in infos}
        # Bullet's default air drag would hide forces that the real robot has to deal with.
        engine.changeDynamics(body_id, -1, linearDamping=0, angularDamping=0)

    def indices(self, links: Iterable[str]) -> set[int]:
        """Of those that are links of their own, and have not been merged into another."""
        return {self.links[name] for name in links if name in self.links}

    def link_pose(self, link: int) -> Pose:
        position, orientation = self._engine.getLinkState(self.id, link, computeForwardKinematics=True)[4:6]
        return Pose(np.array(position), rotation_of(orientation))

    def set_friction(self, joint: int, friction: float) -> None:
        """Coulomb friction: a motor that resists any motion, with that much force at most."""
        control = self._engine.VELOCITY_CONTROL
        self._engine.setJointMotorControl2(self.id, joint, control, targetVelocity=0, force=friction)
