"""Rates: three families to N=32, on all cores against one, and against a loop over `verify`."""

import joblib
from measure import finish, target, timed

import pepit_hinv as ph

FAMILIES = ["ohm:N", "fsdm:N", "km:N,alpha=1/2"]


def main() -> None:
    ph.rates(FAMILIES, 3)
    small, _ = timed(lambda: ph.rates(FAMILIES, 8), repeats=3)
    alone, _ = timed(lambda: ph.rates(FAMILIES, 8, jobs=1), repeats=3)
    print(f"To N=8: {small:.2f} s, {small / alone:.2f}× the time with no workers")
    target(small < 1.3 * alone, "a small job that does not pay for workers")

    names = [family.replace("N", str(N)) for family in FAMILIES for N in range(1, 33)]
    loop, _ = timed(lambda: [ph.verify(name, []) for name in names])
    print(f"A loop over verify to N=32: {loop:.1f} s")
    for options in ({}, {"epsilon": 0.01, "prove": True}):
        one, _ = timed(lambda given=options: ph.rates(FAMILIES, 32, jobs=1, **given))
        # The first includes starting the workers.
        every, table = timed(lambda given=options: ph.rates(FAMILIES, 32, **given))
        print(
            f"To N=32 with {options}: {one:.1f} s on one core, {every:.1f} s on "
            f"{joblib.cpu_count()}: {one / every:.2f}×, and {every / loop:.2f} of the loop's time"
        )
        target(table["worst_case"].notna().all(), "no inconclusive row")
        target(every < 30, "three families to N=32 in half a minute")
        if options:  # the other job is about as long as the workers' start
            target(joblib.cpu_count() < 2 or one / every > 1.4, "1.4 times the speed on all cores")
    finish()


if __name__ == "__main__":
    main()
