"""The load that the tool puts on the wrist's force-torque sensor."""

import numpy as np

from sim_backend.contacts import Contacts
from sim_backend.engine import Body, Engine
from skills.robot.geometry import GRAVITY
from skills.robot.model import RobotModel
from skills.robot.sensing import wrench_transform


class WristSensor:
    """Contacts, weight and inertia of the tool, added up.

    Bullet's own joint sensor is not used: it takes the fingers' motors and gearing for outside
    forces, and reports moments that are not there.
    """

    def __init__(
        self, engine: Engine, body: Body, model: RobotModel, contacts: Contacts, mass_error: float = 0.0
    ) -> None:
        self._engine, self._body, self._contacts = engine, body, contacts
        self._link = body.links[model.tool.frame]
        mass, centre = model.payload()
        self._mass = mass * (1 + mass_error)
        self._centre = centre.tolist()
        self._tool_to_sensor = np.linalg.inv(wrench_transform(model.sensor_in_tool()))
        self._velocity = (0.0, 0.0, 0.0)

    def load(self, elapsed: float) -> list[float]:
        """Force and torque in the sensor's frame, `elapsed` seconds after the last reading."""
        # Written out by components: arrays of three cost several times as much as their arithmetic.
        point, orientation, (vx, vy, vz), (wx, wy, wz) = self._engine.getLinkState(
            self._body.id, self._link, 1, 1
        )[4:]
        a, b, c, d, e, f, g, h, i = self._engine.getMatrixFromQuaternion(orientation)
        x, y, z = self._centre
        x, y, z = a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z
        before = self._velocity
        vx, vy, vz = self._velocity = vx + wy * z - wz * y, vy + wz * x - wx * z, vz + wx * y - wy * x
        rate = self._mass / elapsed
        fx, fy = rate * (before[0] - vx), rate * (before[1] - vy)
        fz = rate * (before[2] - vz) - self._mass * GRAVITY
        mx, my, mz = self._contacts.moment_about(point)
        cx, cy, cz = self._contacts.force
        force = fx + cx, fy + cy, fz + cz
        moment = mx + y * fz - z * fy, my + z * fx - x * fz, mz + x * fy - y * fx
        in_tool: list[float] = []
        for x, y, z in (force, moment):
            in_tool += a * x + d * y + g * z, b * x + e * y + h * z, c * x + f * y + i * z
        return self._tool_to_sensor.dot(in_tool).tolist()
