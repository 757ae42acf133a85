"""A sensor that falls silent, or freezes."""

from dataclasses import replace

from executive.serving.mishap import Mishap
from hw_backend.messages import JointSample, Message, OdometrySample, WrenchSample


class FailingSensor:
    """A frozen sensor's broadcaster goes on sending its last reading under new stamps."""

    def __init__(self, mishap: Mishap | None) -> None:
        how, _, sensor = (mishap or "").partition("_")
        self._kind = {"force": WrenchSample, "joints": JointSample, "odometry": OdometrySample}.get(sensor)
        self._is_silent = how == "silent"
        self._last: dict[str, WrenchSample | JointSample | OdometrySample] = {}

    def passed_on(self, topic: str, message: Message, has_failed: bool) -> Message | None:
        if (
            not isinstance(message, WrenchSample | JointSample | OdometrySample)
            or type(message) is not self._kind
        ):
            return message
        if not has_failed or topic not in self._last:
            self._last[topic] = message
            return message
        return None if self._is_silent else replace(self._last[topic], stamp=message.stamp)
