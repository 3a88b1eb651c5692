"""`run` on vectors of 100,000 entries: time against a hand-written loop, and memory in vectors."""

import tracemalloc

import numpy as np
from measure import finish, target, timed

import pepit_hinv as ph

T = ph.operators.contraction(0.999)
y0 = np.random.default_rng(0).normal(size=100_000)


def ohm_by_hand(N: int) -> np.ndarray:
    y, residuals = y0, np.empty(N)
    for k in range(N):
        Ty = T(y)
        r = y - Ty
        residuals[k] = r @ r
        y = (k + 1) / (k + 2) * Ty + 1 / (k + 2) * y0
    return residuals


def peak_vectors(name: str) -> float:
    """With the two that this T makes."""
    method = ph.get_method(name)
    tracemalloc.start()
    ph.run(method, T, y0)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / y0.nbytes


def main() -> None:
    pairs = [
        (timed(lambda: ph.run("ohm:1000", T, y0))[0], timed(lambda: ohm_by_hand(1000))[0])
        for _ in range(15)
    ]
    ours, by_hand = np.median(pairs, axis=0)
    print(f"OHM, N=1000: {ours:.3f} s against {by_hand:.3f} s by hand: {ours / by_hand:.2f}×")
    target(ours <= 1.2 * by_hand, "OHM within 1.2 times a hand-written loop")

    sizes = (16, 64, 256, 1024)
    print("| peak vectors | " + " | ".join(f"N={N}" for N in sizes) + " |")
    for family in ("ohm:{}", "dual-ohm:{}", "rdo:{},period=5", "fsdm:{}", "dual:rdo:{},period=5"):
        peaks = [peak_vectors(family.format(N)) for N in sizes]
        print(f"| {family.format('N')} | " + " | ".join(f"{peak:.0f}" for peak in peaks) + " |")
        growth = {"fsdm": 2 * 6, "dual": 1024}.get(family.partition(":")[0], 0)
        target(peaks[-1] <= peaks[0] + growth + 2, f"the memory of {family}")

    for name in ("ohm:1048576", "dual-ohm:1048576", "rdo:1048576,period=33", "fsdm:1048576"):
        seconds, _ = timed(lambda name=name: ph.run(name, T, y0[:16]))
        print(f"{name} on 16 entries: {seconds:.0f} s")
    finish()


if __name__ == "__main__":
    main()
