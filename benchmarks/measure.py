"""What the benchmarks share: timing, random vertices, and the report of a target."""

import random
import sys
import time
from collections.abc import Callable
from typing import TypeVar

import pepit_hinv as ph

Result = TypeVar("Result")
_missed: list[str] = []


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The least time of the repeats, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def random_arcs(N: int, seed: int = 0) -> list[int]:
    """The arcs of a random crossing diagram."""
    generator = random.Random(seed)
    while ph.Diagram(arcs := [generator.randint(j + 1, N) for j in range(1, N)]).is_basic:
        pass
    return arcs


def target(met: bool, what: str) -> None:
    if not met:
        _missed.append(what)


def finish() -> None:
    """Name each target that was missed, and then fail."""
    print("\n".join(f"MISSED: {what}" for what in _missed) or "All targets are met.")
    sys.exit(bool(_missed))
