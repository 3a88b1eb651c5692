"""`run`: time against a hand-written loop, memory in vectors, restarts."""

import runpy
import tracemalloc
from pathlib import Path

import numpy as np
from measure import finish, target, timed

import pepit_hinv as ph

T = ph.operators.contraction(0.999)
y0 = np.random.default_rng(0).normal(size=100_000)


def ohm_by_hand(N: int) -> np.ndarray:
    """Return the squared residuals of OHM, as a user would write it."""
    y, residuals = y0, np.empty(N)
    for k in range(N):
        Ty = T(y)
        r = y - Ty
        residuals[k] = r @ r
        y = (k + 1) / (k + 2) * Ty + 1 / (k + 2) * y0
    return residuals


def peak_vectors(method: ph.Method) -> float:
    """Return the run's peak memory in vectors, with the two that this T makes."""
    tracemalloc.start()
    ph.run(method, T, y0)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / y0.nbytes


def restarts() -> None:
    """Print the evaluations to a squared residual of 1e-16, against the plain iteration's."""
    lasso = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "lasso.py"))
    exact = lasso["Lasso"]().operator
    for what, operator, start, most in (
        ("the LASSO, step 1", exact(1.0, None), np.zeros(150), 1.25),
        ("the LASSO, step 20", exact(20.0, None), np.zeros(150), 1.25),
        ("a rotation by 0.02", lambda y: np.exp(0.02j) * y, np.ones(1, complex), 1 / 20),
    ):
        restarted, plain = lasso["evaluations"](operator, start)
        print(f"{what}: restarted OHM {restarted}, plain {plain}: {restarted / plain:.3f}×")
        target(restarted <= most * plain, f"restarted OHM within {most} times plain on {what}")


def against_a_loop() -> None:
    """Print the ratio of times. It has no target: a run copies T's input, and a loop need not."""
    pairs = [
        (timed(lambda: ph.run("ohm:1000", T, y0))[0], timed(lambda: ohm_by_hand(1000))[0])
        for _ in range(15)
    ]
    ours, by_hand = np.median(pairs, axis=0)
    print(f"OHM, N=1000: {ours:.3f} s against {by_hand:.3f} s by hand: {ours / by_hand:.2f}×")


def memory() -> None:
    """Print each family's peak memory, which may grow by so many vectors from N=16 to 1024."""
    sizes = (16, 64, 256, 1024)
    print("| peak vectors | " + " | ".join(f"N={N}" for N in sizes) + " |")
    for family, make, growth in (
        ("OHM", ph.ohm, 0),
        ("Dual-OHM", ph.dual_ohm, 0),
        ("RDO", lambda N: ph.rdo(N, period=5), 0),
        ("FSDM", ph.fsdm, 2 * 6),  # two for each doubling
        ("a method that runs from H", lambda N: ph.Method(ph.ohm(N).H), 1024),
    ):
        peaks = [peak_vectors(make(N)) for N in sizes]
        print(f"| {family} | " + " | ".join(f"{peak:.0f}" for peak in peaks) + " |")
        target(peaks[-1] <= peaks[0] + growth + 2, f"the memory of {family}")


def overhead(N: int = 2**17) -> None:
    """Print the time of a step on a vector so short that only the overhead counts."""
    for method in (ph.ohm(N), ph.dual_ohm(N), ph.rdo(N, period=33), ph.fsdm(N)):
        seconds, _ = timed(lambda method=method: ph.run(method, T, y0[:16]))
        print(f"{method.name} on 16 entries: {1e6 * seconds / N:.0f} µs a step")


if __name__ == "__main__":
    for part in (restarts, against_a_loop, memory, overhead):
        part()
    finish()
