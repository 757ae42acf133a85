"""The `joints` section of a robot file, which mends or adds to what the URDF says of a joint."""

from xml.etree.ElementTree import Element, SubElement

from skills.errors import InputError, suggest
from skills.files.urdf_document import MOVABLE, spell
from skills.robot import urdf
from skills.robot.description import RobotDescription


def change_joints(robot: Element, description: RobotDescription) -> None:
    """In place. Raises `InputError` for a name that is no movable joint's."""
    movable = {name: j for name, j in urdf.named(robot, "joint").items() if j.get("type") in MOVABLE}
    for name, change in description.joints.items():
        for named in filter(None, (name, change.mimic)):
            if named not in movable:
                cause = f"names '{named}', no movable joint of the URDF"
                raise InputError(description.problem(f"joints.{name}", cause, suggest(named, movable)))
        joint = movable[name]
        limits = change.model_dump(include={"lower", "upper", "effort", "velocity"}, exclude_none=True)
        if limits:
            limit = joint.find("limit")
            limit = SubElement(joint, "limit") if limit is None else limit
            limit.attrib |= {key: spell([value]) for key, value in limits.items()}
        if "lower" in limits:
            joint[:] = [child for child in joint if child.tag != "safety_controller"]
        if "lower" in limits and joint.get("type") == "continuous":
            joint.set("type", "revolute")
        if change.mimic:
            gearing = {"multiplier": spell([change.multiplier]), "offset": spell([change.offset])}
            urdf.set_child(joint, "mimic", joint=change.mimic, **gearing)
