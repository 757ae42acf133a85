"""Every case is recorded. The recording of a failure is kept beside the results."""

import hashlib
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from executive.regression.record import Record
from skills.errors import InputError
from skills.files.output import Kind, Output

_LONGEST_STEM = 60  # characters
_RECORDING = Kind.marked("a recording", rb"\A\x89MCAP")


def with_recording(record: Record, recording: bytes, folder: Path) -> Record:
    """A case that now passes loses the recording of its earlier failure. A full disk costs only the file."""
    path = folder / "recordings" / _file_name(record.name)
    kept = None
    with suppress(OSError, InputError):
        if record.passed:
            path.unlink(missing_ok=True)
        elif recording:
            Output(path, _RECORDING).write(recording)
            kept = str(path)
        elif record.result and record.result["recording"] and path.exists():  # resumed
            kept = str(path)
    return replace(record, recording=kept, result=record.result and record.result | {"recording": kept})


def _file_name(case: str) -> str:
    stem = re.sub(r"[^A-Za-z0-9_]+", "-", case).strip("-")[:_LONGEST_STEM] or "case"
    return f"{stem}-{hashlib.sha256(ascii(case).encode()).hexdigest()[:6]}.mcap"
