"""What touches the robot, step by step. The force sensor feels it and the referee judges it."""

from collections import deque
from typing import Any, TypeAlias

from sim_backend.engine import TIME_STEP, Body, Engine

Contact: TypeAlias = tuple[Any, ...]
"""A row of PyBullet's `getContactPoints`, with the robot as body A."""
_Vector: TypeAlias = tuple[float, float, float]

_WINDOW = round(0.01 / TIME_STEP)  # physics steps
_NO_FORCE = (0.0, 0.0, 0.0)


class Contacts:
    def __init__(self, engine: Engine, robot: Body, tool_links: set[int]) -> None:
        self._engine, self._robot, self._tool_links = engine, robot, tool_links
        self._order = PairOrder(engine)
        self._recent = deque([_NO_FORCE] * _WINDOW, _WINDOW)
        self._on_tool: list[tuple[_Vector, _Vector]] = []
        """Where each contact is, and its force."""
        self._push: tuple[_Vector, _Vector] | None = None
        self.touches_tool = False
        self.elsewhere: list[Contact] = []
        """Those of the last step that press on any other part of the robot."""
        self.force: tuple[float, ...] = _NO_FORCE
        """Of the world on the tool, averaged over the last 10 ms."""

    def push_tool(self, link: int, point: _Vector, force: _Vector) -> None:
        """Press on the tool during the next step, as a hand would. It is felt like any other contact."""
        self._engine.applyExternalForce(self._robot.id, link, force, point, self._engine.WORLD_FRAME)
        self._push = point, force

    def step(self) -> None:
        """Gather the contacts of the physics step that has just been taken."""
        self._on_tool, self.elsewhere = [], []
        x = y = z = 0.0
        for contact in self._engine.getContactPoints(self._robot.id):
            if contact[9] <= 0:
                continue
            if contact[3] in self._tool_links:
                dx, dy, dz = force = force_of(contact, self._order.is_first(contact))
                self._on_tool.append((contact[5], force))
                x, y, z = x + dx, y + dy, z + dz
            else:
                self.elsewhere.append(contact)
        self.touches_tool = bool(self._on_tool)
        if self._push:
            self._on_tool.append(self._push)
            (dx, dy, dz), self._push = self._push[1], None
            x, y, z = x + dx, y + dy, z + dz
        self._recent.append((x, y, z))
        if self._on_tool or self.force != _NO_FORCE:
            xs, ys, zs = zip(*self._recent, strict=True)
            self.force = (sum(xs) / _WINDOW, sum(ys) / _WINDOW, sum(zs) / _WINDOW)

    def moment_about(self, point: tuple[float, ...]) -> _Vector:
        """Of the world on the tool, in the last step."""
        x = y = z = 0.0
        for (px, py, pz), (fx, fy, fz) in self._on_tool:
            rx, ry, rz = px - point[0], py - point[1], pz - point[2]
            x, y, z = x + ry * fz - rz * fy, y + rz * fx - rx * fz, z + rx * fy - ry * fx
        return x, y, z


class PairOrder:
    """Which body of a contact the solver took as its first.

    Asked for one body's contacts, PyBullet turns each normal to suit that body, but not the friction.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._is_first: dict[tuple[int, ...], bool] = {}

    def is_first(self, contact: Contact) -> bool:
        pair = contact[1:5]
        if pair not in self._is_first:
            self._is_first[pair] = any(row[1:5] == pair for row in self._engine.getContactPoints())
        return self._is_first[pair]


def force_of(contact: Contact, is_first: bool) -> _Vector:
    """On the contact's body A."""
    (nx, ny, nz), _, normal, first, (ax, ay, az), second, (bx, by, bz) = contact[7:14]
    if not is_first:
        first, second = -first, -second
    return (
        normal * nx + first * ax + second * bx,
        normal * ny + first * ay + second * by,
        normal * nz + first * az + second * bz,
    )
