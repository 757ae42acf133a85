"""The springs that shut a mechanism: a magnet or gasket, a door closer, and a soft-close fitting."""

import math

from sim_backend.spec import Fittings

_MAGNET_REACH = 0.015  # m at the handle, over which the breakaway force fades
_SHUTTING_RATE = 0.28  # rad/s: just over five seconds from a right angle, as in EN 1154
_SLIDE_SHUTTING_SPEED = 0.15  # m/s
_LEAST_SURPLUS = 0.1  # of the closer's force, over friction
_SOFT_CLOSE_REACH, _SOFT_CLOSE_SPEED = 0.05, 0.06  # m and m/s at the handle
_HARDEST_BRAKING = 2.0  # times the soft-close spring's force


class Closer:
    """Openings are in radians, or in metres where `radius` is None; forces are at the handle."""

    def __init__(self, spec: Fittings, friction: float, radius: float | None, full_travel: float) -> None:
        self._spec, self._lever_arm = spec, radius or 1.0
        self._top_speed = _SHUTTING_RATE if radius else _SLIDE_SHUTTING_SPEED
        """At which the damper bears the whole spring."""
        if spec.closer_time == 0:
            self._top_speed = math.inf
        elif spec.closer_time and spec.closer_force:
            # The valve is set with the door hung, so it allows for the friction.
            surplus = max(1 - friction / spec.closer_force, _LEAST_SURPLUS)
            self._top_speed = (math.pi / 2 if radius else full_travel) / spec.closer_time / surplus

    def force(self, opening: float, speed: float) -> float:
        """Towards shut (N). The dampers act only while it shuts."""
        spec, shutting_speed = self._spec, min(0.0, speed)
        held = 1 - opening * self._lever_arm / _MAGNET_REACH
        force = spec.breakaway_force * held if held > 0 else 0.0
        if spec.closer_force:
            force += spec.closer_force * max(0.0, 1 + shutting_speed / self._top_speed)
        if spec.soft_close_force and opening * self._lever_arm < _SOFT_CLOSE_REACH:
            undamped = 1 + shutting_speed * self._lever_arm / _SOFT_CLOSE_SPEED
            force += spec.soft_close_force * max(-_HARDEST_BRAKING, undamped)
        return force
