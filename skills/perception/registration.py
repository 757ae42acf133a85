"""Whether a depth image lines up with its colour image, judged by where both have edges."""

import numpy as np
import scipy

from skills.robot.camera import RgbdImage

_WIDTH = 160  # pixels to which both are thinned
_REACH = 0.12  # of the width: the largest shift that is tried
_TOLERATED = 0.02  # of the width
_STEP = 0.06  # fraction of the depth that counts as an edge
_LEAST_EDGE_PIXELS = 60
_CLEARLY_BETTER = 1.6


def misregistration(image: RgbdImage) -> tuple[int, int] | None:
    """The shift in pixels that would line the depth up far better, if there is one.

    A scene with few steps in depth, such as a door alone, cannot show it.
    """
    step = max(1, image.intrinsics.width // _WIDTH)
    depth = image.depth[::step, ::step]
    nearest = scipy.ndimage.minimum_filter(np.where(depth > 0, depth, np.inf), 3)
    rows, columns = np.nonzero(scipy.ndimage.maximum_filter(depth, 3) > (1 + _STEP) * nearest)
    if len(rows) < _LEAST_EDGE_PIXELS:
        return None
    grey = scipy.ndimage.uniform_filter(image.colour.mean(axis=2), step)[::step, ::step]
    reach = round(_REACH * depth.shape[1])
    edges = np.sqrt(scipy.ndimage.morphological_gradient(grey, 3))
    edges = np.pad(edges - scipy.ndimage.uniform_filter(edges, reach), reach)
    shifts = np.arange(2 * reach + 1)
    agreement = np.array([edges[rows + down, columns + shifts[:, None]].mean(axis=1) for down in shifts])
    down, right = np.array(np.unravel_index(agreement.argmax(), agreement.shape)) - reach
    slack = round(_TOLERATED * depth.shape[1])
    in_place = agreement[reach - slack : reach + slack + 1, reach - slack : reach + slack + 1].max()
    if agreement.max() > max(_CLEARLY_BETTER * in_place, 0.4 * edges.std()):
        return int(right * step), int(down * step)
    return None
