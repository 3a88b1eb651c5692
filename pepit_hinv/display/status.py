"""How a long solve is going, on standard error. A short one shows nothing."""

import math
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from pepit_hinv.display import brief

#: The seconds before the first line.
DELAY = 2.0
#: The seconds between lines.
_PAUSE_ON_TERMINAL = 0.5
_PAUSE_IN_LOG = 10.0
_NAME_WIDTH = 24
_USUAL_COLUMNS = 80


class SolveStatus:
    """What is being done now. It is also a solver's `Watcher`, to be called after each step."""

    def __init__(self) -> None:
        self._stage = ""
        self._step: tuple[int, int, float] | None = None

    def __call__(self, steps: int, rows: int, width: float) -> None:
        """Record the steps so far, the inequalities in use, and the relative gap of the bounds."""
        self._step = (steps, rows, width)

    def begin(self, stage: str) -> None:
        """Name the stage that starts now, such as "rounding and checking in rationals"."""
        self._stage = stage
        self._step = None

    def details(self) -> list[str]:
        """Return the phrases that describe the stage, and the last step in it."""
        phrases = [self._stage] if self._stage else []
        step = self._step  # read once, because the solver's thread changes it
        if step is not None:
            steps, rows, width = step
            phrases.append(f"step {steps} on {rows} inequalities")
            if math.isfinite(width):
                phrases.append(f"width {width:.0e}")
        return phrases


@contextmanager
def solve_status(name: str, shown: bool) -> Iterator[SolveStatus]:
    """Yield a status, and if `shown`, keep printing it under this name until the block ends."""
    status = SolveStatus()
    if not shown:
        yield status
        return
    done = threading.Event()
    printer = threading.Thread(target=_print, args=(name, status, sys.stderr, done), daemon=True)
    printer.start()
    try:
        yield status
    finally:
        done.set()
        printer.join()


def _print(name: str, status: SolveStatus, stream: TextIO, done: threading.Event) -> None:
    """On a terminal, write one line over and over and then erase it. In a log, add lines."""
    start = time.monotonic()
    on_terminal = stream.isatty()
    pause = DELAY
    written = 0
    while not done.wait(pause):
        elapsed = f"{brief.name(name, _NAME_WIDTH)}: {time.monotonic() - start:.0f} s"
        line = ", ".join([elapsed, *status.details()])
        if on_terminal:
            line = line[: _columns(stream) - 1]  # a line that wraps cannot be written over
            stream.write("\r" + line.ljust(written))
            written = len(line)
            pause = _PAUSE_ON_TERMINAL
        else:
            stream.write(line + "\n")
            pause = _PAUSE_IN_LOG
        stream.flush()
    if written:
        stream.write("\r" + " " * written + "\r")
        stream.flush()


def _columns(stream: TextIO) -> int:
    try:
        return os.get_terminal_size(stream.fileno()).columns or _USUAL_COLUMNS
    except OSError:
        return _USUAL_COLUMNS
