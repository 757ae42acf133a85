"""The paths of the frames in a stream of tf transforms."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from skills.robot.geometry import Array


class Frames:
    """Each frame's position in the root of its tree, from the latest transform of every link."""

    def __init__(self) -> None:
        self._updates: list[list[tuple[str, str, list[float]]]] = []
        self._static: dict[str, tuple[str, list[float]]] = {}
        self._parents: dict[str, str] = {}

    def add(self, transforms: Iterable[Any], *, static: bool) -> None:
        links = []
        for each in transforms:
            shift, turn = each.transform.translation, each.transform.rotation
            pose = [shift.x, shift.y, shift.z, turn.x, turn.y, turn.z, turn.w]
            links.append((each.child_frame_id.lstrip("/"), each.header.frame_id.lstrip("/"), pose))
        self._parents |= {child: parent for child, parent, _ in links}
        if static:
            self._static |= {child: (parent, pose) for child, parent, pose in links}
        else:
            self._updates.append(links)

    @property
    def names(self) -> list[str]:
        return sorted(self._parents)

    def path(self, frame: str) -> Array:
        """A position for each message that moves the frame, from when its whole chain is known."""
        chain = [frame]
        while (parent := self._parents[chain[-1]]) in self._parents and parent not in chain:
            chain.append(parent)
        latest = {child: pose for child, (_, pose) in self._static.items() if child in chain}
        history = defaultdict(list)
        for links in self._updates:
            changed = {child: pose for child, _, pose in links if child in chain}
            latest |= changed
            if changed and len(latest) == len(chain):
                for child in chain:
                    history[child].append(latest[child])
        points = np.zeros((len(history[frame]), 3))
        for child in chain:
            poses = np.reshape(history[child], (-1, 7))
            vector, scalar = poses[:, 3:6], poses[:, 6:]
            points += 2 * np.cross(vector, np.cross(vector, points) + scalar * points) + poses[:, :3]
        return points
