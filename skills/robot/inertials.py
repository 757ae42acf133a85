"""The `<inertial>` of a URDF's link as Pinocchio's spatial inertia, which can be moved and added up."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

import numpy as np
import pinocchio as pin

from skills.files.urdf_document import error_at, number, origin_of, spell
from skills.robot.geometry import Array, Pose
from skills.robot.urdf import set_child

_TRACE = 1e-9  # kg; a link with no mass at all is read as having no inertia either
_ENTRIES = {"ixx": (0, 0), "ixy": (0, 1), "ixz": (0, 2), "iyy": (1, 1), "iyz": (1, 2), "izz": (2, 2)}


def read_inertial(link: Element, frame: Pose | None = None) -> pin.Inertia:
    """In the link's own frame, or in a frame in which the link has a given pose. Zero if it has none."""
    inertial = link.find("inertial")
    if inertial is None:
        return pin.Inertia.Zero()
    mass, tensor = number(inertial.find("mass"), "value"), np.zeros((3, 3))
    if mass < 0:
        raise error_at(inertial, f"Link '{link.get('name')}' has a negative mass", "Give its mass in kg.")
    for name, (row, column) in _ENTRIES.items():
        tensor[row, column] = tensor[column, row] = number(inertial.find("inertia"), name)
    centre = origin_of(inertial) if frame is None else frame @ origin_of(inertial)
    tensor = centre.rotation @ _physical(tensor) @ centre.rotation.T if mass else np.zeros((3, 3))
    return pin.Inertia(mass, centre.position, (tensor + tensor.T) / 2)


def mass_of(links: Iterable[Element]) -> float:
    return sum(number(link.find("inertial/mass"), "value") for link in links)


def write_inertial(link: Element, inertia: pin.Inertia) -> None:
    set_child(link, "inertial")
    inertial = link[-1]
    set_child(inertial, "origin", xyz=spell(inertia.lever))
    set_child(inertial, "mass", value=spell([inertia.mass]))
    set_child(inertial, "inertia", **{name: spell([inertia.inertia[at]]) for name, at in _ENTRIES.items()})


def add_flywheel(link: Element, axis: Array, moment: float) -> None:
    """A motor's rotor as a disc on the link that it drives, since PyBullet has no rotors."""
    inertia = read_inertial(link)
    disc = moment / 2 * (np.eye(3) + np.outer(axis, axis))
    write_inertial(link, pin.Inertia(max(inertia.mass, _TRACE), inertia.lever, inertia.inertia + disc))


def _physical(tensor: Array) -> Array:
    """The least raising of the principal moments that makes them possible. PyBullet zeroes any others."""
    moments, axes = np.linalg.eigh(tensor)
    if moments[0] > 0 and moments[0] + moments[1] > moments[2] * 1.0001:
        return tensor
    moments = np.maximum(moments, 1e-9)
    moments[:2] += max(0.0, moments[2] * 1.001 - moments[0] - moments[1]) / 2
    return axes @ np.diag(moments) @ axes.T
