"""How far a door or a drawer stood ajar when it was first held."""

import math

from skills.estimation.mechanism import Mechanism
from skills.estimation.surface import Surface
from skills.planning.wall import Wall
from skills.priors import DoorPriors
from skills.robot.geometry import UP, Array, clamp
from skills.robot.handle import Handle

_LEAST_AJAR = math.radians(4)
_USUAL_PROJECTION, _FRONT_THICKNESS = 0.035, 0.018  # m, of a handle on furniture and of its leaf
_LEAST_PROJECTION = 0.012  # m from the leaf to a tool point that holds its handle


def ajar_in_wall(wall: Wall, hinge: Mechanism, priors: DoorPriors) -> float | None:
    """The angle between leaf and wall (rad), if this is a room door whose hinge lies in that wall.

    No leaf stands beyond shut. One that seems to was shut, and its normal was misjudged.
    """
    assert hinge.radius is not None
    ajar = wall.leaf_turn * float(hinge.axis.dot(UP))
    tolerance = priors.max_reveal + 2 * (hinge.radius_sd or 0.0) * math.sin(abs(wall.leaf_turn))
    is_room_door = hinge.radius > priors.min_room_door_radius
    if not (is_room_door and abs(wall.offset(hinge.origin)) < tolerance):
        return None
    was_misjudged = (
        wall.is_plainly_ajar and hinge.certain and -ajar < math.radians(priors.max_normal_error_deg)
    )
    return ajar if ajar > 0 else 0.0 if was_misjudged else None


def ajar_on_carcass(front: Surface, told: Handle, hinge: Mechanism, held: Array, face: Array | None) -> float:
    """The same for a cupboard's door, which hangs above the scanner. Zero unless scan and hinge agree.

    `held` is where the handle was taken, and `face` where the tool met the leaf, if it did.
    """
    assert hinge.radius is not None
    projection = -_FRONT_THICKNESS / 2 if told.kind == "recessed" else _USUAL_PROJECTION
    if face is not None:
        felt = float((held - face).dot(told.normal))
        # A light leaf may have been nudged on since it was met.
        projection = felt if told.kind == "recessed" else max(felt, _LEAST_PROJECTION)
    # A plinth may lie deeper than the carcass, so the scan only confirms.
    by_scan = front.depth + (held - told.position).dot(front.normal) - _FRONT_THICKNESS
    by_hinge = (held - hinge.origin).dot(front.normal) - _FRONT_THICKNESS / 2
    ajar, seen, shut = (
        math.asin(clamp(out / hinge.radius, -1, 1)) for out in (by_hinge, by_scan, projection)
    )
    return ajar - shut if min(ajar, seen) - shut > _LEAST_AJAR else 0.0


def drawer_ajar(front: Surface, told: Handle, held: Array) -> float:
    """How far a drawer's front stood before what the scanner saw under it (m)."""
    depth = front.depth + float((held - told.position).dot(front.normal))
    return depth - _USUAL_PROJECTION - _FRONT_THICKNESS
