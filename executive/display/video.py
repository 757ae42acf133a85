"""A run as an animated GIF. The world is only noted during the run, and drawn when it is over."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from PIL import Image, ImageDraw, ImageFont

from behaviours.node import RUNNING
from executive.results.result import Result
from executive.results.wording import present_step
from executive.running.observer import Observer
from sim_backend.camera import Camera
from sim_backend.parts import Posture, WorldParts
from skills.errors import InputError, Problem
from skills.files.output import Kind, Output
from skills.perception.drawing import draw_sightings
from skills.perception.view import View
from skills.robot.geometry import norm

if TYPE_CHECKING:
    from executive.running.loop import Run

_SIZE, _CAPTION_HEIGHT = (640, 420), 32  # pixels
_OVERSAMPLING = 2  # the renderer does not smooth edges
_NOTE_PERIOD = 0.05  # s
_FRAME_TIME, _LAST_FRAME_TIME = 100, 2000  # ms
_MOST_FRAMES, _MOST_FRAMES_OF_AN_ERRAND = 110, 220  # a longer run is sped up
_PALETTE_FRAMES = 12
_INSET_WIDTH, _VIEW_SHOWN_FOR = 216, 12.0  # pixels; s
_INK, _PAPER, _GOOD, _BAD = "#f4f6f9", "#1d2633", "#7ee2a8", "#ff9d94"
_COMMENT = b"Filmed by Unlatch"
# Version 0.1 wrote no comment: its films are known by their size, 640 by 452 with a palette of 256.
_FILM = Kind.marked("a film", rb"(?s)\AGIF89a(\x80\x02\xc4\x01\x87|.{0,999}" + _COMMENT + b")")


@dataclass(frozen=True)
class _Moment:
    pose: Posture
    time: float
    force: float
    doing: str
    step: str
    view: View | None
    """The camera's latest, while it is fresh."""


class Video(Observer):
    """Watches a simulated run, and writes the file when it has finished."""

    def __init__(self, path: Path) -> None:
        if path.suffix.casefold() != ".gif":
            raise InputError(Problem("--video writes a GIF", "Give a name that ends in .gif.", str(path)))
        self._output = Output(path, _FILM)
        self._moments: list[_Moment] = []
        self._note_for_result = ""

    def noted(self, result: Result) -> Result:
        """Says where the film is, or why it could not be written. The run's own outcome stands."""
        return replace(result, notes=(*result.notes, self._note_for_result))

    def started(self, run: "Run") -> None:
        if run.station.world is None:
            remedy = "On hardware use --record, and then 'unlatch view'."
            raise InputError(Problem("--video needs the simulator", remedy))
        self._parts = WorldParts(run.station.world)
        self._note(run)

    def sampled(self, run: "Run") -> None:
        if run.robot.now() - self._moments[-1].time >= _NOTE_PERIOD - 1e-6:
            self._note(run)

    def finished(self, run: "Run", result: Result) -> None:
        self._note(run)
        most = _MOST_FRAMES_OF_AN_ERRAND if len(result.steps) > 1 else _MOST_FRAMES
        stride = max(2, math.ceil(len(self._moments) / most))
        moments = self._moments[::-stride][::-1]
        speed = stride * _NOTE_PERIOD / (_FRAME_TIME / 1000)
        large = _SIZE[0] * _OVERSAMPLING, _SIZE[1] * _OVERSAMPLING
        assert run.station.world is not None
        camera, frames = Camera(run.station.world, self._parts), []
        for picture, moment in zip(camera.film([m.pose for m in moments], large), moments, strict=True):
            words, colour = moment.doing, _INK
            if moment is moments[-1]:
                words = ": ".join(dict.fromkeys((result.outcome, result.reason))).replace("_", " ")
                colour = _GOOD if result.outcome.is_success else _BAD
            figures = f"{moment.force:.0f} N     {moment.time:.1f} s     simulated, {speed:g}x"
            frames.append(_captioned(Image.fromarray(picture), words, colour, figures))
            if moment.step:
                _label(frames[-1], moment.step)
            if moment.view is not None:
                _inset(frames[-1], moment.view)
        try:
            self._save(frames)
            self._note_for_result = f"Filmed in {self._output.path}"
        except InputError as error:
            self._note_for_result = str(error)

    def _note(self, run: "Run") -> None:
        doing = (node.name for node in run.tree.nodes if node.status is RUNNING and node.MOVES_ROBOT)
        force = norm(run.task.force)
        now, views = run.robot.now(), run.task.vision.views
        view = views[-1] if views and now - views[-1].image.time < _VIEW_SHOWN_FOR else None
        self._moments.append(
            _Moment(self._parts.posture(), now, force, next(doing, ""), present_step(run.errand), view)
        )

    def _save(self, frames: list[Image.Image]) -> None:
        """One palette for all frames, so that what stands still neither flickers nor takes space."""
        width, height = frames[0].size
        samples = frames[:: -math.ceil(len(frames) / _PALETTE_FRAMES)]
        sampler = Image.new("RGB", (width, len(samples) * height))
        for row, frame in enumerate(samples):
            sampler.paste(frame, (0, row * height))
        palette = sampler.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1)
        first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
        durations = [_FRAME_TIME] * len(rest) + [_LAST_FRAME_TIME]
        with self._output.binary() as file:
            first.save(
                file, "GIF", save_all=True, append_images=rest, duration=durations, loop=0, comment=_COMMENT
            )


def _captioned(picture: Image.Image, words: str, colour: str, figures: str) -> Image.Image:
    width, height = _SIZE
    frame = Image.new("RGB", (width, height + _CAPTION_HEIGHT), _PAPER)
    frame.paste(picture.reduce(_OVERSAMPLING))
    draw, font, middle = ImageDraw.Draw(frame), ImageFont.load_default(15), height + _CAPTION_HEIGHT / 2
    draw.text((10, middle), " ".join(words.split())[:36], colour, font, "lm")
    draw.text((width - 10, middle), figures, _INK, font, "rm")
    return frame


def _label(frame: Image.Image, words: str) -> None:
    """In the top right corner."""
    draw, font, text = ImageDraw.Draw(frame), ImageFont.load_default(15), " ".join(words.split())[:36]
    left, top, right, bottom = draw.textbbox(place := (frame.width - 16, 20), text, font, "rm")
    draw.rectangle((left - 8, top - 6, right + 8, bottom + 6), _PAPER)
    draw.text(place, text, _INK, font, "rm")


def _inset(frame: Image.Image, view: View) -> None:
    """What the camera saw, in a corner."""
    seen = draw_sightings(view.image, view.sightings, -1 if view.chosen is None else view.chosen, boldness=3)
    seen.thumbnail((_INSET_WIDTH, _INSET_WIDTH))
    frame.paste(seen, (8, 8))
    draw = ImageDraw.Draw(frame)
    draw.rectangle((7, 7, 8 + seen.width, 8 + seen.height), outline=_PAPER, width=2)
    label = f"{view.image.camera[:20]} camera"
    draw.text((14, 12), label, _INK, ImageFont.load_default(13), stroke_width=2, stroke_fill=_PAPER)
