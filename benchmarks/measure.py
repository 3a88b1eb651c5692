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
    """Return the least time of the repeats, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def _with_peak(work: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    result = work(*arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    units_in_a_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return result, peak / units_in_a_megabyte


def alone(work: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    """Return the result from a process of its own, and that process's peak megabytes."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_with_peak, (work, *arguments))


def random_arcs(N: int, seed: int = 0) -> list[int]:
    """Return the arcs of a random crossing diagram."""
    generator = random.Random(seed)
    while True:
        arcs = [generator.randint(j + 1, N) for j in range(1, N)]
        if not ph.Diagram(arcs).is_basic:
            return arcs


def target(met: bool, what: str) -> None:
    """Record the target `what` as missed, unless it is `met`."""
    if not met:
        _missed.append(what)


def finish() -> None:
    """Name each target that was missed, and then fail."""
    for what in _missed:
        print(f"MISSED: {what}")
    if _missed:
        sys.exit(1)
    print("All targets are met.")
