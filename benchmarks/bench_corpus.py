"""`verify` and `prove` on the corpus: their accuracy, and their speed against plain Clarabel.

python benchmarks/bench_corpus.py [N ...]
"""

import sys
from typing import NamedTuple

import numpy as np
from baseline import plain_clarabel
from corpus import corpus
from measure import alone, finish, target, timed

import pepit_hinv as ph

#: The first is the one that the others' times are held against. `verify` runs in those with γ = 1.
CLASSES = [("1", "0"), ("1", "1/100"), ("9/10", "0"), ("99/100", "1/1000")]


def distance(value: float | None, proof: ph.Proof) -> float:
    """Of the value from the proved interval, relatively."""
    if value is None or not np.isfinite(value):
        return np.inf
    return max(0.0, float(proof.lower) / value - 1, value / float(proof.upper) - 1)


class Measured(NamedTuple):
    """Seconds, each followed by a relative error. What was not run is NaN."""

    prove: float
    width: float
    verify: float = np.nan
    verify_error: float = np.nan
    plain: float = np.nan
    plain_error: float = np.nan


def measured(method: ph.Method, gamma: str, epsilon: str) -> Measured:
    """The time of `prove` includes the checker's. `verify` always solves at ε = 0 as well."""
    seconds, proof = timed(lambda: ph.prove(method, gamma, epsilon))
    found = [seconds, float(proof.upper / proof.lower - 1)]
    if gamma == "1":
        epsilons = [] if epsilon == "0" else [epsilon]
        seconds, report = timed(lambda: ph.verify(method, epsilons))
        value = (report.perturbed[0] if epsilons else report).worst_case
        found += [seconds, distance(None if report.verdict == "inconclusive" else value, proof)]
    if (gamma, epsilon) == CLASSES[0] and method.N == 32:
        seconds, value = timed(lambda: plain_clarabel(method.H))
        found += [seconds, distance(value, proof)]
    return Measured(*found)


def whole_corpus(N: int, gamma: str, epsilon: str) -> list[Measured]:
    ph.verify("km:3")  # imports are not timed
    return [measured(method, gamma, epsilon) for method in corpus(N).values()]


def main() -> None:
    print("| N | γ, ε | MB |", " | ".join(Measured._fields), "| slowest proof |")
    for N in map(int, sys.argv[1:] or (16, 32, 64)):
        first = None
        for gamma, epsilon in CLASSES[: 2 if N > 32 else None]:
            rows, megabytes = alone(whole_corpus, N, gamma, epsilon)
            total, most = Measured(*np.sum(rows, axis=0)), Measured(*np.max(rows, axis=0))
            cells = [f"{total[i]:.3g} s | {most[i + 1]:.0e}" for i in (0, 2, 4)]
            print(
                f"| {N} | {gamma}, {epsilon} | {megabytes:.0f} | {' | '.join(cells)} | "
                f"{most.prove:.2g} s |",
                flush=True,
            )
            where, first = f"at N={N} in the class ({gamma}, {epsilon})", first or total
            target(most.width <= 1e-6, f"a width of 1e-6 {where}")
            target(megabytes <= 1024, f"1 GB {where}")
            target(gamma != "1" or most.verify_error <= 1e-7, f"verify within 1e-7 {where}")
            target(N > 32 or total.prove <= 3 * first.prove, f"3 times the time of (1, 0) {where}")
            if not np.isnan(total.plain):
                proving, verifying = total.plain / total.prove, total.plain / total.verify
                print(f"Against Clarabel, prove is {proving:.1f}× and verify {verifying:.1f}×.")
                target(proving >= 3, "prove 3 times as fast as Clarabel")
                target(verifying >= 8, "verify 8 times as fast as Clarabel")
    finish()


if __name__ == "__main__":
    main()
