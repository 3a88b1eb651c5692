"""What the benchmarks share: timing, memory, random vertices, and the report of a target."""

import multiprocessing
import random
import resource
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


def _with_peak(work: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    result, peak = work(*arguments), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return result, peak / 2 ** (20 if sys.platform == "darwin" else 10)


def alone(work: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    """The result from a process of its own, and that process's peak megabytes."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_with_peak, (work, *arguments))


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
