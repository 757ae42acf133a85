"""Which joints of a model a robot could open, and why not the others."""

from dataclasses import dataclass

from sim_backend.models.assembly import Assembly
from sim_backend.models.handles import FoundHandle, require_handle
from sim_backend.models.operation import Operation, operate, select_joint
from skills.errors import InputError, Problem


@dataclass(frozen=True)
class Operable:
    operation: Operation
    found: FoundHandle


@dataclass(frozen=True)
class Survey:
    """Joints are by name, in the order of the file."""

    assembly: Assembly
    operable: dict[str, Operable]
    inoperable: dict[str, Problem]


def survey_joints(assembly: Assembly) -> Survey:
    operable, inoperable = {}, {}
    for joint, _ in sorted(assembly.moving(), key=lambda pair: getattr(pair[0].element, "line", 0)):
        try:
            operable[joint.name] = examine_joint(assembly, joint.name)
        except InputError as error:
            inoperable[joint.name] = error.problems[0]
    return Survey(assembly, operable, inoperable)


def examine_joint(assembly: Assembly, name: str) -> Operable:
    """Raises `InputError` if the joint cannot be opened by a handle."""
    joint, leaf = select_joint(assembly, name)
    found = require_handle(assembly, joint, leaf)
    return Operable(operate(joint, leaf, found.handle), found)
