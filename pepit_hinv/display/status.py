"""How a long solve is going, on standard error. A short one shows nothing."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pepit_hinv.display import brief

#: The seconds before the first line, and between lines on a terminal and in a log.
DELAY, _ON_TERMINAL, _IN_LOG = 2.0, 0.5, 10.0


@contextmanager
def solve_status(name: str, shown: bool) -> Iterator[Callable[[int, int, float], None] | None]:
    """Gives the function to tell of each step, and with no rows of the exact work after them.

    A solver that tells nothing shows its time alone.
    """
    if not shown:
        yield None
        return
    stream, start, done, detail = sys.stderr, time.monotonic(), threading.Event(), ""

    def tell(steps: int, rows: int, width: float) -> None:
        nonlocal detail
        detail = f", step {steps} on {rows} inequalities"
        detail += f", width {width:.0e}" if math.isfinite(width) else ""
        detail = detail if rows else ", rounding and checking in rationals"

    def show() -> None:
        terminal, pause, length = stream.isatty(), DELAY, 0
        while not done.wait(pause):
            line = f"{brief.name(name, 24)}: {time.monotonic() - start:.0f} s{detail}"
            stream.write(f"\r{line:{length}}" if terminal else f"{line}\n")
            stream.flush()
            pause, length = (_ON_TERMINAL, len(line)) if terminal else (_IN_LOG, 0)
        if length:
            stream.write(f"\r{'':{length}}\r")
            stream.flush()

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield tell
    finally:
        done.set()
        thread.join()
