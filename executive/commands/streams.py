"""Where commands write: the standard streams and the exit status."""

import io
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TextIO

from skills.errors import InputWarning, Problem

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
EXIT_INTERRUPTED = 130

# Control characters, Unicode's own line ends, and the marks that reverse the order of text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Users' text on one line, with its control characters spelt out, so that it cannot drive a terminal."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def can_print(text: str) -> bool:
    """Whether standard output's encoding has all these characters."""
    try:
        text.encode(sys.stdout.encoding or "utf-8")
    except UnicodeError:
        return False
    return True


def print_document(text: str) -> None:
    """A file's content, such as SVG or XML, which must be UTF-8 whatever the locale."""
    if not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(text)
        return
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode("utf-8", "replace"))
    sys.stdout.buffer.flush()


class Sink(io.FileIO):
    """A standard stream that never raises: a full disk, or `| head`, must not stop a robot or a sweep."""

    problem: str | None = None
    """Why some output was lost, unless its reader had only gone."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except BrokenPipeError:
            return len(data)
        except OSError as error:
            self.problem = error.strerror
            return len(data)


def settle_streams(reserve_stdout: bool) -> Sink | None:
    """With `reserve_stdout`, what native code prints goes to standard error, up to the process's end."""
    if sys.stdout is not sys.__stdout__ or sys.stderr is not sys.__stderr__:
        return None  # Whoever replaced the streams, such as a test, is in charge of them.
    for descriptor, stream in ((1, sys.stdout), (2, sys.stderr)):
        if stream is None:  # It was closed, and the next file to be opened would get its number.
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    sink = Sink(os.dup(1) if reserve_stdout else 1, "w", closefd=False)
    if reserve_stdout:
        os.dup2(2, 1)
    sys.stdout = _text_stream(sink, sys.stdout)
    sys.stderr = _text_stream(Sink(2, "w", closefd=False), sys.stderr)
    return sink


def _text_stream(sink: Sink, original: TextIO | None) -> TextIO:
    encoding = original.encoding if original else "utf-8"
    return io.TextIOWrapper(io.BufferedWriter(sink), encoding, "backslashreplace", line_buffering=True)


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
