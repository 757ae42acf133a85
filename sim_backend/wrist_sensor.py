"""The load that the tool puts on the wrist's force-torque sensor."""

import numpy as np

from sim_backend.contacts import Contacts
from sim_backend.engine import Body, Engine, rotation_of
from skills.robot.geometry import UP, Array, cross
from skills.robot.model import RobotModel
from skills.robot.sensing import GRAVITY, wrench_transform


class WristSensor:
    """Contacts, weight and inertia of the tool, added up.

    Bullet's own joint sensor is not used: it takes the fingers' motors and gearing for outside
    forces, and reports moments that are not there.
    """

    def __init__(self, engine: Engine, body: Body, model: RobotModel, contacts: Contacts) -> None:
        self._engine, self._body, self._contacts = engine, body, contacts
        self._link = body.links[model.tool.frame]
        self._mass, self._centre = model.payload()
        self._tool_to_sensor = np.linalg.inv(wrench_transform(model.sensor_in_tool()))
        self._velocity = np.zeros(3)

    def load(self, elapsed: float) -> Array:
        """Force and torque in the sensor's frame, `elapsed` seconds after the last reading."""
        state = self._engine.getLinkState(self._body.id, self._link, 1, 1)
        rotation = rotation_of(state[5])
        lever = rotation.dot(self._centre)
        velocity = state[6] + cross(np.array(state[7]), lever)
        body_force = -self._mass * (GRAVITY * UP + (velocity - self._velocity) / elapsed)
        self._velocity = velocity
        force = body_force + self._contacts.force
        moment = cross(lever, body_force) + self._contacts.moment_about(state[4])
        return self._tool_to_sensor.dot(np.concatenate((force.dot(rotation), moment.dot(rotation))))
