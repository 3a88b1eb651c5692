"""Sweeps: two cores against one, the exact sweep's rate, and memory against the count."""

import os
import subprocess
import sys
import tempfile

from measure import finish, target, timed

import pepit_hinv as ph


def peak_memory(count: int) -> int:
    """Return the most memory that any process of a stored sweep held, in the system's own unit."""
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["sweep", "10", "--exact", f"--sample={count}", f"--store={folder}/rows.sqlite"]
        command = [sys.executable, "-m", "pepit_hinv", *arguments]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as sweep:
            return os.wait4(sweep.pid, 0)[2].ru_maxrss


def main() -> None:
    """Print each figure, and fail if it misses its target."""
    few, many = peak_memory(5_000), peak_memory(100_000)
    print(f"Peak memory for 100,000 vertices over that for 5,000: {many / few:.3f}×")
    target(many < 1.05 * few, "memory that does not grow with the count")

    one, _ = timed(lambda: ph.sweep(8, jobs=1))
    two, _ = timed(lambda: ph.sweep(8, jobs=2))  # starting the workers included
    print(f"SDP sweep at N=8: {one:.1f} s on one core, {two:.1f} s on two: {one / two:.2f}×")
    target(one / two >= 1.7, "1.7 times the speed on two cores")

    seconds, result = timed(lambda: ph.sweep(8, exact=True, jobs=1))
    print(f"Exact at N=8, one core: {result.count / seconds:.0f} vertices a second")
    target(result.count / seconds >= 1000, "1,000 exact vertices a second")
    finish()


if __name__ == "__main__":
    main()
