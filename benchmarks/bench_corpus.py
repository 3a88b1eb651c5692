"""`verify` and `prove` on the corpus: their accuracy, and their speed against other solvers.

python benchmarks/bench_corpus.py [N ...]

QICS is timed too if it is installed.
"""

import importlib.util
import sys
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from baseline import plain_clarabel, plain_qics
from corpus import corpus
from measure import alone, finish, target, timed
from scipy.linalg import lapack
from threadpoolctl import threadpool_limits

import pepit_hinv as ph

PLAIN = ("1", "0")
PERTURBED = ("1", "1/100")
#: `verify` runs in the classes with γ = 1. Above `PEERS_N`, only those are timed.
CLASSES = [PLAIN, PERTURBED, ("9/10", "0"), ("99/100", "1/1000")]

#: At this N, `verify` and `prove` must be so many times as fast as Clarabel.
PEERS_N = 32
VERIFY_SPEED_UP = 18
PROVE_SPEED_UP = 7
#: At this N, a proof under perturbation may take as long as so many Cholesky factorisations.
ALL_PAIRS_N = 64
MOST_FACTORISATIONS = 90


class Timing(NamedTuple):
    """The seconds for each method of the corpus, and the largest relative error."""

    seconds: list[float]
    error: float

    @property
    def total(self) -> float:
        """The seconds for the whole corpus."""
        return sum(self.seconds)

    def __str__(self) -> str:
        return f"{self.total:.3g} s | {self.error:.0e}"


def distance(value: float | None, proof: ph.Proof) -> float:
    """Return how far the value is from the proved interval, relatively."""
    if value is None or not np.isfinite(value):
        return np.inf
    return max(0.0, float(proof.lower) / value - 1, value / float(proof.upper) - 1)


def time_prove(N: int, gamma: str, epsilon: str) -> tuple[Timing, list[ph.Proof]]:
    """Return the timing of `prove` with its checker, whose error is the width, and the proofs."""
    runs = [timed(partial(ph.prove, method, gamma, epsilon)) for method in corpus(N).values()]
    proofs = [proof for _, proof in runs]
    widest = max(float(proof.upper / proof.lower - 1) for proof in proofs)
    return Timing([seconds for seconds, _ in runs], widest), proofs


def verified(method: ph.Method, epsilon: str) -> float | None:
    """Return the worst case at ε by `verify`, which always solves at ε = 0 as well."""
    report = ph.verify(method, [] if epsilon == "0" else [epsilon])
    if report.verdict == "inconclusive":
        return None
    return report.worst_case if epsilon == "0" else report.perturbed[0].worst_case


def time_verify(N: int, epsilon: str, proofs: list[ph.Proof]) -> Timing:
    """Return the timing of `verify`, whose error is its distance from the proofs."""
    verified(ph.km(3), epsilon)  # imports are not timed
    runs = [timed(partial(verified, method, epsilon)) for method in corpus(N).values()]
    distances = [distance(value, proof) for (_, value), proof in zip(runs, proofs, strict=True)]
    return Timing([seconds for seconds, _ in runs], max(distances))


def time_class(N: int, gamma: str, epsilon: str) -> tuple[Timing, Timing | None]:
    """Return the timings of `prove` and, if γ = 1, of `verify`."""
    ph.prove("km:3")  # imports are not timed
    proving, proofs = time_prove(N, gamma, epsilon)
    if gamma != "1":
        return proving, None
    return proving, time_verify(N, epsilon, proofs)


def factorisation_seconds(order: int) -> float:
    """Return the median time of one `dpotrf` of this order, in one thread."""
    matrix = np.asfortranarray(np.eye(order) + 1 / order)
    times = []
    with threadpool_limits(1):
        for _ in range(9):
            work = partial(lapack.dpotrf, matrix.copy("F"), lower=1, clean=0, overwrite_a=1)
            times.append(timed(work)[0])
    return float(np.median(times))


def report_size(N: int) -> None:
    """Print a row for each class, and hold it to its targets."""
    timings = {}
    for gamma, epsilon in CLASSES if N <= PEERS_N else [PLAIN, PERTURBED]:
        (proving, verifying), megabytes = alone(time_class, N, gamma, epsilon)
        timings[gamma, epsilon] = proving
        no_cells = "|"
        print(
            f"| {N} | {gamma}, {epsilon} | {proving} | {max(proving.seconds):.2g} s | "
            f"{verifying or no_cells} | {megabytes:.0f} |",
            flush=True,
        )
        where = f"at N={N} in the class ({gamma}, {epsilon})"
        target(proving.error <= 1e-8, f"a width of 1e-8 {where}")
        target(megabytes <= 1024, f"1 GB {where}")
        if verifying:
            target(verifying.error <= 1e-7, f"verify within 1e-7 {where}")
        if N <= PEERS_N:
            target(proving.total <= 3 * timings[PLAIN].total, f"3 times the time of (1, 0) {where}")


def report_factorisations() -> None:
    """Print the mean time of a proof, in factorisations of the matrix of all the pairs.

    The unit is timed anew beside each proof, because a shared machine changes its speed.
    """
    order = 1 + ALL_PAIRS_N * (ALL_PAIRS_N + 1) // 2
    proving, units = [], []
    for method in corpus(ALL_PAIRS_N).values():
        units.append(factorisation_seconds(order))
        proving.append(timed(partial(ph.prove, method, *PERTURBED))[0])
    count = np.mean(proving) / np.mean(units)
    print(
        f"A proof at N={ALL_PAIRS_N} and ε = 0.01 takes as long as {count:.0f} factorisations "
        f"of order {order}, each of {np.mean(units):.3f} s."
    )
    target(count <= MOST_FACTORISATIONS, f"a proof in {MOST_FACTORISATIONS} factorisations")


def in_turns(
    works: dict[str, Callable[[ph.Method], Any]],
) -> tuple[dict[str, float], dict[str, list[Any]]]:
    """Return each work's seconds on the corpus, and its results.

    The works take turns on each method, so that they see the machine at the same speed. Each has a
    corpus of its own, of which nothing is cached yet.
    """
    for work in works.values():
        work(ph.km(3))  # imports and compilation are not timed
    seconds = dict.fromkeys(works, 0.0)
    results: dict[str, list[Any]] = {name: [] for name in works}
    for copies in zip(*(corpus(PEERS_N).values() for _ in works), strict=True):
        for (name, work), method in zip(works.items(), copies, strict=True):
            taken, result = timed(partial(work, method))
            seconds[name] += taken
            results[name].append(result)
    return seconds, results


def report_peers() -> None:
    """Print how the same SDP fares with general solvers."""
    peers = {"Clarabel": lambda method: plain_clarabel(method.H)}
    if importlib.util.find_spec("qics"):
        peers["QICS"] = lambda method: plain_qics(method.H)
    else:
        print("QICS is not installed, so it is skipped.")
    ours = {"prove": ph.prove, "verify": partial(verified, epsilon="0")}
    seconds, results = in_turns(ours | peers)
    for name in peers:
        error = max(map(distance, results[name], results["prove"]))
        print(
            f"{name} takes {seconds[name]:.3g} s at N={PEERS_N}, and is within {error:.0e} of "
            f"the proofs. verify is {seconds[name] / seconds['verify']:.1f} times as fast, "
            f"and prove {seconds[name] / seconds['prove']:.1f} times."
        )
    for name, speed_up in (("verify", VERIFY_SPEED_UP), ("prove", PROVE_SPEED_UP)):
        target(seconds["Clarabel"] >= speed_up * seconds[name], f"{name} {speed_up}× Clarabel")


def main() -> None:
    """Run the sizes that the command line names, or 16, 32 and 64."""
    sizes = [int(argument) for argument in sys.argv[1:]] or [16, 32, 64]
    print("| N | γ, ε | prove | widest | slowest | verify | its distance | MB |")
    for N in sizes:
        report_size(N)
    if ALL_PAIRS_N in sizes:
        report_factorisations()
    if PEERS_N in sizes:
        report_peers()
    finish()


if __name__ == "__main__":
    main()
