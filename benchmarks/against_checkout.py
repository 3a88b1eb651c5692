"""The time of `verify` in this checkout, against another one such as the last release.

python benchmarks/against_checkout.py PATH [--long]

It times the corpus at N = 4 and 8. With --long it also times km:128 at ε = 0.01, once in each
checkout, which takes minutes.
"""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from corpus import corpus
from measure import Result, alone, finish, target, timed

import pepit_hinv as ph

HERE = Path(__file__).resolve().parent.parent
#: The checkouts take so many turns, and each method counts with its least time in a turn.
TURNS = 3
REPEATS = 5


def in_checkout(checkout: Path, work: Callable[[], Result]) -> Result:
    """Return the result of the work in a new process, whose package is the checkout's."""
    sys.path.insert(0, str(checkout))  # the new process starts with this one's path
    try:
        result, _ = alone(_checked, checkout, work)
    finally:
        del sys.path[0]
    return result


def _checked(checkout: Path, work: Callable[[], Result]) -> Result:
    if not Path(ph.__file__).is_relative_to(checkout):
        raise RuntimeError(f"The package came from {ph.__file__}, and not from {checkout}.")
    ph.verify("km:3")  # imports are not timed
    return work()


def time_corpus() -> dict[str, float]:
    """Return the seconds for the corpus at each small N, at ε = 0 and with ε = 0.01 too."""
    seconds = {}
    for N in (4, 8):
        methods = corpus(N).values()
        for label, epsilons in (("ε = 0", []), ("ε = 0 and 0.01", [0.01])):
            times = [timed(partial(ph.verify, method, epsilons), REPEATS)[0] for method in methods]
            seconds[f"the corpus at N={N}, {label}"] = sum(times)
    return seconds


def time_long() -> float:
    """Return the seconds for km:128 at ε = 0.01, which needs all the pairs."""
    seconds, report = timed(partial(ph.verify, "km:128", [0.01]))
    if report.verdict == "inconclusive":
        raise RuntimeError(f"km:128 is inconclusive: {report.reason}")
    return seconds


def main() -> None:
    """Compare with the checkout that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path, help="the other checkout")
    parser.add_argument("--long", action="store_true", help="also time km:128 at ε = 0.01")
    arguments = parser.parse_args()
    other = arguments.path.resolve()
    if not (other / "pepit_hinv").is_dir():
        parser.error(f"{other} has no folder pepit_hinv.")

    def compare(what: str, here: float, there: float, most: float) -> None:
        print(f"| {what} | {here:.3g} s | {there:.3g} s | {here / there:.2f} |", flush=True)
        target(here <= most * there, f"{most} times the other's time on {what}")

    print("| verify on | here | there | ratio |")
    ours, theirs = [], []
    for _ in range(TURNS):
        ours.append(in_checkout(HERE, time_corpus))
        theirs.append(in_checkout(other, time_corpus))
    for what in ours[0]:
        compare(what, min(turn[what] for turn in ours), min(turn[what] for turn in theirs), most=1)
    if arguments.long:
        compare("km:128", in_checkout(HERE, time_long), in_checkout(other, time_long), most=0.5)
    finish()


if __name__ == "__main__":
    main()
