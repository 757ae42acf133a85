"""A gripper's joints, and the gap that they leave between its pads."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

import numpy as np

from skills.files.urdf_document import MOVABLE, link_name, number
from skills.robot import urdf
from skills.robot.geometry import Array, Pose, across, norm, unit
from skills.robot.inertials import read_inertial

_SHARES = np.linspace(0, 1, 9)  # of the way from closed to open, at which the gap is tabulated


@dataclass(frozen=True, eq=False)
class Fingers:
    """All of the joints move together, as if by one motor. A hook has none."""

    names: tuple[str, ...]
    """Those that the robot file lists, and then those that mimic them."""
    closed: Array
    opened: Array
    gaps: Array
    """At even steps from closed to open (m)."""
    setbacks: Array = field(default_factory=lambda: np.zeros(len(_SHARES)))
    """At the same steps: how far the pads are behind where they meet (m)."""
    lopsided: float = 0.0
    """Where one jaw is fixed, 1 or -1: the way along the tool's z to that jaw from the other."""

    @property
    def max_gap(self) -> float:
        return float(self.gaps[-1])

    def gap(self, positions: Sequence[float] | Array) -> float:
        """From the positions of the first few joints, or of all (m)."""
        ends = zip(positions, self.closed.tolist(), self.opened.tolist(), strict=False)
        shares = [(position - closed) / (opened - closed) for position, closed, opened in ends]
        if not shares:
            return 0.0
        gaps = self.gaps.tolist()  # `np.interp` takes several times as long, in every cycle.
        steps = min(max(sum(shares) / len(shares), 0.0), 1.0) * (len(gaps) - 1)
        if math.isnan(steps):
            return math.nan
        below = min(int(steps), len(gaps) - 2)
        return float(gaps[below] + (steps - below) * (gaps[below + 1] - gaps[below]))

    def advance(self, gap: float) -> float:
        """How far the tips move forward as they close from a gap. Those that swing on links do (m)."""
        return max(0.0, float(np.interp(gap, self.gaps, self.setbacks)))

    def positions(self, gap: float) -> Array:
        """Of every joint, for a gap or the nearest that there is."""
        return self.closed + np.interp(gap, self.gaps, _SHARES) * (self.opened - self.closed)


NO_FINGERS = Fingers((), np.zeros(0), np.zeros(0), np.zeros(len(_SHARES)))


def with_followers(robot: Element, leaders: Mapping[str, float]) -> dict[str, float]:
    """The positions of some joints, and of all that mimic them, however indirectly."""
    positions, names = dict(leaders), list(leaders)
    for name in names:
        for follower, joint in urdf.named(robot, "joint").items():
            mimic = joint.find("mimic")
            if mimic is None or mimic.get("joint") != name or follower in positions:
                continue
            if joint.get("type") in MOVABLE and (multiplier := number(mimic, "multiplier", 1)):
                positions[follower] = multiplier * positions[name] + number(mimic, "offset")
                names.append(follower)
    return positions


class Linkage:
    """Works out from a URDF alone which way the fingers close, and how far apart they get."""

    def __init__(self, robot: Element, listed: Sequence[str], tool: Pose) -> None:
        """`tool` is at the tool point, with x forward and the other joints at zero."""
        self._robot, self._listed, self._tool = robot, listed, tool
        self._links, joints = urdf.named(robot, "link"), urdf.named(robot, "joint")
        followed = {name for first in listed for name in list(with_followers(robot, {first: 0}))[1:]}
        self._ranges = {name: urdf.range_of(joints[name]) for name in listed if name not in followed}
        self._halfway = {name: sum(ends) / 2 for name, ends in self._ranges.items()}
        self._moved = [link_name(joints[name], "child") for name in with_followers(robot, self._halfway)]

    def closing_axis(self) -> Array:
        """The line along which the first finger moves, in the root's frame; zero if it has none."""
        name = next(iter(self._ranges))
        pad = self._foremost(self._moved_by(name))
        lower, upper = (self._centres({**self._halfway, name: end})[pad] for end in self._ranges[name])
        travel = across(upper - lower, self._tool.rotation[:, 0])
        return unit(travel) if norm(travel) > 1e-4 else np.zeros(3)

    def fingers(self, closing: Array) -> Fingers:
        """The pads meet at the tool point, so the gap is how far they carry two copies of it apart."""
        centres = self._centres(self._halfway)
        sides = {link: np.sign((centres[link] - self._tool.position).dot(closing)) for link in self._moved}
        pads = [self._foremost(own) for side in (1, -1) if (own := [k for k in sides if sides[k] == side])]

        def spread(leaders: Mapping[str, float]) -> float:
            moved = self._centres(leaders)
            return sum(sides[pad] * moved[pad].dot(closing) for pad in pads)

        ends = {
            name: sorted(limits, key=lambda end: spread({**self._halfway, name: end}))
            for name, limits in self._ranges.items()
        }
        steps = [
            with_followers(self._robot, {name: a + share * (b - a) for name, (a, b) in ends.items()})
            for share in _SHARES
        ]
        poses = [urdf.link_poses(self._robot, step) for step in steps]
        points = {pad: poses[0][pad].relative(self._tool) for pad in pads}
        gaps = [
            sum(
                sides[pad] * ((pose[pad] @ points[pad]).position - self._tool.position).dot(closing)
                for pad in pads
            )
            for pose in poses
        ]
        forward = self._tool.rotation[:, 0]
        reaches = np.array([(pose[pads[0]] @ points[pads[0]]).position.dot(forward) for pose in poses])
        setbacks = np.round(reaches[0] - reaches, 9) * (len(pads) > 1)  # A fixed jaw stays foremost.
        names = tuple(dict.fromkeys((*self._listed, *steps[0])))
        closed, opened = (np.array([step[name] for name in names]) for step in (steps[0], steps[-1]))
        return Fingers(names, closed, opened, np.round(gaps, 9), setbacks, -sides[pads[0]] * (len(pads) == 1))

    def _moved_by(self, name: str) -> list[str]:
        joints = urdf.named(self._robot, "joint")
        return [link_name(joints[moved], "child") for moved in with_followers(self._robot, {name: 0})]

    def _foremost(self, links: Sequence[str]) -> str:
        centres = self._centres(self._halfway)
        return max(links, key=lambda link: round(centres[link].dot(self._tool.rotation[:, 0]), 4))

    def _centres(self, leaders: Mapping[str, float]) -> dict[str, Array]:
        poses = urdf.link_poses(self._robot, with_followers(self._robot, leaders))
        return {
            link: poses[link].position + poses[link].rotation @ read_inertial(self._links[link]).lever
            for link in self._moved
        }
