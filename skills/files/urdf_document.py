"""A URDF as an element tree whose elements remember where they stand in the user's file."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from skills.errors import InputError, Problem, suggest
from skills.files.text import read_text
from skills.robot.geometry import Array, Pose, yaw_rotation

MOVABLE = ("revolute", "continuous", "prismatic")
FREE = ("floating", "planar", "spherical", "ball")

_DECLARATION = re.compile(r"<\?xml\s[^>]*\?>")
_EXPAND_XACRO = "Expand it first: xacro MODEL.xacro -o MODEL.urdf"
_OTHER_FORMATS = {
    "sdf": (
        "an SDF file",
        'Convert it (SDF 1.7 or later) with `pip install rod`, and then: python -c "import rod, rod.urdf.'
        "exporter as e; print(e.UrdfExporter().to_urdf_string(rod.Sdf.load('MODEL.sdf')))\" > MODEL.urdf",
    ),
    "mujoco": (
        "a MuJoCo file",
        "Convert its meshes and joints with `pip install mjcf-urdf-simple-converter`, and then: python -c "
        "\"from mjcf_urdf_simple_converter import convert; convert('MODEL.xml', 'MODEL.urdf')\"",
    ),
    "COLLADA": ("a mesh", "Give the URDF that names it."),
}


class _PlacedElement(Element):
    file: str
    line: int


def read_urdf(path: Path) -> Element:
    """The `<robot>` element. Prefixes need no declaration, since many URDFs in use lack them."""
    # Namespaces and encoding are settled, so the declaration only trips on what precedes it.
    text = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), read_text(path), count=1)
    parser = expat.ParserCreate()

    def place(tag: str, attributes: dict[str, str]) -> Element:
        element = _PlacedElement(tag, attributes)
        element.file, element.line = str(path), parser.CurrentLineNumber
        return element

    def refuse_entity(name: str, *_: object) -> None:
        cause = f"The XML entity '{name}' is declared, and entities are not read"
        raise InputError(Problem(cause, "Write its text in place.", str(path), parser.CurrentLineNumber))

    builder = TreeBuilder(element_factory=place)
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = f"Not well-formed XML: {expat.ErrorString(error.code)}"
        raise InputError(Problem(cause, "Give a URDF file.", str(path), error.lineno)) from None
    robot = builder.close()
    _require_plain_urdf(robot)
    return robot


def _require_plain_urdf(robot: Element) -> None:
    if robot.tag != "robot":
        unknown = f"a <{robot.tag}> document", "Give a file whose root element is <robot>."
        what, remedy = _OTHER_FORMATS.get(robot.tag, unknown)
        raise error_at(robot, f"This is {what}, not a URDF", remedy)
    for element in robot.iter():
        if element.tag.startswith("xacro:") or any("${" in value for value in element.attrib.values()):
            raise error_at(element, "This is a xacro file, not a plain URDF", _EXPAND_XACRO)
    if robot.find("link") is None:
        raise error_at(robot, "The model has no links", "Give a URDF with at least one <link>.")


def by_name(robot: Element, tag: str) -> dict[str, Element]:
    named: dict[str, Element] = {}
    for element in robot.findall(tag):
        name = element.get("name")
        if not name or name in named:
            cause = f"There are two {tag}s named '{name}'" if name else f"A {tag} has no name"
            raise error_at(element, cause, "Give each its own name.")
        named[name] = element
    return named


def link_name(joint: Element, role: str) -> str:
    reference = joint.find(role)
    return "" if reference is None else reference.get("link", "")


def check_tree(
    robot: Element, links: dict[str, Element], joints: dict[str, Element]
) -> tuple[str, dict[str, list[Element]]]:
    """The root link, and the joints below each link."""
    if any(link_name(joint, "parent") == "world" for joint in joints.values()):
        links.setdefault("world", Element("link", name="world"))  # Drake and Gazebo take it as given
    below: dict[str, list[Element]] = defaultdict(list)
    children = set()
    for name, joint in joints.items():
        kind, kinds = joint.get("type", ""), (*MOVABLE, *FREE, "fixed")
        if kind not in kinds:
            raise error_at(joint, f"Joint '{name}' has the unknown type '{kind}'", suggest(kind, kinds))
        parent, child = link_name(joint, "parent"), link_name(joint, "child")
        for link in (parent, child):
            if link not in links:
                raise error_at(joint, f"Joint '{name}' names the unknown link '{link}'", suggest(link, links))
        if child in children:
            raise error_at(
                joint, f"Link '{child}' has two parents", "Remove one: closed loops cannot be run."
            )
        children.add(child)
        below[parent].append(joint)

    roots = [name for name in links if name not in children]
    # A link that nothing refers to and that holds nothing is a leftover.
    roots = [name for name in roots if below[name] or len(links[name])] or roots[:1]
    if len(roots) > 1:
        cause = f"Links '{roots[0]}' and '{roots[1]}' are not connected"
        raise error_at(links[roots[1]], cause, "Join them with a fixed joint.")
    reached = list(roots)
    for name in reached:
        reached.extend(link_name(joint, "child") for joint in below[name])
    if looped := sorted(children.difference(reached)):
        raise error_at(robot, f"The joints form a loop through '{looped[0]}'", "Remove one of them.")
    return roots[0], below


def copied(element: Element) -> Element:
    """A deep copy that still knows its places, which `deepcopy` would lose."""
    copy = _PlacedElement(element.tag, dict(element.attrib))
    vars(copy).update(getattr(element, "__dict__", {}))
    copy.extend(map(copied, element))
    return copy


def problem_at(element: Element, cause: str, remedy: str) -> Problem:
    return Problem(cause, remedy, getattr(element, "file", None), getattr(element, "line", None))


def error_at(element: Element, cause: str, remedy: str) -> InputError:
    return InputError(problem_at(element, cause, remedy))


def numbers(element: Element | None, attribute: str, default: Sequence[float]) -> Array:
    """An attribute's finite numbers, as many as in the default; which stands in if it is absent."""
    text = "" if element is None else element.get(attribute, "")
    if element is None or not text.strip():
        return np.array(default, dtype=float)
    try:
        values = [float(word.rstrip(",")) for word in text.split()]
    except ValueError:
        values = []
    if len(values) != len(default) or not all(map(math.isfinite, values)):
        wanted = "a finite number" if len(default) == 1 else f"{len(default)} finite numbers"
        raise error_at(element, f'<{element.tag}> has {attribute}="{text}"', f"Give {wanted}.")
    return np.array(values)


def number(element: Element | None, attribute: str, default: float = 0.0) -> float:
    return float(numbers(element, attribute, [default])[0])


def spell(values: Iterable[float]) -> str:
    """Numbers as the value of an attribute."""
    return " ".join(f"{value:.10g}" for value in values)


def origin_of(element: Element) -> Pose:
    origin = element.find("origin")
    return Pose(numbers(origin, "xyz", (0, 0, 0)), rotation_from_rpy(numbers(origin, "rpy", (0, 0, 0))))


def rotation_from_rpy(rpy: Array) -> Array:
    """About the fixed x, y and z axes in turn. Written out, as importing scipy's takes half a second."""
    (cos_roll, cos_pitch), (sin_roll, sin_pitch) = np.cos(rpy[:2]), np.sin(rpy[:2])
    roll = np.array([[1, 0, 0], [0, cos_roll, -sin_roll], [0, sin_roll, cos_roll]])
    pitch = np.array([[cos_pitch, 0, sin_pitch], [0, 1, 0], [-sin_pitch, 0, cos_pitch]])
    return yaw_rotation(rpy[2]) @ pitch @ roll


def rpy_from_rotation(rotation: Array) -> Array:
    yaw = math.atan2(rotation[1, 0], rotation[0, 0])
    # With the yaw taken out, the rest is well defined even at a pitch of 90 degrees.
    rest = yaw_rotation(-yaw) @ rotation
    return np.array([math.atan2(-rest[1, 2], rest[1, 1]), math.atan2(-rest[2, 0], rest[0, 0]), yaw])


def summarise(what: str, names: Iterable[str]) -> list[str]:
    """One sentence for a repair that was made in many places; none if it was made nowhere."""
    unique = list(dict.fromkeys(names))
    if not unique:
        return []
    shown = ", ".join(unique) if len(unique) <= 3 else f"{', '.join(unique[:2])} and {len(unique) - 2} more"
    return [f"{what} ({shown})."]
