"""A lever, knob or push bar on its return spring, and the bolt that it draws."""

import math
from collections.abc import Callable

from sim_backend.engine import Body, Engine
from sim_backend.generated.room_door import BOLT_JOINT
from sim_backend.models.prepared import PreparedModel
from sim_backend.spec import GeneratedHandle, GeneratedMechanism, UrdfMechanism
from skills.errors import InputError, Problem

_LEVER_SPRING, _KNOB_SPRING = (0.6, 1.0), (0.3, 0.4)  # preload (Nm) and rate (Nm/rad)
_LEVER_TORQUE, _KNOB_TORQUE = 1.3, 0.65  # Nm at the stop
_PRELOAD = 0.46  # of the effort at the stop
_RETURN_RATE, _RETURN_SPEED = 6.0, 0.2  # rad/s, and m/s for a push bar
_DRAWN_AT = 0.9  # of the handle's travel
_BOLT_FORCE, _BOLT_SPEED = 20.0, 0.3  # N, m/s
# The bolt is bevelled: between these openings at the handle (m), the strike's lip holds it in.
_ON_THE_LIP = (0.004, 0.04)
_PLAY = 0.001  # m at the handle
_PUSH_BAR_ARM = 0.1  # m: a push bar binds as a lever of this length does


class Latch:
    """Openings are in metres at the handle.

    A generated door is held by its bolt's contact with the strike. `stop` is the same hold as a limit on
    the leaf's joint: for models, which have no strike, and for latches of a stated depth or turn.
    """

    def __init__(
        self,
        engine: Engine,
        body: Body,
        model: PreparedModel,
        spec: GeneratedMechanism | UrdfMechanism,
        opening: float,
    ) -> None:
        made = isinstance(spec, GeneratedMechanism)
        handle = spec.handle if isinstance(spec, GeneratedMechanism) else GeneratedHandle()
        is_pressed = spec.latch != "none" or model.handle.kind == "push_bar"
        joint = model.lever_joint or (model.press_joint if is_pressed else None)
        if spec.latch == "latched" and joint is None:
            cause = "the handle has no joint of its own, so it cannot draw a latch"
            raise InputError(Problem(cause, "Put it on a joint in the model, or use breakaway_force."))
        self.spindle = Spindle(engine, body, joint, model.handle.kind == "knob", handle) if joint else None
        self._drawn_by = self.spindle if spec.latch == "latched" else None
        self._bolt = Bolt(engine, body) if made and BOLT_JOINT in body.joints else None
        self._is_fitted, self._friction = spec.latch != "none", spec.latch_friction
        self._depth = spec.latch_depth or _ON_THE_LIP[0]
        is_stated = bool(spec.latch_depth or handle.turn_deg) or model.handle.kind == "push_bar"
        self._limits_leaf = self._is_fitted and (self._bolt is None or is_stated)
        self.stop = math.inf
        """Beyond which the leaf cannot open now."""
        self._catch(opening)

    def update(self, opening: float, load: Callable[[], float]) -> None:
        """`load` gives the force that presses the leaf towards open (N)."""
        if self.spindle:
            binds = self._friction and self._drawn_by and self._holds(opening)
            self.spindle.update(self._friction * max(0.0, load()) if binds else 0.0)
        if self._bolt:
            self._bolt.draw(1.0 if _ON_THE_LIP[0] < opening < _ON_THE_LIP[1] else self._drawn)
        self._catch(opening)

    def is_home(self, opening: float) -> bool:
        return self._holds(opening) and opening <= _ON_THE_LIP[0]

    @property
    def _drawn(self) -> float:
        return min(1.0, self._drawn_by.turned / _DRAWN_AT) if self._drawn_by else 0.0

    def _holds(self, opening: float) -> bool:
        return self._is_fitted and self._drawn < 1 and (opening < self._depth or self.stop < math.inf)

    def _catch(self, opening: float) -> None:
        """A bolt that is let back too soon catches where the leaf is. It never hinders shutting."""
        if not (self._limits_leaf and self._holds(opening)):
            self.stop = math.inf
        elif opening < self.stop - 2 * _PLAY:
            self.stop = opening + _PLAY if opening > _ON_THE_LIP[0] else max(opening, _PLAY)


class Spindle:
    """The handle's joint. Efforts are in Nm, or in N for a push bar."""

    def __init__(self, engine: Engine, body: Body, joint: str, is_knob: bool, spec: GeneratedHandle) -> None:
        self._engine, self._body, self._joint = engine, body.id, body.joints[joint]
        info = engine.getJointInfo(body.id, self._joint)
        self._slides, self._full_turn = info[2] == engine.JOINT_PRISMATIC, max(map(abs, info[8:10]))
        self._preload, self._rate = _KNOB_SPRING if is_knob else _LEVER_SPRING
        if self._slides or spec.torque or spec.turn_deg:
            torque = spec.torque or (_KNOB_TORQUE if is_knob else _LEVER_TORQUE)
            effort = spec.press_force if self._slides else torque
            self._preload, self._rate = _PRELOAD * effort, (1 - _PRELOAD) * effort / self._full_turn
        self.turned = 0.0
        """As a fraction of the way to its stop."""
        self.update()

    def update(self, binding: float = 0.0) -> None:
        """`binding` is the Coulomb friction of a loaded bolt (Nm)."""
        engine = self._engine
        position, _, _, resisting = engine.getJointState(self._body, self._joint)
        self.turned = abs(position) / self._full_turn
        spring = self._preload + self._rate * abs(position)
        friction = binding / _PUSH_BAR_ARM if self._slides else binding
        if friction and abs(resisting) > spring - friction:
            control = engine.VELOCITY_CONTROL
            engine.setJointMotorControl2(self._body, self._joint, control, force=spring + friction)
            return
        # A motor that strives for the rest position, with no more than the spring's effort.
        engine.setJointMotorControl2(
            self._body,
            self._joint,
            engine.POSITION_CONTROL,
            targetPosition=0,
            force=spring - friction,
            maxVelocity=_RETURN_SPEED if self._slides else _RETURN_RATE,
        )


class Bolt:
    """A generated door's, which holds it by contact with the strike."""

    def __init__(self, engine: Engine, body: Body) -> None:
        self._engine, self._body, self._joint = engine, body.id, body.joints[BOLT_JOINT]
        self._throw = engine.getJointInfo(body.id, self._joint)[9]

    def draw(self, fraction: float) -> None:
        self._engine.setJointMotorControl2(
            self._body,
            self._joint,
            self._engine.POSITION_CONTROL,
            targetPosition=fraction * self._throw,
            force=_BOLT_FORCE,
            maxVelocity=_BOLT_SPEED,
        )
