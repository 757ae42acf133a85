"""A lever or knob on its return spring, and the bolt that it draws."""

from sim_backend.engine import Body, Engine

_LEVER_SPRING, _KNOB_SPRING = (0.6, 1.0), (0.3, 0.4)  # preload (Nm) and rate (Nm/rad)
_RETURN_SPEED = 6.0  # rad/s
_DRAWN_AT = 0.9  # of the handle's turn
_BOLT_FORCE, _BOLT_SPEED = 20.0, 0.3  # N, m/s
# The bolt is bevelled: between these openings at the handle (m), the strike's lip holds it in.
_ON_THE_LIP = (0.004, 0.04)


class Spindle:
    def __init__(self, engine: Engine, body: Body, joint: str, is_knob: bool) -> None:
        self._engine, self._body, self._joint = engine, body.id, body.joints[joint]
        self._preload, self._rate = _KNOB_SPRING if is_knob else _LEVER_SPRING
        self._full_turn = max(map(abs, engine.getJointInfo(body.id, self._joint)[8:10]))
        self.turned = 0.0
        """As a share of the way to its stop."""
        self.update()

    def update(self) -> None:
        engine = self._engine
        angle = abs(engine.getJointState(self._body, self._joint)[0])
        self.turned = angle / self._full_turn
        # A motor that strives for the rest position, with no more than the spring's torque.
        engine.setJointMotorControl2(
            self._body,
            self._joint,
            engine.POSITION_CONTROL,
            targetPosition=0,
            force=self._preload + self._rate * angle,
            maxVelocity=_RETURN_SPEED,
        )


class Bolt:
    """It holds the door by contact with the strike. A locked one does not follow the handle."""

    def __init__(self, engine: Engine, body: Body, joint: str, spindle: Spindle | None) -> None:
        self._engine, self._body, self._joint = engine, body.id, body.joints[joint]
        self._spindle = spindle
        self._throw = engine.getJointInfo(body.id, self._joint)[9]

    def update(self, opening_at_handle: float) -> None:
        drawn = min(1.0, self._spindle.turned / _DRAWN_AT) if self._spindle else 0.0
        if _ON_THE_LIP[0] < opening_at_handle < _ON_THE_LIP[1]:
            drawn = 1.0
        self._engine.setJointMotorControl2(
            self._body,
            self._joint,
            self._engine.POSITION_CONTROL,
            targetPosition=drawn * self._throw,
            force=_BOLT_FORCE,
            maxVelocity=_BOLT_SPEED,
        )
