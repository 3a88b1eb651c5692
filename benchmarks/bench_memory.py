"""The narrow recurrence: its memory in vectors, its set-up, its rounding and its speed."""

import functools
import random
import time
import tracemalloc
from collections.abc import Callable

import numpy as np
from measure import finish, random_arcs, target
from PEPit import PEP, Point

import pepit_hinv as ph


def banded_arcs(N: int, reach: int) -> list[int]:
    """A random crossing diagram whose width does not grow with N."""
    generator = random.Random(0)
    return [min(N, j + generator.randint(1, reach)) for j in range(1, N)]


def cpu_seconds(*works: Callable[[], object], repeats: int = 3) -> list[float]:
    """The least CPU time of each, taken in turns."""

    def once(work: Callable[[], object]) -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return list(np.min([list(map(once, works)) for _ in range(repeats)], axis=0))


def peak_vectors(name: str, entries: int) -> float:
    """All that the run allocates, with the diagram and the residuals, over one vector's size."""
    y0 = np.ones(entries)
    tracemalloc.start()
    ph.run(name, np.negative, y0)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / y0.nbytes


def memory() -> None:
    """Print the peak memory of long runs, against twice the width and a few vectors more."""
    print("| method | width | peak vectors | target |")
    cases = [("FSDM, N=100,000", "fsdm:100000", 20_000, 40)]
    for reach, gamma in ((10, "1"), (30, "0.9999")):
        diagram = ph.Diagram(banded_arcs(10_000, reach))
        name = f"{diagram.name},gamma={gamma}"
        most = 2 * diagram.width + 16
        cases.append((f"random, N=10,000, γ = {gamma}", name, 50_000, most))
    for label, name, entries, most in cases:
        peak = peak_vectors(name, entries)
        print(f"| {label} | {ph.get_method(name).diagram.width} | {peak:.1f} | {most} |")
        target(peak <= most, f"the memory of {label}")


def set_up() -> None:
    """Print the time until T's first call, at which `tol` stops the run."""
    methods = [ph.vertex(banded_arcs(N, 30)) for N in (10_000, 80_000)]
    small, large = cpu_seconds(*(functools.partial(ph.run, m, abs, [1], tol=0) for m in methods))
    print(f"Set-up: {small:.2f} s at N=10,000 and {large:.2f} s at 80,000: {large / small:.1f}×")
    target(large <= 12 * small, "a set-up that is linear in N")


def accuracy(N: int = 2000) -> None:
    """Print how closely a long run attains the worst case."""
    for label, method in (("FSDM", ph.fsdm(N)), ("random", ph.vertex(random_arcs(N)))):
        last = ph.run(method, ph.operators.signed_shift, np.ones(N)).residuals[-1] / N
        error = abs(last * N**2 / 4 - 1)
        print(f"Signed shift, {label}, N={N}, width {method.diagram.width}: {error:.0e} from 4/N²")
        target(error <= 1e-8, f"4/N² on the signed shift for {label}")


def iterates_from_the_matrix(H: np.ndarray, T: Callable, y0: np.ndarray) -> np.ndarray:
    """Return the iterates by the definition of H, with everything in the dtype of y0."""
    residuals = np.zeros((len(H), len(y0)), y0.dtype)
    points = [y0]
    for k, row in enumerate(H.astype(y0.dtype)):
        residuals[k] = points[-1] - T(points[-1])
        points.append(points[-1] - row[: k + 1] @ residuals[: k + 1])
    return np.array(points)


def rounding(N: int = 1000) -> None:
    """Print the largest error of a run, over that of a run from H in the same dtype."""
    offsets = np.random.default_rng(0).normal(size=12)

    def ratio(method: ph.Method, dtype: str, fixed_point: float) -> float:
        def T(y: np.ndarray) -> np.ndarray:
            x = y.astype(float) - fixed_point
            image = np.concatenate([ph.operators.signed_shift(x[:6]), -x[6:9], x[9:] / 2])
            return (fixed_point + float(method.gamma) * image).astype(y.dtype)

        y0 = (fixed_point + offsets).astype(dtype)
        true = iterates_from_the_matrix(method.H, T, y0.astype(float))
        ours = np.array(method.iterates(T, y0))
        return abs(ours - true).max() / abs(iterates_from_the_matrix(method.H, T, y0) - true).max()

    methods = [ph.ohm(N), ph.dual_ohm(N), ph.rdo(N, period=300), ph.fsdm(N), ph.fsdm(1024)]
    methods += [ph.fsdm(N, gamma=0.99), ph.vertex(banded_arcs(N, 10)).renamed("random")]
    for dtype in ("float16", "float32"):
        worst = max(ratio(method, dtype, fixed) for method in methods for fixed in (0, 30))
        print(f"Rounding in {dtype}, N={N}: at most {worst:.1f}× the error of a run from H")
        target(worst <= 10, f"errors in {dtype} within ten times those of a run from H")


def own_recurrences() -> None:
    """Print what the families gain by keeping recurrences of their own."""
    y0 = np.ones(20_000)
    for name in ("ohm:512", "dual-ohm:512", "rdo:512,period=5", "fsdm:512"):
        methods = ph.get_method(name), ph.vertex(ph.get_method(name).diagram)
        own, narrow = cpu_seconds(*(functools.partial(ph.run, m, np.negative, y0) for m in methods))
        print(f"{name}: the narrow recurrence takes {narrow / own:.1f}× the time of its own")
        target(own < narrow, f"a reason to keep the recurrence of {name}")


def pepit_points() -> None:
    """Print the time to take the steps on PEPit's points, against the steps from H."""

    def iterates(methods: list[ph.Method]) -> None:
        for method in methods:
            method.iterates(lambda y: y - Point(), PEP().set_initial_point())

    for N in (8, 16, 32):
        vertices = [ph.vertex(random_arcs(N, seed)) for seed in range(10)]
        both = vertices, [ph.Method(vertex.H) for vertex in vertices]
        narrow, dense = cpu_seconds(*(functools.partial(iterates, m) for m in both), repeats=15)
        print(f"PEPit's points, N={N}: {100 * narrow:.2f} ms, {narrow / dense:.2f}× that from H")


if __name__ == "__main__":
    for part in (memory, set_up, accuracy, rounding, own_recurrences, pepit_points):
        part()
    finish()
