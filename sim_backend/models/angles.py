"""Angles that were written in degrees, where URDF has radians."""

import math
from xml.etree.ElementTree import Element

from skills.files.urdf_document import numbers, spell, summarise

DEGREES = (15.0, 360.0)
"""A hinge's limit in this range is no plausible number of radians."""
_FULL_TURN = math.tau + 0.02  # as it is rounded in files


def repair_degrees(robot: Element) -> list[str]:
    """Convert joint limits that are plainly in degrees, in place, and point out other angles that may be."""
    converted, wide = [], []
    for joint in robot.findall("joint[@type='revolute']"):
        for limit in joint.findall("limit")[:1]:
            ends = {key: _finite(limit.get(key, "")) for key in ("lower", "upper") if key in limit.attrib}
            widest = max(ends.values(), key=abs, default=0.0)
            if not all(map(math.isfinite, ends.values())):
                continue
            if DEGREES[0] <= abs(widest) <= DEGREES[1]:
                limit.attrib.update({key: spell([math.radians(end)]) for key, end in ends.items()})
                converted.append(f"{widest:g} of {joint.get('name')}")
            elif _FULL_TURN < abs(widest) < DEGREES[0]:
                wide.append(f"{widest:g} of {joint.get('name')}")
    turned = [
        f"line {getattr(origin, 'line', '?')}"
        for path in ("joint/origin", "link/visual/origin", "link/collision/origin")
        for origin in robot.findall(path)
        if abs(numbers(origin, "rpy", (0, 0, 0))).max() >= DEGREES[0]
    ]
    return [
        *summarise("Read as degrees each limit that looks like degrees, though URDF has radians", converted),
        *summarise("Kept as radians each limit of more than a full turn, which may be degrees", wide),
        *summarise("Kept as radians each rpy that looks like degrees; correct it if it is", turned),
    ]


def _finite(text: str) -> float:
    """NaN for anything else, which the joint's reader explains."""
    try:
        return float(text)
    except ValueError:
        return math.nan
