"""Keeps the tool's force within the task's limit, by bounding its speed."""

import math

import numpy as np

from skills.robot.geometry import Array, Pose, norm, unit, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

# N that each m/s adds when the mechanism hits a rigid stop, with an arm of the reference mass at the tool.
_IMPACT, _REFERENCE_MASS = {"hook": 380.0, "gripper": 500.0}, 2.5
_MASS_EXPONENT = 0.55  # a little over a spring's, as a pad hardens when it is squeezed
_BARE_FINGERS = 1.28  # times the blow of Unlatch's own tools, which have thick rubber
_PER_KILOGRAM = 260.0  # N per m/s for each kg beyond the reference, which is stopped within one sample
# Rubber pads stop a gripped arm in about 10 ms, and its dampers push on meanwhile. N per m/s for each kg,
# and for each Ns/m. Fitted to simulated blows of five arms, from 2 to 12 kg at the tool.
_PADDED_PER_KILOGRAM, _DAMPING_FRACTION = 105.0, 0.85
_HEAVIEST = 45.0  # kg; along a stretched arm its links and base give way instead
_OVERSHOOT, _LEANING_OVERSHOOT = 1.05, 1.03  # times the limit, which a blow may reach, and a steady push
_LEANING_SHARE = 0.3  # of the impact, which is all that speed adds once the tool is in contact
_SLOWEST, _NO_STALL = 0.012, 0.007  # m/s with a light arm, and with any: less would pass for a stall
_NEVER_TOO_FAST, _GIVING_WAY = 0.025, 2.0  # m/s, which the encoders' noise stays under; N
_SLACK = 1.05  # times the speed of a skill that minds the limit itself
_SAME_POSTURE = 0.05  # rad


class ForceLimit:
    """A blow is over before any sensor reports it, so the speed must be one whose blow would be bearable.

    The blow grows with the mass and the damping that the arm seems to have in that direction.
    """

    def __init__(self, model: RobotModel, limit: float, least_impact: float = 0.0) -> None:
        """`least_impact` is the backend's own figure, in N for each m/s."""
        self._model, self._limit, self._least_impact = model, limit, least_impact
        self._posture: list[float] | None = None
        self._friction = (model.drives.coulomb + model.drives.static).tolist()
        self._mobility, self._levers = np.eye(3), np.zeros((3, len(model.ready)))
        self._gripped: tuple[Array, Array] | None = None
        """The arm's mass and damping at a tool that cannot turn or give way sideways."""
        self._last: RobotState | None = None

    def speed(self, state: RobotState, force: Array, direction: Array) -> float:
        """The fastest at which a held mechanism may move in a direction, as it may be blocked (m/s)."""
        impact = self.impact(state, direction)
        slowest = max(_SLOWEST * min(1.0, 2 * _IMPACT["gripper"] / impact), _NO_STALL)
        along = abs(float(force.dot(direction)))
        # The other figures, and the backend's, are for the worst direction and have their own margin.
        most = self._limit * (_OVERSHOOT if self._gripped is None or impact == self._least_impact else 1.0)
        most_along = math.sqrt(max(most**2 - norm(force) ** 2 + along**2, 0))
        # No joint gives until the force has overcome its friction.
        levers = zip(self._friction, direction.dot(self._levers).tolist(), strict=True)
        sticking = min([friction / (abs(lever) or 1e-6) for friction, lever in levers])
        return max((most_along - along - min(sticking, self._limit / 3)) / impact, slowest)

    def ease(self, state: RobotState, before: Pose, wanted: Pose, period: float) -> Pose:
        """The equilibrium point of a tool that holds something, less what would drive that on too fast.

        It goes by the tool's own speed, so a force may build up quickly against a handle that stands still.
        """
        last, self._last = self._last or state, state
        moved, elapsed = state.tool.position - last.tool.position, state.time - last.time
        if norm(moved) <= _NEVER_TOO_FAST * elapsed or state.force.dot(way := unit(moved)) < -_GIVING_WAY:
            return wanted
        bearable = _SLACK * self.speed(state, state.force, way)
        excess = (wanted.position - before.position).dot(way) - bearable * period
        return (
            wanted.shifted(-excess * way) if excess > 0 and norm(moved) > bearable * elapsed / 2 else wanted
        )

    def restrain(self, state: RobotState, before: Pose, wanted: Pose, period: float) -> Pose:
        """The equilibrium point, less what would press on too fast. Beyond the limit it backs away."""
        if (force := norm(state.force)) < self._limit / 2:
            return wanted
        pressing = state.force / force
        speed = (_LEANING_OVERSHOOT * self._limit - force) / (_LEANING_SHARE * self.impact(state, pressing))
        excess = (wanted.position - before.position).dot(pressing) - speed * period
        return wanted.shifted(-excess * pressing) if excess > 0 else wanted

    def impact(self, state: RobotState, direction: Array) -> float:
        """The force that each m/s in a direction adds at a rigid stop (N)."""
        self._follow_posture(state)
        model = self._model
        mass = 1 / max(_along(self._mobility, direction), 1 / _HEAVIEST)
        if self._gripped is None:
            light = _IMPACT[model.tool_kind] * max(mass / _REFERENCE_MASS, 1) ** _MASS_EXPONENT
            light *= 1 if model.description.tools[model.tool_kind].mount else _BARE_FINGERS
        else:
            held, damping = _along(self._gripped[0], direction), _along(self._gripped[1], direction)
            # A very light arm bounces on the pads. Near a singularity the handle swivels between them.
            inertial = _PADDED_PER_KILOGRAM * max(held, math.sqrt(held * _REFERENCE_MASS))
            light = min(inertial + _DAMPING_FRACTION * damping, _PER_KILOGRAM * max(mass, _REFERENCE_MASS))
        return max(light, _PER_KILOGRAM * (mass - _REFERENCE_MASS), self._least_impact)

    def _follow_posture(self, state: RobotState) -> None:
        model, posture = self._model, [*state.position.tolist(), state.base[2]]
        if self._posture is not None and math.dist(posture, self._posture) < _SAME_POSTURE:
            return
        to_world, inertia = yaw_rotation(state.base[2]), model.inertia(state.position)
        self._posture, self._levers = posture, to_world.dot(model.jacobian(state.position)[:3])
        self._mobility = self._levers.dot(np.linalg.solve(inertia, self._levers.T))
        if (
            model.tool_kind == "gripper"
            and model.description.tools["gripper"].mount
            and not model.has_short_arm
        ):
            rates = model.inverse_jacobian(state.position)[:, :3].dot(to_world.T)
            self._gripped = rates.T.dot(inertia).dot(rates), (rates.T * model.damping).dot(rates)


def _along(matrix: Array, direction: Array) -> float:
    return float(direction.dot(matrix).dot(direction))
