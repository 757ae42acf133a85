"""Loads a model by the convention for Collada meshes under which it has a handle."""

from pathlib import Path

import numpy as np

from sim_backend.models.assembly import Assembly
from sim_backend.models.loading import load_assembly
from sim_backend.models.operation import distance_to
from sim_backend.models.survey import examine_joint
from sim_backend.spec import ModelHandle
from skills.errors import InputError


def load_model(urdf: Path, scale: float = 1.0, handle: ModelHandle | None = None) -> Assembly:
    """As ROS reads it, unless only Y-up meshes give a joint that can be opened.

    A given handle (unscaled) must also lie no farther from the turned leaves.
    """
    as_written = load_assembly(urdf, scale)
    if not as_written.has_collada or _is_operable(as_written):
        return as_written
    turned = load_assembly(urdf, scale, y_up_collada=True)
    if handle and _distance(turned, handle, scale) > _distance(as_written, handle, scale):
        return as_written
    return turned if _is_operable(turned) else as_written


def _is_operable(assembly: Assembly) -> bool:
    for joint, _ in assembly.moving():
        try:
            examine_joint(assembly, joint.name)
        except InputError:
            continue
        return True
    return False


def _distance(assembly: Assembly, handle: ModelHandle, scale: float) -> float:
    position = scale * np.array(handle.position)
    return round(min((distance_to(body, position) for _, body in assembly.moving()), default=0.0), 3)
