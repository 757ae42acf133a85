"""Moves tool and base along with a closing leaf, which the scanner tracks."""

import math
from dataclasses import replace

import numpy as np
import pinocchio as pin
import scipy

from skills.closers.base_arc import ArcFollowing
from skills.closers.hand_off import HandOff
from skills.closers.leaf_tracker import LeafTracker
from skills.motion import during, springs
from skills.robot.command import Command
from skills.robot.geometry import Pose, norm, unit
from skills.skill import CONTROL_PERIOD, Motion

FORESIGHT = 0.4  # s for which a gain in the leaf's speed is projected

_NEARLY_SHUT = 0.002  # m between the fingers; closed ones would be taken to hold something
_LEAD, _WRIST = 0.06, 0.15  # s by which the arm is late; m from the tool point
_SMOOTHING = 0.12  # s, of the steps that each scan makes in the leaf's angle
_RELAXING, _UNLOADING, _LONGEST_OPENING = 0.1, 0.18, 0.6  # s for the springs, and for the fingers
_ALMOST_SHUT, _PASSED = math.radians(22), math.radians(12)
_RETREAT_SPEED, _LONGEST_RETREAT = 0.5, 3.0  # m/s, s
_CLEAR_OF_THE_EDGE = 0.09  # m


class ToolPath:
    """Opens the fingers, and takes the tool through the waypoints of a hand-off."""

    def __init__(self, hand_off: HandOff, base: ArcFollowing, rate: float = 0.0) -> None:
        """`rate` is the leaf's, if it is moving already (rad/s)."""
        passage, task = hand_off.passage, hand_off.passage.task
        self._hand_off, self._base, self._task, self._arm = hand_off, base, task, springs(task)
        self._doorway, angle = passage.doorway, task.belief.articulation.angle
        self.leaf = LeafTracker(self._doorway, passage.scan, task.state.time, angle, rate)
        self.angle = angle
        """Of the leaf, as the tool goes by it."""
        self._arm.obstacles = lambda: passage.obstacles(self.leaf.angle, hand_off.edge)

        self.is_padded, self._first = not hand_off.may_catch, task.state
        table = hand_off.waypoints_from(task.state.tool, angle)
        # From rest where the leaf follows the tool, as the handle is then still deep in the fingers.
        knots = np.vstack((table[0] - (1, 0, 0, 0, 0), table)) if self._doorway.pushed else table
        self._path = scipy.interpolate.PchipInterpolator(knots[:, 0], knots)
        self.time, self.duration = 0.0, float(table[-1, 0])
        """Along the waypoints (s)."""
        self._preload = self._arm.point.position - hand_off.pose_at(angle, table[0], task.state.tool).position
        self._twist = pin.log3(self._arm.point.rotation @ task.state.tool.rotation.T)

        self._opens_at = task.state.time + _UNLOADING * hand_off.may_catch * (rate == 0)
        clearance = task.priors.tool.finger_clearance
        self._free_gap = min(task.model.max_gap - clearance / 5, task.belief.grip.thickness + clearance)
        task.belief.let_go()

    @property
    def past_the_face(self) -> float:
        """How far the tool has overtaken the leaf's other face (m)."""
        doorway, tool = self._doorway, self._task.state.tool
        middle = (tool.position - _WRIST / 2 * tool.rotation[:, 0])[:2]
        off = (middle - doorway.hinge).dot(doorway.tangent(self.leaf.angle)) - doorway.handle[1]
        return float(self._hand_off.far_face - off)

    def advance(self, haste: float = 1.0) -> None:
        """Go on along the waypoints by a period, or by less if the tool is behind."""
        state = self._task.state
        is_free = state.gripper > self._free_gap or state.time > self._opens_at + _LONGEST_OPENING
        if self.time or is_free or not self._hand_off.may_catch:
            self.time += CONTROL_PERIOD * haste * self._hand_off.pace(self._arm.shortfall)

    def update(self, nearer: float = 0.0, rate: float | None = None) -> Command:
        """The command, with the tool some way nearer to the leaf's back than its waypoints have it.

        With a `rate` (rad/s) the tool goes by that, and no longer by the leaf.
        """
        task, arm, leaf = self._task, self._arm, self.leaf
        leaf.update(self._hand_off.passage.scan, task.state.time)
        if rate is None:
            rate = leaf.rate
            lead = min(_LEAD, self.time / 4) * (rate + min(leaf.acceleration, 0.0) * FORESIGHT)
            self.angle += (leaf.angle + lead - self.angle) / _SMOOTHING * CONTROL_PERIOD
        self.angle += rate * CONTROL_PERIOD
        waypoint = self._path(min(self.time, self.duration)) + np.array((0, 0, nearer, 0, 0))
        pose = self._hand_off.pose_at(self.angle, waypoint, self._first.tool)
        # Fingers that are still round the handle would strike it if they gained on a leaf that is pushed.
        is_caught = self._doorway.pushed and not self.time
        fading = 1 - CONTROL_PERIOD / (_LONGEST_OPENING if is_caught else _RELAXING)
        self._preload, self._twist = self._preload * fading, self._twist * fading
        # A fixed jaw is taken off the handle too.
        centring = max(task.state.gripper - self._first.gripper, 0) / 2 * task.model.fingers.lopsided
        position = pose.position + self._preload + centring * pose.rotation[:, 2]
        arm.point = Pose(position, pin.exp3(self._twist) @ pose.rotation)
        arm.lift = task.lift_for(pose.position[2])
        if not self._doorway.pushed and self.time > self._hand_off.waypoints[2, 0]:
            arm.gripper = _NEARLY_SHUT
        elif task.state.time >= self._opens_at:
            arm.gripper = min(task.model.max_gap, self._free_gap + task.priors.tool.finger_clearance / 2)
        # The arc is known to be free. Help for an arm that moves so fast would throw the base off it.
        twist = self._base.update(task.state.base, self.angle, rate)
        return replace(arm.update(task.state, twist), base_twist=twist)

    def retreat(self) -> Motion:
        """Stop the base, and draw the tool out of the leaf's sweep."""
        task, arm, doorway = self._task, self._arm, self._doorway
        arm.point = task.state.tool
        for _ in during(task, _LONGEST_RETREAT):
            self.leaf.update(self._hand_off.passage.scan, task.state.time)
            tool, base = task.state.tool.position[:2], task.state.base[:2]
            distance, bearing = doorway.polar(tool)
            is_outside = distance > self._hand_off.edge + _CLEAR_OF_THE_EDGE
            is_clear = is_outside or self.leaf.angle < bearing - _PASSED
            if is_clear and norm(task.state.base_velocity) < _RETREAT_SPEED / 10:
                break
            way = tool - doorway.hinge if bearing > _ALMOST_SHUT else base - tool
            # The tool goes along with the braking base, which may be nearer to the wall than it.
            velocity = unit(way) * _RETREAT_SPEED * (not is_clear) + task.state.base_velocity[:2] * is_clear
            arm.move(np.append(velocity, 0))
            yield replace(arm.update(task.state), base_twist=np.zeros(3))
