"""Where commands write: the standard streams, output files, and the exit status."""

import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from skills.errors import InputError, Problem

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
EXIT_INTERRUPTED = 130

_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Users' text with its control characters spelt out, so that it cannot drive the terminal."""
    return _CONTROL_CHARACTER.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


class _Pipe(io.FileIO):
    """When the reader has gone, as after `| head`, the command still finishes and gives its own status."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except BrokenPipeError:
            return len(data)


def settle_streams(reserve_stdout: bool) -> None:
    """With `reserve_stdout`, what native code prints goes to standard error, up to the process's end."""
    stdout = sys.__stdout__
    if stdout is None or stdout is not sys.stdout:
        return  # Whoever replaced the stream, such as a test, is in charge of it.
    descriptor = stdout.fileno()
    if reserve_stdout:
        descriptor = os.dup(descriptor)
        os.dup2(sys.stderr.fileno(), stdout.fileno())
    pipe = io.BufferedWriter(_Pipe(descriptor, "w", closefd=False))
    sys.stdout = io.TextIOWrapper(pipe, stdout.encoding, "backslashreplace", line_buffering=True)


def require_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """For use before long work, whose result would otherwise be lost."""
    with _explained(path):
        if path.is_dir():
            raise InputError(Problem("This is a folder", "Name a file to write.", str(path)))
        if path.exists() and any(given.exists() and path.samefile(given) for given in inputs):
            raise InputError(Problem("Writing here would destroy an input", "Name another file.", str(path)))
        path.parent.mkdir(parents=True, exist_ok=True)
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(Problem("Cannot write the file: no permission", "Name another.", str(path)))


@contextmanager
def output_file(path: Path | None) -> Iterator[TextIO]:
    """Standard output for no path. A file replaces the old one only once it is complete."""
    if path is None:
        yield sys.stdout
        return
    with binary_output(path) as file, io.TextIOWrapper(file, "utf-8", "replace", newline="") as text:
        yield text


@contextmanager
def binary_output(path: Path) -> Iterator[io.BufferedWriter]:
    """The file replaces the old one only once it is complete."""
    require_writable(path)
    in_place = path.is_symlink() or (path.exists() and not path.is_file())
    draft = path if in_place else path.with_name(f".unlatch-{os.getpid()}.part")
    with _explained(path):
        try:
            with draft.open("wb") as file:
                yield file
            if not in_place:
                draft.replace(path)
        finally:
            if not in_place:
                draft.unlink(missing_ok=True)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            Problem(f"Cannot write the file: {error.strerror}", "Name another.", str(path))
        ) from error
