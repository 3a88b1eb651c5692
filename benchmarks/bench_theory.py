"""H and λ* at N=1024, in seconds and against one product of two such matrices."""

import contextlib

import numpy as np
from measure import finish, random_arcs, target, timed

import pepit_hinv as ph

N = 1024


def lyapunov_error(method: ph.Method) -> float:
    """The largest entry of P A + Aᵀ P − N E, over the largest of P."""
    P = -ph.theory.lambda_matrix(method.certificates).astype(float)
    A = np.eye(N) / 2
    A[1:, :-1] += np.cumsum(method.H, axis=0)
    error = P @ A + A.T @ P
    error[-1, -1] -= N
    return np.abs(error).max() / np.abs(P).max()


def floats(label: str, arcs: list[int], product: float) -> None:
    method = ph.vertex(arcs)
    times = [
        timed(lambda: method.H)[0],
        timed(lambda: method.certificates)[0],
        timed(lambda: ph.Method(method.H).certificates)[0],
    ]
    error = max(lyapunov_error(method), lyapunov_error(ph.Method(method.H)))
    cells = " | ".join(f"{t:.2f} s ({t / product:.0f}×)" for t in times)
    print(f"| {label} | {cells} | {error:.0e} |")
    target(max(times) <= 2 and error <= 1e-10, f"2 s and 1e-10 for {label}")


def exact_seconds(method: ph.Method) -> tuple[float, bool]:
    def attempt() -> bool:
        with contextlib.suppress(ph.TooLargeError):
            return method.H_exact is not None
        return False

    return timed(attempt)


def main() -> None:
    square = np.random.default_rng(0).random((N, N))
    product, _ = timed(lambda: square @ square, repeats=5)
    print(f"One matrix product: {product:.3f} s\n| diagram | H | λ* | λ* from H | identity |")
    floats("random crossing", random_arcs(N), product)
    floats("k(j) = j + 2", [min(j + 2, N) for j in range(1, N)], product)
    names = [f"ohm:{N}", f"dual-ohm:{N}", f"rdo:{N},period=33", f"fsdm:{N}"]
    for name in names:
        floats(name, list(ph.get_method(name).diagram.arcs), product)

    named = max(exact_seconds(ph.get_method(name))[0] for name in names)
    print(f"Exact H of a named family at N={N}: at most {named:.1f} s")
    for size, draws in ((48, 300), (64, 20), (128, 20), (N, 5)):
        found = [exact_seconds(ph.vertex(random_arcs(size, seed))) for seed in range(draws)]
        refusals = [seconds for seconds, built in found if not built]
        print(
            f"Exact H, {draws} random diagrams at N={size}: median {np.median(found, 0)[0]:.2f} s, "
            f"at most {max(found)[0]:.1f} s; {len(refusals)} refused, "
            f"within {max(refusals, default=0):.2f} s"
        )
        target(size > 48 or not refusals, "every exact H at N=48")
    finish()


if __name__ == "__main__":
    main()
