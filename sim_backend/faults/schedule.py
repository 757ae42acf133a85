"""Runs a scenario's faults beside the physics."""

from collections.abc import Callable, Sequence
from typing import Any

from sim_backend.fault_spec import CoveredLens, Fault, NoHandle
from sim_backend.faults import box, handle, leaf, sensing
from sim_backend.faults.scene import Course, Scene
from sim_backend.world import World
from skills.robot.handle import Handle
from skills.robot.model import RobotModel
from skills.robot.sensing import Readings

_COURSES: dict[str, Callable[[Scene, Any], Course]] = {
    "block": leaf.block,
    "shove": leaf.shove,
    "box": box.box,
    "slip": handle.slip,
    "force_bias": sensing.force_bias,
    "force_spike": sensing.force_spike,
    "force_nan": sensing.force_nan,
    "stale_state": sensing.stale_state,
    "delayed_state": sensing.delayed_state,
    "odometry_drift": sensing.odometry_drift,
    "covered_lens": Scene.until,
}
_OVER = object()


class Faults:
    """Raises `InputError` for a fault that this world has no room for."""

    def __init__(self, world: World, model: RobotModel, faults: Sequence[Fault]) -> None:
        self._scene, self._faults = Scene(world, model), faults
        self._phantoms = [fault for fault in faults if isinstance(fault, NoHandle)]
        self._courses = [
            _COURSES[fault.kind](self._scene, fault) for fault in faults if not isinstance(fault, NoHandle)
        ]

    def step(self) -> None:
        """One physics step, with the faults acting."""
        self._courses = [course for course in self._courses if next(course, _OVER) is not _OVER]
        self._scene.world.step()
        self._scene.steps += 1

    def deliver(self, readings: Readings) -> Readings | None:
        """What reaches the robot of the sensors' readings, if anything."""
        for distort in tuple(self._scene.distortions):
            if (distorted := distort(readings)) is None:
                return None
            readings = distorted
        return readings

    def covers(self, camera: str) -> bool:
        """Whether something is over a camera's lens by now."""
        return any(
            isinstance(fault, CoveredLens) and fault.camera in (None, camera) for fault in self._scene.begun
        )

    def notes(self) -> tuple[str, ...]:
        """On each fault that has not begun, and so has put nothing to the test."""
        return tuple(
            f"The {fault.kind} of 'faults.{index}' never began, so it tested nothing."
            for index, fault in enumerate(self._faults)
            if not isinstance(fault, NoHandle) and fault not in self._scene.begun
        )

    def told(self, perceived: Handle) -> Handle:
        """The handle that the robot is told of."""
        for fault in self._phantoms:
            perceived = handle.phantom(self._scene, fault, perceived)
        return perceived
