"""The observer behind `--record`."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from typing_extensions import Self

from executive.recording.tap import Tap
from executive.recording.writer import FileWriter
from executive.results.result import Result
from skills.files.output import Kind, Output

_RECORDING = Kind("a recording", remedy="Name another file, or replace this one with --overwrite.")


class Recorder(Tap):
    """Records one run. Use it in a `with` block, and pass the result through `noted` afterwards."""

    def __init__(self, path: str | Path, overwrite: bool = False, inputs: Iterable[Path] = ()) -> None:
        self.path = Path(path)
        Output(self.path, _RECORDING, inputs, overwrite)  # It is written in place, to outlive a crash.
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self._writer = FileWriter(self.path, overwrite or self.path.exists())
        super().__init__(self._writer.send)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._writer.close()

    def noted(self, result: Result) -> Result:
        """The result with the recording's path, and with a note if the recording is not whole."""
        problem, saved_until = self.problem or self._writer.problem, self._writer.saved_until
        if saved_until is None:
            return replace(result, notes=(*result.notes, f"Nothing was recorded in {self.path}: {problem}."))
        notes = [f"The recording ends early, at {saved_until:.1f} s: {problem}."] if problem else []
        return replace(result, recording=str(self.path), notes=(*result.notes, *notes))
