"""Whether the names in a robot file fit its URDF."""

import math
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from skills.errors import Problem, suggest
from skills.files.urdf_document import MOVABLE, link_name, number
from skills.robot import urdf
from skills.robot.description import RobotDescription, ToolKind
from skills.robot.geometry import GRAVITY
from skills.robot.inertials import mass_of

_LEAST_TURN, _LEAST_SLIDE = 0.2, 0.02  # rad, m
_MEND = "Mend the URDF, or give its limits under 'joints'."


def misfits(description: RobotDescription, kind: ToolKind, robot: Element) -> list[Problem]:
    """All that is wrong. The robot has its own tool on, but not yet a mounted one."""
    check = _Check(description, kind, robot)
    return list(check.names()) or [
        *check.arm(),
        *check.lift(),
        *check.sensor(),
        *check.fingers(),
        *check.held(),
    ]


class _Check:
    def __init__(self, description: RobotDescription, kind: ToolKind, robot: Element) -> None:
        self._description, self._robot, self._problem = description, robot, description.problem
        self._tool, self._joints = description.tools[kind], urdf.named(robot, "joint")
        self._end = self._tool.frame or self._tool.mount
        self._end_key = f"tools.{kind}.{'frame' if self._tool.frame else 'mount'}"
        self._chain = urdf.chain_to(robot, self._end)
        self._arm = {f"arm.joints.{index}": name for index, name in enumerate(description.arm.joints)}
        self._fingers = {
            f"tools.{kind}.fingers.{index}": name for index, name in enumerate(self._tool.fingers)
        }

    def names(self) -> Iterator[Problem]:
        description = self._description
        if self._end not in (links := urdf.named(self._robot, "link")):
            yield self._problem(
                self._end_key, f"is '{self._end}', no link of the URDF", suggest(self._end, links)
            )
        for name, camera in description.cameras.items():
            if camera.link not in links:
                cause = f"is '{camera.link}', no link of the URDF"
                yield self._problem(f"cameras.{name}.link", cause, suggest(camera.link, links))
        roles = [
            (self._arm, MOVABLE, "revolute, continuous or prismatic"),
            ({"lift": description.lift} if description.lift else {}, ("prismatic",), "prismatic"),
            ({"sensor": description.sensor} if self._sensor_is_named else {}, ("fixed",), "fixed"),
            (self._fingers, ("revolute", "prismatic"), "revolute or prismatic"),
            ({f"held.{name}": name for name in description.held}, MOVABLE, "movable"),
        ]
        used: dict[str, str] = {}
        for names, kinds, wording in roles:
            suitable = [name for name, joint in self._joints.items() if joint.get("type") in kinds]
            for key, name in names.items():
                if name not in self._joints:
                    yield self._problem(key, f"names '{name}', no joint of the URDF", suggest(name, suitable))
                elif name not in suitable:
                    cause = f"names the {self._joints[name].get('type')} joint '{name}'"
                    yield self._problem(key, cause, f"It must be {wording}.")
                elif used.setdefault(name, key) != key:
                    yield self._problem(key, f"names '{name}', as '{used[name]}' does", "Remove one.")

    def arm(self) -> Iterator[Problem]:
        arm = self._description.arm
        if not set(arm.joints) & set(self._chain):
            yield self._problem(
                self._end_key, f"is '{self._end}', which the arm does not move", "Give a link at its end."
            )
            return
        between = [name for name in self._chain if self._joints[name].get("type") in MOVABLE]
        in_order = tuple(name for name in between if name in arm.joints)
        if len(in_order) == len(arm.joints) and in_order != arm.joints:
            yield self._problem(
                "arm.joints", "is not in order from the shoulder", f"Write [{', '.join(in_order)}]."
            )
            return
        for index, (key, name) in enumerate(self._arm.items()):
            joint = self._joints[name]
            lower, upper = urdf.range_of(joint)
            slides, mimic = joint.get("type") == "prismatic", joint.find("mimic")
            if mimic is not None and (leader := mimic.get("joint")) in arm.joints:
                yield self._problem(key, f"names '{name}', which follows '{leader}'", "Remove it.")
            elif slides and upper == urdf.ENDLESS:
                yield self._problem(key, f"names '{name}', which slides without end", _MEND)
            elif name not in self._chain:
                yield self._problem(
                    key, f"names '{name}', which does not move '{self._end}'", suggest(name, between)
                )
            elif upper - lower < (_LEAST_SLIDE if slides else _LEAST_TURN):
                yield self._problem(
                    key,
                    f"names '{name}', whose limits leave it no room to {'slide' if slides else 'turn'}",
                    _MEND,
                )
            for attribute, setting in (("effort", "max_torque"), ("velocity", "max_speed")):
                if getattr(arm, setting) is None and number(joint.find("limit"), attribute) <= 0:
                    yield self._problem(
                        key,
                        f"names '{name}', which has no {attribute} limit in the URDF",
                        f"Give arm.{setting}.",
                    )
            unit = 1.0 if slides else math.radians(1)
            if arm.posture_deg and not lower - 1e-6 <= unit * arm.posture_deg[index] <= upper + 1e-6:
                cause = f"is {arm.posture_deg[index]:g}, beyond the limits of '{name}'"
                remedy = f"Give {math.degrees(lower):.0f} to {math.degrees(upper):.0f} degrees."
                if slides:
                    remedy = f"Give {lower:g} to {upper:g}, in metres."
                yield self._problem(f"arm.posture_deg.{index}", cause, remedy)

    def lift(self) -> Iterator[Problem]:
        if not (name := self._description.lift):
            return
        joint, first = self._joints[name], self._joints[self._description.arm.joints[0]]
        direction = urdf.link_poses(self._robot)[link_name(joint, "child")].rotation @ urdf.axis_of(joint)
        if name not in urdf.chain_to(self._robot, link_name(first, "parent")):
            yield self._problem("lift", f"names '{name}', which does not carry the arm", "Remove it.")
        elif direction[2] < 0.9999:
            remedy = "Remove it, and the joint is held still."
            yield self._problem("lift", f"names '{name}', whose axis does not point straight up", remedy)
        elif urdf.range_of(joint)[1] == urdf.ENDLESS or number(joint.find("limit"), "velocity") <= 0:
            yield self._problem("lift", f"names '{name}', which lacks its range or its velocity", _MEND)
        elif (effort := number(joint.find("limit"), "effort")) <= (weight := self._weight_on(name)):
            cause = f"names '{name}', which carries {weight:.0f} N and has an effort of {effort:g}"
            yield self._problem("lift", cause, _MEND)

    def _weight_on(self, joint: str) -> float:
        links = urdf.named(self._robot, "link")
        return GRAVITY * mass_of(links[name] for name in urdf.links_beyond(self._robot, joint))

    def sensor(self) -> Iterator[Problem]:
        last = self._description.arm.joints[-1]
        if self._tool.mount or last not in self._chain:
            return
        beyond = self._chain[self._chain.index(last) + 1 :]
        if self._sensor_is_named and self._description.sensor not in beyond:
            cause = f"is not between the arm's last joint and '{self._end}'"
            yield self._problem("sensor", cause, f"{suggest('', beyond)} Or leave it out.".strip())

    def fingers(self) -> Iterator[Problem]:
        sensor = self._description.sensor if self._sensor_is_named else self._description.arm.joints[-1]
        in_hand = urdf.links_beyond(self._robot, sensor)
        for key, name in self._fingers.items():
            lower, upper = urdf.range_of(self._joints[name])
            if name in self._chain:
                remedy = "Give a link on the palm, and its 'offset'."
                yield self._problem(self._end_key, f"is '{self._end}', which moves with the fingers", remedy)
            elif link_name(self._joints[name], "child") not in in_hand:
                yield self._problem(
                    key, f"names '{name}', which is not beyond '{sensor}'", "Name this arm's fingers."
                )
            elif lower == upper or upper == urdf.ENDLESS:
                yield self._problem(key, f"names '{name}', which has no range in the URDF", _MEND)

    def held(self) -> Iterator[Problem]:
        for name, position in self._description.held.items():
            lower, upper = urdf.range_of(self._joints[name])
            if not max(lower, -math.tau) - 1e-3 <= position <= min(upper, math.tau) + 1e-3:
                unit = "metres" if self._joints[name].get("type") == "prismatic" else "radians"
                remedy = f"Give {max(lower, -math.tau):.3g} to {min(upper, math.tau):.3g}, in {unit}."
                yield self._problem(f"held.{name}", f"is {position:g}, beyond the joint's limits", remedy)

    @property
    def _sensor_is_named(self) -> bool:
        """A mounted tool brings its own sensor."""
        return bool(self._description.sensor and self._tool.frame)
