"""Sweeps: two cores against one, the exact sweep's rate, and memory against the count."""

import tempfile
import tracemalloc
from pathlib import Path

from measure import finish, target, timed

import pepit_hinv as ph


def peak_megabytes(count: int) -> float:
    """Of the process that gathers the rows, with a store. A worker holds one chunk at a time."""
    with tempfile.TemporaryDirectory() as folder:
        tracemalloc.start()
        ph.sweep(10, exact=True, sample=count, jobs=2, store=Path(folder, "rows.sqlite"))
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    return peak / 2**20


def main() -> None:
    one, _ = timed(lambda: ph.sweep(8, sample=2500, jobs=1))
    two, _ = timed(lambda: ph.sweep(8, sample=2500, jobs=2))  # starting the workers included
    print(
        f"2,500 SDP vertices at N=8: {one:.1f} s on one core, {two:.1f} s on two: {one / two:.2f}×"
    )
    target(one / two >= 1.7, "1.7 times the speed on two cores")

    seconds, result = timed(lambda: ph.sweep(8, exact=True, jobs=1))
    print(f"Exact at N=8, one core: {result.count / seconds:.0f} vertices a second")
    target(result.count / seconds >= 1000, "1,000 exact vertices a second")

    few, many = peak_megabytes(5_000), peak_megabytes(50_000)
    print(
        f"Peak memory: {few:.1f} MB for 5,000 vertices, {many:.1f} MB for 50,000: {many / few:.2f}×"
    )
    target(many < 2 * few, "memory that does not grow with the count")
    finish()


if __name__ == "__main__":
    main()
