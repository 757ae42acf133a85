"""Reads a user's colour image, depth image and camera file, and says what is wrong with them."""

import json
import math
import unicodedata
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from skills.errors import InputError, Problem
from skills.files.text import read_text
from skills.robot.camera import Intrinsics, RgbdImage

_KEYS = ("fx", "fy", "cx", "cy", "width", "height")
_UNIT_KEYS = ("depth_unit", "depth_units", "depth_scale")
_MILLIMETRES = ("mm", "millimeter", "millimeters", "millimetre", "millimetres", "0.001", "1000", "1000.0")
_NO_RETURN = 65535
_NEAREST_SCENE, _FARTHEST_SCENE = 0.2, 6.0  # m, of the nearer half and the nearest quarter of a scene
_CLOSE_UP, _LONG_SHOT = 0.7, 3.0  # m; nearly all of a scene is seldom within the one or beyond the other
_WIDEST_VIEW, _NARROWEST_VIEW = 150.0, 10.0  # degrees
_IN_MILLIMETRES = "Save it as a 16-bit PNG with one channel, in millimetres."


def read_image(colour_file: Path, depth_file: Path, camera_file: Path) -> RgbdImage:
    """Raises `InputError`."""
    lens, colour, depth = read_intrinsics(camera_file), _open(colour_file), _open(depth_file)
    if _is_deep(colour):
        remedy = "Give the colour image first, and then the depth image."
        raise InputError(Problem("This looks like a depth image", remedy, str(colour_file)))
    millimetres = _millimetres(depth, depth_file)
    if colour.size != depth.size:
        cause = (
            f"The depth image is {_size(*depth.size)} and the colour image {_size(*colour.size)}, "
            "so they are not registered to each other"
        )
        remedy = "Have the camera's driver align the depth to the colour image."
        raise InputError(Problem(cause, remedy, str(depth_file)))
    if colour.size != (lens.width, lens.height):
        cause = (
            f"This camera is for {_size(lens.width, lens.height)}, and the images are {_size(*colour.size)}"
        )
        raise InputError(Problem(cause, "Give the intrinsics of this resolution.", str(camera_file)))
    return RgbdImage(np.array(colour.convert("RGB")), (millimetres / 1000).astype(np.float32), lens)


def doubt_about_unit(image: RgbdImage) -> str | None:
    """For a scene that could be in millimetres, but is of an unusual size. It must have some depth."""
    near, far = np.quantile(image.depth[image.depth > 0], (0.05, 0.95))
    if far < _CLOSE_UP:
        return f"Nearly all of the scene is within {far:.2f} m. If not, the depth may be in centimetres."
    if near > _LONG_SHOT:
        return f"Nearly all of the scene is beyond {near:.1f} m. If not, the depth's unit is finer than 1 mm."
    return None


def read_intrinsics(path: Path) -> Intrinsics:
    """From a JSON object with fx, fy, cx, cy, width and height. Raises `InputError`."""

    def refusal(cause: str, remedy: str, line: int | None = None) -> InputError:
        return InputError(Problem(cause, remedy, str(path), line))

    wanted = f"Write a JSON object with {', '.join(_KEYS)}."
    try:
        pairs = json.loads(read_text(path), object_pairs_hook=tuple)
    except json.JSONDecodeError as error:
        raise refusal(f"This is not valid JSON: {error.msg}", wanted, error.lineno) from error
    except (RecursionError, ValueError) as error:
        raise refusal("This is not a camera file", wanted) from error
    values: dict[str, Any] = {}
    for written, value in pairs if isinstance(pairs, tuple) else ():
        if (key := written.strip().casefold()) in values and key in _KEYS and values[key] != value:
            raise refusal(f"'{key}' is given twice, with different values", "Remove one.")
        values[key] = value
    if missing := [key for key in _KEYS if key not in values]:
        raise refusal(f"The camera file lacks {', '.join(missing)}", wanted)
    numbers = {key: _number(values[key]) for key in _KEYS}
    for key, number in numbers.items():
        is_size = key in ("width", "height")
        if not (0 < number < math.inf and (number.is_integer() or not is_size)):
            kind = "whole number" if is_size else "number"
            raise refusal(f"'{key}' is {values[key]!r:.40}", f"Give a {kind} of pixels, above zero.")
    for key in _UNIT_KEYS:
        unit = unicodedata.normalize("NFKC", str(values.get(key) or "mm")).strip().rstrip(".").casefold()
        if unit not in _MILLIMETRES and not math.isclose(_number(unit), 0.001, rel_tol=1e-3):
            raise refusal(
                f"'{key}' is {values[key]!r:.40}, so the depth is not in millimetres", _IN_MILLIMETRES
            )

    fx, fy, cx, cy, width, height = numbers.values()
    for name, focal in (("fx", fx), ("fy", fy)):
        view = math.degrees(2 * math.atan(width / 2 / focal))
        if not _NARROWEST_VIEW <= view <= _WIDEST_VIEW:
            cause = f"'{name}' is {focal:g}, which gives a field of view of {view:.0f} degrees"
            raise refusal(cause, "Give the focal length in pixels.")
    for name, centre, size in (("cx", cx, width), ("cy", cy, height)):
        if not 0.2 * size <= centre <= 0.8 * size:
            cause = f"'{name}' is {centre:g}, far from the middle of {size:g} pixels"
            raise refusal(cause, "Give the principal point in pixels, for this resolution.")
    return Intrinsics(fx, fy, cx, cy, int(width), int(height))


def _number(value: object) -> float:
    try:
        return math.nan if isinstance(value, bool) else float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _open(path: Path) -> Image.Image:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            with Image.open(path) as image:
                return image.copy()
    except FileNotFoundError as error:
        raise InputError(Problem("No such file", "Check the path.", str(path))) from error
    except Image.UnidentifiedImageError as error:
        raise InputError(Problem("This is not an image", "Give a PNG or JPEG file.", str(path))) from error
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError, Warning) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(Problem(f"Cannot read the image: {reason}", file=str(path))) from error


def _is_deep(image: Image.Image) -> bool:
    return image.mode.startswith(("I", "F"))


def _millimetres(image: Image.Image, path: Path) -> np.ndarray:
    if not _is_deep(image):
        cause = "The depth image has 8 bits a channel, so it is a picture of depth and holds no millimetres"
        raise InputError(Problem(cause, _IN_MILLIMETRES, str(path)))
    values = np.nan_to_num(np.array(image, float), posinf=0)
    values[(values >= _NO_RETURN) | (values < 0)] = 0
    if not values.any():
        return values
    near, middle = np.quantile(values[values > 0], (0.25, 0.5))
    if middle < 1000 * _NEAREST_SCENE:
        unit = "metres" if middle < 15 else "centimetres"
    elif near > 1000 * _FARTHEST_SCENE:
        unit = "a finer unit, such as tenths or fifths of a millimetre"
    else:
        return values
    cause = f"The depth seems to be in {unit}: its median, {middle:g}, would be {middle / 1000:.3g} m"
    raise InputError(Problem(cause, _IN_MILLIMETRES, str(path)))


def _size(width: int, height: int) -> str:
    return f"{width} by {height} pixels"
