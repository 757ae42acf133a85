"""Faults of the sensors, and of the link that carries their readings."""

import math
from collections import deque
from dataclasses import replace

import numpy as np

from sim_backend.fault_spec import DelayedState, ForceBias, ForceNan, ForceSpike, OdometryDrift, StaleState
from sim_backend.faults.scene import Course, Distortion, Scene
from skills.robot.geometry import Array, unit
from skills.robot.sensing import Readings


def force_bias(scene: Scene, fault: ForceBias) -> Course:
    yield from scene.until(fault)
    start, error = scene.time, _wrench_error(scene, fault)

    def shifted(readings: Readings) -> Readings:
        share = min(1.0, max(0.0, readings.time - start) / fault.ramp) if fault.ramp else 1.0
        return replace(readings, wrench=readings.wrench + share * error)

    yield from _distort(scene, shifted, None)


def force_spike(scene: Scene, fault: ForceSpike) -> Course:
    yield from scene.until(fault)
    while True:
        start = scene.time
        yield from _distort(scene, _adding(_wrench_error(scene, fault)), fault.duration)
        if fault.every is None:
            return
        yield from scene.pause(start + fault.every - scene.time)


def force_nan(scene: Scene, fault: ForceNan) -> Course:
    yield from scene.until(fault)
    yield from _distort(scene, _adding(np.full(6, math.nan)), fault.duration)


def stale_state(scene: Scene, fault: StaleState) -> Course:
    yield from scene.until(fault)
    yield from _distort(scene, lambda readings: None, fault.duration)


def delayed_state(scene: Scene, fault: DelayedState) -> Course:
    yield from scene.until(fault)
    under_way: deque[Readings] = deque()

    def late(readings: Readings) -> Readings | None:
        under_way.append(readings)
        arrived = None
        while under_way and under_way[0].time + fault.delay <= scene.time + 1e-9:
            arrived = under_way.popleft()
        return arrived

    yield from _distort(scene, late, None)


def odometry_drift(scene: Scene, fault: OdometryDrift) -> Course:
    yield from scene.until(fault)
    sensors, (along, left) = scene.world.sensors, fault.error
    before, driven = sensors.true_base, 0.0
    while fault.distance is None or driven < fault.distance:
        if sensors.true_base is not before:
            (x, y, _), before = (sensors.true_base - before).tolist(), sensors.true_base
            turn = math.radians(fault.heading_deg) * math.hypot(x, y)
            sensors.miscount(np.array([along * x - left * y, along * y + left * x, turn]))
            driven += math.hypot(x, y)
        yield


def _distort(scene: Scene, distortion: Distortion, duration: float | None) -> Course:
    """Spoil the readings for a duration, and at least once."""
    is_used = False

    def noted(readings: Readings) -> Readings | None:
        nonlocal is_used
        is_used = True
        return distortion(readings)

    scene.distortions.append(noted)
    if duration is None:
        return
    yield from scene.pause(duration)
    while not is_used:
        yield
    scene.distortions.remove(noted)


def _adding(error: Array) -> Distortion:
    return lambda readings: replace(readings, wrench=readings.wrench + error)


def _wrench_error(scene: Scene, fault: ForceBias | ForceSpike) -> Array:
    """What the sensor must add for the robot to believe that the tool exerts the fault's force."""
    random = scene.world.sensors.random.spawn(1)[0]  # A child, so that the other noise stays as it was.
    direction = random.standard_normal(3) if fault.direction is None else np.array(fault.direction)
    force = -fault.force * unit(direction) @ scene.model.sensor_in_tool().rotation
    return np.concatenate((force, np.zeros(3)))
