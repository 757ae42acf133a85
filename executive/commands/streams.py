"""Where commands write: the standard streams and the exit status."""

import io
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from skills.errors import InputWarning, Problem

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


@contextmanager
def warnings_shown() -> Iterator[list[Problem]]:
    """Prints each `InputWarning` once, on standard error, and lists them."""
    shown: list[Problem] = []
    show_other = warnings.showwarning

    def show(message: Warning | str, *details: Any) -> None:
        if not isinstance(message, InputWarning):
            show_other(message, *details)
        elif (problem := message.problem) not in shown:
            shown.append(problem)
            print(printable(str(replace(problem, cause=f"Warning: {problem.cause}"))), file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield shown
