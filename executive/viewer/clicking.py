"""The live page as the one who points at the handle. Clicks come from the server's threads."""

import threading

from skills.perception.pointing import NoClick, Pixel
from skills.robot.camera import RgbdImage


class Clicks:
    """Questions are numbered, so that a late click is never taken for one on a newer image."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._image: RgbdImage | None = None
        self._number = 0
        self._answer: Pixel | NoClick = NoClick.NOT_IN_VIEW

    @property
    def question(self) -> int | None:
        """The number of the image that waits for a click."""
        with self._lock:
            return self._number if self._answer is NoClick.NOT_YET else None

    def ask(self, image: RgbdImage, name: str | None) -> Pixel | NoClick:
        with self._lock:
            if image is not self._image:
                self._image, self._number, self._answer = image, self._number + 1, NoClick.NOT_YET
            return self._answer

    def answer(self, number: object, pixel: object) -> None:
        """A pixel of None says that the handle is not in view. Raises `ValueError`."""
        with self._lock:
            if self._image is None or number != self._number or self._answer is not NoClick.NOT_YET:
                raise ValueError("That image is not waiting for a click.")
            match pixel:
                case None:
                    self._answer = NoClick.NOT_IN_VIEW
                case [int(u) | float(u), int(v) | float(v)] if self._image.intrinsics.contains(u, v):
                    self._answer = (u, v)
                case _:
                    raise ValueError("A click is a column and a row within the image.")
