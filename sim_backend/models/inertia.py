"""Mass properties: reading them, adding them up, and replacing those that are missing or absurd."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from skills.errors import InputError
from skills.files.mesh_files import area_vectors
from skills.files.shapes import bounds, read_shapes, triangles_of
from skills.files.urdf_document import number, origin_of, spell, summarise
from skills.robot.geometry import Array, Pose, norm

BOARD_DENSITY = 600.0  # kg/m^3, of chipboard
BOARD_THICKNESS = 0.018  # m
DENSEST = 12_000.0  # kg/m^3, above lead
ALWAYS_CREDIBLE_MASS = 2.0  # kg: authors round small parts up to a kilogram
LIGHTEST = 1e-3  # kg, also given to links that are only frames
SMALLEST_SIDE = 0.01  # m
GYRATION_SLACK = 0.3  # m by which the radius of gyration may exceed the link's diagonal
_ENTRIES = {"ixx": (0, 0), "ixy": (0, 1), "ixz": (0, 2), "iyy": (1, 1), "iyz": (1, 2), "izz": (2, 2)}


@dataclass(frozen=True, eq=False)
class Inertia:
    mass: float
    centre: Array
    tensor: Array
    """About the centre."""

    def moved(self, frame: Pose) -> "Inertia":
        rotation = frame.rotation
        return Inertia(
            self.mass, frame.position + rotation @ self.centre, rotation @ self.tensor @ rotation.T
        )

    def about(self, point: Array) -> Array:
        """The tensor about another point, by the parallel-axis theorem."""
        arm = self.centre - point
        return self.tensor + self.mass * (arm.dot(arm) * np.eye(3) - np.outer(arm, arm))


def combined(parts: Sequence[Inertia]) -> Inertia:
    mass = sum(part.mass for part in parts)
    centre = np.sum([part.mass * part.centre for part in parts], axis=0) / mass
    return Inertia(mass, centre, np.sum([part.about(centre) for part in parts], axis=0))


def read_inertia(link: Element) -> Inertia | None:
    """In the link's frame; None if it is absent or is not made of numbers."""
    inertial = link.find("inertial")
    if inertial is None:
        return None
    tensor = np.zeros((3, 3))
    try:
        for name, (row, column) in _ENTRIES.items():
            tensor[row, column] = tensor[column, row] = number(inertial.find("inertia"), name)
        return Inertia(number(inertial.find("mass"), "value"), np.zeros(3), tensor).moved(origin_of(inertial))
    except InputError:  # exporters write "nan" for meshes that are not closed
        return None


def write_inertia(link: Element, inertia: Inertia) -> None:
    for old in link.findall("inertial"):
        link.remove(old)
    inertial = SubElement(link, "inertial")
    SubElement(inertial, "origin", xyz=spell(inertia.centre), rpy="0 0 0")
    SubElement(inertial, "mass", value=spell([inertia.mass]))
    SubElement(inertial, "inertia", {name: spell([inertia.tensor[at]]) for name, at in _ENTRIES.items()})


def repair_inertias(robot: Element, links: Iterable[Element] | None = None) -> list[str]:
    """Give credible inertias to these links (default: all), in place, and say what was repaired.

    Mesh paths must have been resolved. Left alone, PyBullet gives 1 kg and 1 kg m^2 to any link
    without one, even to a bare frame.
    """
    missing: list[str] = []
    absurd: list[str] = []
    for link in robot.findall("link") if links is None else links:
        given = read_inertia(link)
        triangles = triangles_of(read_shapes(link, "collision") or read_shapes(link, "visual"))
        repaired = _credible(given, triangles)
        if repaired is given:
            continue
        write_inertia(link, repaired)
        if len(triangles):
            (missing if given is None else absurd).append(link.get("name", ""))
    return [
        *summarise("Estimated missing inertias from the links' shapes", missing),
        *summarise("Replaced masses or inertias that no body of that size can have", absurd),
    ]


def _credible(given: Inertia | None, triangles: Array) -> Inertia:
    """The given inertia itself if it is credible; else as much of it as can be kept."""
    if not len(triangles):
        if given is None or given.mass <= 0:
            return _solid_box(LIGHTEST, np.zeros(3), np.full(3, SMALLEST_SIDE))
        return (
            given if _is_physical(given) else _solid_box(given.mass, given.centre, np.full(3, SMALLEST_SIDE))
        )
    low, high = bounds(triangles)
    middle, sides = (low + high) / 2, np.maximum(high - low, SMALLEST_SIDE)
    if given is None or not LIGHTEST <= given.mass <= max(ALWAYS_CREDIBLE_MASS, DENSEST * sides.prod()):
        boards = np.linalg.norm(area_vectors(triangles), axis=1).sum() / 2 * BOARD_THICKNESS
        return _solid_box(max(LIGHTEST, BOARD_DENSITY * min(boards, sides.prod())), middle, sides)
    diagonal = norm(sides)
    gyration = np.sqrt(abs(np.trace(given.tensor)) / 2 / given.mass)
    if _is_physical(given) and diagonal / 100 <= gyration <= diagonal + GYRATION_SLACK:
        return given
    return _solid_box(given.mass, given.centre if norm(given.centre - middle) <= diagonal else middle, sides)


def _is_physical(inertia: Inertia) -> bool:
    least, middle, most = np.linalg.eigvalsh(inertia.tensor)
    return bool(least > 0 and least + middle >= most * (1 - 1e-9))


def _solid_box(mass: float, centre: Array, sides: Array) -> Inertia:
    return Inertia(mass, centre, np.diag(sides.dot(sides) - sides**2) * mass / 12)
