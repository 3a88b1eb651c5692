"""Standard output and error, made safe against a narrow encoding, a full disk and a closed pipe."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

from pepit_hinv.display.spelling import readable


class OutputError(Exception):
    """Standard output failed. It is no `OSError`, which Typer and Rich turn into status 1."""


class _Stream:
    """If an `essential` stream fails, so does the command. Lost messages change no status."""

    def __init__(self, stream: TextIO | None, essential: bool) -> None:
        self._stream = stream or io.StringIO()  # a closed descriptor has no stream
        self._essential = essential
        self._failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(readable(text, self._stream.encoding))
        except OSError as error:
            self._fail(error)
        return len(text)

    def flush(self) -> None:
        if self._failure:  # again, because Click swallows what is raised as it probes a stream
            self._fail(self._failure)
        try:
            self._stream.flush()
        except OSError as error:
            self._fail(error)

    def _fail(self, error: OSError) -> None:
        # What is still buffered would fail again when Python exits.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), self._stream.fileno())
        if self._essential:
            self._failure = error
            raise OutputError(error.strerror or error) from error


@contextmanager
def safe_streams() -> Iterator[None]:
    """In the block, spell out what a stream cannot encode, and detect output that fails."""
    with (
        redirect_stdout(cast(TextIO, _Stream(sys.stdout, essential=True))),
        redirect_stderr(cast(TextIO, _Stream(sys.stderr, essential=False))),
    ):
        yield


def expect_data() -> None:
    """Prepare for CSV or LaTeX, which is UTF-8 like all our files unless a person reads it."""
    if not sys.stdout.isatty() and hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
