"""`compare` with proofs on the corpus at N=32, against `prove` alone at the same values of ε."""

import time
from collections.abc import Callable

from corpus import corpus
from measure import finish, target

import pepit_hinv as ph

N = 32
EPSILON = 0.01


def processor_time(work: Callable[[list[ph.Method]], object]) -> float:
    """Return the seconds that the work takes on a new corpus, of which nothing is cached yet."""
    methods = list(corpus(N).values())
    start = time.process_time()
    work(methods)
    return time.process_time() - start


def prove_all(methods: list[ph.Method]) -> None:
    """Prove each method at ε = 0 and at `EPSILON`."""
    for method in methods:
        ph.prove(method)
        ph.prove(method, epsilon=EPSILON)


def compare_all(methods: list[ph.Method]) -> None:
    """Compare the methods at the same two values of ε."""
    table = ph.compare(methods, [EPSILON])
    target(set(table["verdict"]) == {"suboptimal"}, "a verdict on every method")
    target(table[f"upper at epsilon={EPSILON}"].notna().all(), "a proof for every method")


def main() -> None:
    """Print both times and their ratio."""
    ph.compare(["km:4"])
    proving = processor_time(prove_all)
    comparing = processor_time(compare_all)
    ratio = comparing / proving
    print(f"At N={N}: prove {proving:.1f} s, compare {comparing:.1f} s, which is {ratio:.2f}×")
    target(ratio <= 1.5, "compare in 1.5 times the time of its proofs")
    finish()


if __name__ == "__main__":
    main()
