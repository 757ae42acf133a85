"""What the cameras saw, as messages: colour, depth, and the handles that were found in them."""

from collections.abc import Iterator
from dataclasses import asdict
from io import BytesIO
from typing import Any

import numpy as np

from executive.recording.cdr import Layout
from executive.recording.topics import Message, Topic, document
from skills.perception.view import View

_JPEG_QUALITY = 85
_JPEG_START = b"\xff\xd8\xff"
_DECIMALS = 4


def view_messages(view: View, earlier: View | None, nanoseconds: int) -> Iterator[Message]:
    """An image is sent once, though it is looked at both before and after a click."""
    from PIL import Image

    image = view.image
    if earlier is None or earlier.image is not image:
        colour, depth = BytesIO(), BytesIO()
        Image.fromarray(image.colour).save(colour, "JPEG", quality=_JPEG_QUALITY)
        millimetres = np.round(1000 * image.depth).clip(0, 65535).astype(np.uint16)
        # Packing would hold up the control loop, and the file's own thread does it anyway.
        Image.fromarray(millimetres).save(depth, "PNG", compress_level=0)
        for topic, kind, data in ((Topic.COLOUR, "jpeg", colour), (Topic.DEPTH, "png", depth)):
            layout = Layout(
                topic.message_type, header={"frame_id": image.camera}, format=kind, data=data.getvalue()
            )
            yield Message(topic, nanoseconds, layout.encode(nanoseconds))
    yield document(Topic.VIEW, nanoseconds, _described(view))


def decode_jpeg(message: bytes) -> bytes:
    """The file is the message's last field. Text before it is UTF-8, which has no such bytes."""
    start = message.find(_JPEG_START, 12)
    return message[start:] if start >= 0 else b""


def _described(view: View) -> dict[str, Any]:
    lens, handles = view.image.intrinsics, []
    for sighting in view.sightings:
        half = 0 if sighting.direction is None else sighting.direction * (sighting.length or 0) / 2
        handles.append(
            {
                "kind": sighting.kind,
                "score": round(float(sighting.score), 3),
                "pixel": np.round(sighting.pixel, 1).tolist(),
                "ends": lens.project(sighting.position + np.outer((-1, 1), half)).round(1).tolist(),
                "position": view.to_odometry(sighting.position).round(_DECIMALS).tolist(),
                "normal": (view.pose.rotation @ sighting.normal).round(_DECIMALS).tolist(),
                "position_sd": round(sighting.position_sd, _DECIMALS),
            }
        )
    return {
        "camera": view.image.camera,
        **asdict(lens),
        "position": view.pose.position.round(_DECIMALS).tolist(),
        "rotation": view.pose.rotation.round(_DECIMALS + 1).tolist(),
        "handles": handles,
        "chosen": view.chosen,
    }
