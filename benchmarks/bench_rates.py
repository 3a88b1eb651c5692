"""Rates: three families to N=32, on all cores against one, and against a loop over `verify`."""

from typing import Any

import joblib
from measure import finish, target, timed

import pepit_hinv as ph

FAMILIES = ["ohm:N", "fsdm:N", "km:N,alpha=1/2"]
UP_TO = 32


def time_a_small_job() -> None:
    """A small job must not pay for starting workers."""
    default, _ = timed(lambda: ph.rates(FAMILIES, 8), repeats=3)
    alone, _ = timed(lambda: ph.rates(FAMILIES, 8, jobs=1), repeats=3)
    print(f"To N=8: {default:.2f} s, {default / alone:.2f}× the time with no workers")
    target(default < 1.3 * alone, "a small job that does not pay for workers")


def time_a_loop() -> float:
    """Return the seconds that `verify` takes on the same methods, one after another."""
    names = [family.replace("N", str(N)) for family in FAMILIES for N in range(1, UP_TO + 1)]
    seconds, _ = timed(lambda: [ph.verify(name, []) for name in names])
    print(f"A loop over verify to N={UP_TO}: {seconds:.1f} s")
    return seconds


def speed_up(loop: float, **options: Any) -> float:
    """Return how much faster all cores are than one. Their first job starts the workers too."""
    one, _ = timed(lambda: ph.rates(FAMILIES, UP_TO, jobs=1, **options))
    every, table = timed(lambda: ph.rates(FAMILIES, UP_TO, **options))
    print(
        f"To N={UP_TO} with {options}: {one:.1f} s on one core, {every:.1f} s on "
        f"{joblib.cpu_count()}: {one / every:.2f}×, and {every / loop:.2f} of the loop's time"
    )
    target(table["worst_case"].notna().all(), "no inconclusive row")
    target(every < 30, f"three families to N={UP_TO} in half a minute")
    return one / every


def main() -> None:
    """Print each time, and name the targets that are missed."""
    ph.rates(FAMILIES, 3)
    time_a_small_job()
    loop = time_a_loop()
    speed_up(loop)  # this job is about as long as the workers' start, so it has no target
    with_proofs = speed_up(loop, epsilon=0.01, prove=True)
    target(joblib.cpu_count() < 2 or with_proofs > 1.4, "1.4 times the speed on all cores")
    finish()


if __name__ == "__main__":
    main()
