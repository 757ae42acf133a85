"""Where the arm's links are, seen from above, for each cell of the workspace."""

import numpy as np
import scipy

from skills.robot.geometry import Array, norm
from skills.robot.model import RobotModel

_WRIST_LENGTH = 0.25  # m of tool and wrist that lie along the tool's axis
_AT_THE_HANDLE, _SPACING = 0.15, 0.13  # m from the tool point, and between the circles


class ArmShape:
    """A few circles that stand for the arm.

    Each is kept as its offset from the line between shoulder and wrist. That changes little within a
    cell, so the nearest cell serves. Points in the plane are complex numbers.
    """

    def __init__(self, model: RobotModel, offsets: Array | None = None) -> None:
        """`offsets` is a result of `tabulate`. With none, the arm keeps the bend of its ready posture."""
        self._model, body = model, model.collisions
        centres, tool = body.spheres(model.ready, 0.0), model.tool_pose(model.ready).position
        self._spheres: list[int] = []
        for index in np.argsort(-body.sphere_radii, kind="stable").tolist():
            is_link = not body.is_tool[index] and norm(centres[index] - tool) > _AT_THE_HANDLE
            if is_link and all(norm(centres[index] - centres[other]) > _SPACING for other in self._spheres):
                self._spheres.append(index)
        self.radii: Array = body.sphere_radii[self._spheres]
        self.shoulder = complex(*model.joint_origins(model.ready)[0, :2])
        circles, span = self._seen_from_the_shoulder(model.ready)
        self._along = (circles / span).real.clip(0, 1)
        self._offsets = self._offsets_in(model.ready).reshape(-1, 1, 1, 1)
        if offsets is not None:
            self._offsets = offsets[0] + np.complex64(1j) * offsets[1]

    def tabulate(self, postures: dict[tuple[int, int, int], Array], grid: tuple[int, ...]) -> np.ndarray:
        """Real and imaginary parts, (2, circles, *grid). A cell with no posture takes the nearest one's."""
        table, is_empty = np.zeros((len(self.radii), *grid), np.complex64), np.ones(grid, bool)
        for (k, i, j), posture in postures.items():
            table[:, k, i, j], is_empty[k, i, j] = self._offsets_in(posture), False
        nearest = np.empty((len(grid), *grid), np.int32)
        scipy.ndimage.distance_transform_edt(is_empty, return_indices=True, indices=nearest)
        return np.array((table.real, table.imag))[:, :, nearest[0], nearest[1], nearest[2]]

    def centres(self, cells: Array, tools: np.ndarray, yaws: Array) -> np.ndarray:
        """In the base's frame, (circles, n), for tool poses in it with their fractional cells (3, n)."""
        k, i, j = np.rint(cells).astype(int).clip(0, np.array(self._offsets.shape[1:])[:, None] - 1)
        spans = tools - _WRIST_LENGTH * np.exp(1j * yaws) - self.shoulder
        return self.shoulder + np.outer(self._along, spans) + self._offsets[:, k, i, j] * _unit(spans)

    def _offsets_in(self, posture: Array) -> np.ndarray:
        circles, span = self._seen_from_the_shoulder(posture)
        return (circles - self._along * span) / _unit(span)

    def _seen_from_the_shoulder(self, posture: Array) -> tuple[np.ndarray, complex]:
        """The circles' centres, and the wrist."""
        tool = self._model.tool_pose(posture)
        wrist = complex(*(tool.position - _WRIST_LENGTH * tool.rotation[:, 0])[:2])
        circles = self._model.collisions.spheres(posture, 0.0)[self._spheres, :2].dot((1, 1j))
        return circles - self.shoulder, wrist - self.shoulder or 1e-9


def _unit(spans: np.ndarray | complex) -> np.ndarray:
    return spans / np.maximum(np.abs(spans), 1e-9)
