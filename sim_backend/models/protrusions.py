"""What stands out of one face of a leaf, measured from its height map."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sim_backend.models.relief import Mask, Relief, ray_hits
from skills.files.shapes import extent
from skills.robot.geometry import Array

CELLS_ACROSS = 400
SURFACE_QUANTILE = 0.4
"""The leaf's surface is the height that this much of its outline stays below."""
LEAST_HEIGHT = 0.005  # of the leaf's size
CROWN = 0.6
"""A handle's outermost bar is what lies above this much of its height."""
LAYERS = (CROWN, CROWN**2, CROWN**3)
"""Lower layers are searched too, in case something else stands out further than the handle."""
MOST_PER_LAYER = 8
LARGEST_SHARE = 0.5  # of the leaf's outline


@dataclass(frozen=True, eq=False)
class Protrusion:
    centre: Array
    normal: Array
    direction: Array
    length: float
    width: float
    height: float
    """Of its front, above the leaf."""
    gap: float | None
    """Behind it, through its centre; None if it is solid down to the leaf."""
    backed: bool
    """Whether any of the leaf lies behind it."""
    fill: float
    """How much of its bounding rectangle it covers."""
    leaf_size: float


def find_protrusions(triangles: Array, axes: Array) -> list[Protrusion]:
    """Seen against the last of three orthonormal axes, which are the columns."""
    from scipy import ndimage

    local = triangles @ axes
    leaf_size = float(extent(local)[:2].max())
    relief = Relief.of(local, max(leaf_size, 1e-6) / CELLS_ACROSS)
    outline = np.isfinite(relief.heights)
    if not outline.any():
        return []
    surface = float(np.quantile(relief.heights[outline], SURFACE_QUANTILE))
    heights = relief.heights - surface

    def islands(mask: Mask) -> Iterator[Mask]:
        labels, _ = ndimage.label(mask, np.ones((3, 3)))
        sizes = np.bincount(labels[mask])
        return (labels == label for label in np.argsort(-sizes)[:MOST_PER_LAYER] if sizes[label] > 2)

    found, seen = [], np.zeros_like(outline)
    for layer in LAYERS:
        for island in islands(heights > max(layer * heights.max(), LEAST_HEIGHT * leaf_size)):
            if (island & seen).any():
                continue
            for crown in islands(island & (heights > CROWN * heights[island].max())):
                seen |= crown
                if crown.sum() < LARGEST_SHARE * outline.sum():
                    found.append(_measure(relief.points(crown), relief.cell, local, surface, axes, leaf_size))
    return found


def _measure(
    points: Array, cell: float, triangles: Array, surface: float, axes: Array, leaf_size: float
) -> Protrusion:
    along, across = _tightest_rectangle(points[:, :2], cell)
    frame = np.array([[*along, 0], [*across, 0], [0, 0, 1]])
    spread = points @ frame.T
    length, width = np.ptp(spread[:, :2], axis=0) + cell
    middle = (spread.min(axis=0) + spread.max(axis=0)) / 2
    # A bowed bar's middle is not the middle of its rectangle, so take the cross-section there.
    off_middle = np.abs(spread[:, 0] - middle[0])
    section = spread[off_middle <= off_middle.min() + cell]
    middle[1] = (section[:, 1].min() + section[:, 1].max()) / 2
    front = float(section[:, 2].max())
    centre = np.array([middle[0], middle[1], front + cell]) @ frame

    crossings = centre[2] - ray_hits(triangles, centre, np.array([0.0, 0.0, -1.0]))
    height = front - surface
    clear = crossings[crossings > surface + max(cell, height / 10)]
    # Solid things are entered and never left above the leaf, or only where one part meets the next.
    floating = len(clear) >= 2 and len(clear) % 2 == 0
    # A ball is twice as deep as its visible dome; a flat head is taken to be half as deep as it is wide.
    depth = np.clip(2 * np.ptp(section[:, 2]), min(width, height) / 2, min(width, height))
    back = float(clear[1] if floating else front - depth)
    behind = crossings[crossings < back - cell / 2]
    gap = back - float(behind[0] if len(behind) else surface) if floating else None
    centre[2] = (front + back) / 2
    fill = len(points) * cell**2 / (length * width)
    return Protrusion(
        centre=axes @ centre,
        normal=axes[:, 2],
        direction=axes @ frame[0],
        length=float(length),
        width=float(width),
        height=height,
        gap=gap,
        backed=bool(len(behind)),
        fill=float(fill),
        leaf_size=leaf_size,
    )


def _tightest_rectangle(points: Array, cell: float) -> tuple[Array, Array]:
    """Its long and short directions: the leaf's own, unless the points clearly lie askew."""
    _, principal = np.linalg.eigh(np.cov(points.T))
    askew, square = (np.ptp(points @ axes, axis=0) + cell for axes in (principal, np.eye(2)))
    axes, sides = (principal, askew) if askew.prod() < 0.8 * square.prod() else (np.eye(2), square)
    short, long = np.argsort(sides)
    return axes[:, long], axes[:, short]
